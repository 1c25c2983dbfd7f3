//! Completion: the names that could stand at a position.

use std::path::Path;

use gen_lsp_types::{
    CompletionItem, CompletionItemKind as Kind, CompletionItemTextEdit, Position, TextEdit,
};

use super::project::{View, analyse};
use super::tokens::Class;
use crate::frontend::Analysis;
use crate::index::Set;
use crate::infer::{Offer, PLACEHOLDER};
use crate::resolve::{BUILTIN_TYPES, Definition, Namespace, Place, Reference, Visible};
use crate::source::Span;
use crate::syntax::{FORMAT_WORDS, KEYWORDS, STATEMENT_WORDS};

/// What is put after `before`, in turn, until the checker looks a name up there: for an
/// expression, one that ends a statement, a type, and a constructor in a pattern.
fn placeholders(before: &str) -> Vec<String> {
    let mut all = vec![PLACEHOLDER.to_owned(), format!("{PLACEHOLDER};")];
    all.extend((!before.ends_with('.')).then(|| "Placeholder".to_owned()));
    all.extend(before.ends_with("::").then(|| format!("{PLACEHOLDER}() => (),")));
    all
}

fn reference_at(analysis: &Analysis, word: Span) -> Option<Reference> {
    let mut references = analysis.facts.scopes.references.iter();
    references.find(|it| (it.span.file, it.span.start) == (word.file, word.start)).copied()
}

impl View<'_> {
    pub fn completion(self, position: Position) -> Vec<CompletionItem> {
        let end = self.offset(position);
        let is_in_name = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '\'';
        let before = self.text()[..end as usize].trim_end_matches(is_in_name);
        let word = Span { file: self.file, start: before.len() as u32, end };
        if before.ends_with(':') && !before.ends_with("::") && word.start == end {
            return Vec::new();
        }
        let follows_dot = before.ends_with('.') && !before.ends_with("..");
        // A dot starts completion, but those of `..` are not meant to.
        if before.ends_with("..") && word.start == end {
            return Vec::new();
        }
        // The name in `Point { na }` is looked up as a variable, but a field is wanted.
        let may_be_member = before.ends_with("::") || before.trim_end().ends_with(['{', ',']);
        let is_no_member = |it: &Reference| match it.place {
            Place::Module(_) => true,
            Place::Scope(_) => it.namespace != Namespace::Member && !may_be_member,
        };
        if let Some(reference) = reference_at(self.analysis(), word).filter(is_no_member) {
            return self.items(self.analysis(), reference.place, reference.namespace, word);
        }
        let after = self.text()[end as usize..].trim_start_matches(is_in_name);
        for placeholder in placeholders(before) {
            let text = [before, &placeholder, after].concat();
            let read = |path: &Path| match path == self.project.path(self.file) {
                true => Ok(text.clone()),
                false => self.workspace.text(path),
            };
            let (analysis, _) = analyse(self.project.entry(), &read);
            if let Some(offers) = &analysis.facts.members.offers {
                return self.members(&analysis, offers, before, word);
            }
            if let Some(reference) = reference_at(&analysis, word) {
                return self.items(&analysis, reference.place, reference.namespace, word);
            }
        }
        if follows_dot {
            return Vec::new();
        }
        // Nothing that parses has a name here, so the last scope before it is the best guess.
        let facts = &self.analysis().facts;
        let earlier = facts.scopes.references.iter().filter(|it| {
            it.span.file == self.file && it.span.start < end && matches!(it.place, Place::Scope(_))
        });
        let places = earlier.max_by_key(|it| it.span.start).map(|it| it.place);
        let mut items =
            self.items(self.analysis(), Place::Scope(facts.final_scope), Namespace::Value, word);
        let mut seen: Set<_> = items.iter().map(|item| item.label.clone()).collect();
        let near = places
            .into_iter()
            .flat_map(|it| self.items(self.analysis(), it, Namespace::Value, word));
        items.extend(near.filter(|item| seen.insert(item.label.clone())));
        items
    }

    fn items(
        self,
        analysis: &Analysis,
        place: Place,
        wanted: Namespace,
        word: Span,
    ) -> Vec<CompletionItem> {
        let scopes = &analysis.facts.scopes;
        let keywords = [&KEYWORDS[..], &STATEMENT_WORDS, &FORMAT_WORDS].concat();
        let (visible, words): (Vec<_>, &[&str]) = match (place, wanted) {
            (Place::Module(module), _) => (scopes.exports(module).collect(), &[]),
            (Place::Scope(mark), Namespace::Value) => {
                (scopes.visible_at(mark).collect(), &keywords)
            }
            (Place::Scope(mark), Namespace::Type) => {
                (scopes.visible_at(mark).collect(), &BUILTIN_TYPES)
            }
            (Place::Scope(mark), _) => (scopes.visible_at(mark).collect(), &[]),
        };
        let mut seen = Set::default();
        let fits = |it: &Visible| {
            [wanted, Namespace::Module].contains(&it.namespace)
                && !it.name.is_empty()
                && seen.insert((it.namespace, it.name.to_owned()))
        };
        let named = visible.into_iter().filter(fits);
        let named = named.map(|it| self.described(analysis, it.name, it.definition, word));
        named.chain(words.iter().map(|it| self.item(it, Kind::Keyword, word))).collect()
    }

    /// Fields and methods after a dot, constructors and all functions after `::`, and otherwise the
    /// fields of a record.
    fn members(
        self,
        analysis: &Analysis,
        offers: &[Offer],
        before: &str,
        word: Span,
    ) -> Vec<CompletionItem> {
        let in_path = before.trim_end().ends_with("::");
        let named = |it| self.described(analysis, &analysis.name(it).text, it, word);
        let items = offers.iter().filter_map(|offer| match *offer {
            Offer::Declared(it @ Definition::Constructor(..)) => in_path.then(|| named(it)),
            Offer::Declared(field) => (!in_path).then(|| named(field)),
            Offer::Item(place) => {
                (!in_path).then(|| self.item(&place.to_string(), Kind::Field, word))
            }
            Offer::Method(name) => {
                let method = analysis.method(name).filter(|it| in_path || it.has_receiver)?;
                Some(named(Definition::Variable(method.variable)))
            }
        });
        let mut seen = Set::default();
        items
            .filter(|item| seen.insert((item.label.clone(), item.kind == Some(Kind::Field))))
            .collect()
    }

    fn described(
        self,
        analysis: &Analysis,
        label: &str,
        definition: Definition,
        word: Span,
    ) -> CompletionItem {
        CompletionItem {
            detail: Some(analysis.headline(definition)),
            documentation: Some(analysis.docs(definition))
                .filter(|docs| !docs.is_empty())
                .map(|docs| self.workspace.client.documentation(docs)),
            ..self.item(label, kind(Class::of(definition, analysis)), word)
        }
    }

    fn item(self, label: &str, kind: Kind, word: Span) -> CompletionItem {
        let is_known = self.workspace.client.knows_completion_kind(kind);
        let edit = TextEdit { range: self.range(word), new_text: label.to_owned() };
        CompletionItem {
            label: label.to_owned(),
            kind: Some(if is_known { kind } else { Kind::Constructor }),
            text_edit: Some(CompletionItemTextEdit::TextEdit(edit)),
            ..Default::default()
        }
    }
}

fn kind(class: Class) -> Kind {
    match class {
        Class::Module => Kind::Module,
        Class::Type => Kind::Enum,
        Class::Effect => Kind::Interface,
        Class::Constructor => Kind::EnumMember,
        Class::Method => Kind::Method,
        Class::Field => Kind::Field,
        Class::Function => Kind::Function,
        _ => Kind::Variable,
    }
}
