//! Completion: the names that could stand at a position.

use std::path::Path;

use gen_lsp_types::{
    CompletionItem, CompletionItemKind as Kind, CompletionItemTextEdit, Position, TextEdit,
};

use super::project::{View, analyse};
use super::tokens::Class;
use crate::frontend::Analysis;
use crate::index::Set;
use crate::resolve::{BUILTIN_TYPES, Namespace, Place, Reference, Visible};
use crate::source::Span;
use crate::syntax::KEYWORDS;

/// What is put at the position, in turn, until the checker looks a name up there: for an
/// expression, one that ends a statement, and a type.
const PLACEHOLDERS: [&str; 3] = ["placeholder", "placeholder;", "Placeholder"];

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
        if let Some(reference) = reference_at(self.analysis(), word) {
            return self.items(self.analysis(), reference.place, reference.namespace, word);
        }
        for placeholder in PLACEHOLDERS {
            let text = [before, placeholder, &self.text()[end as usize..]].concat();
            let read = |path: &Path| match path == self.project.path(self.file) {
                true => Ok(text.clone()),
                false => self.workspace.text(path),
            };
            let (analysis, _) = analyse(self.project.entry(), &read);
            if let Some(reference) = reference_at(&analysis, word) {
                return self.items(&analysis, reference.place, reference.namespace, word);
            }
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
        let (visible, words): (Vec<_>, &[&str]) = match (place, wanted) {
            (Place::Module(module), _) => (scopes.exports(module).collect(), &[]),
            (Place::Scope(mark), Namespace::Value) => {
                (scopes.visible_at(mark).collect(), &KEYWORDS)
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
        let (range, client) = (self.range(word), &self.workspace.client);
        let item = |label: &str, kind| CompletionItem {
            label: label.to_owned(),
            kind: Some(if client.knows_completion_kind(kind) { kind } else { Kind::Constructor }),
            text_edit: Some(CompletionItemTextEdit::TextEdit(TextEdit {
                range,
                new_text: label.to_owned(),
            })),
            ..Default::default()
        };
        let named = visible.into_iter().filter(fits).map(|Visible { name, definition, .. }| {
            CompletionItem {
                detail: Some(analysis.headline(definition)),
                documentation: Some(analysis.docs(definition))
                    .filter(|docs| !docs.is_empty())
                    .map(|docs| client.documentation(docs)),
                ..item(name, kind(Class::of(definition, &analysis.program)))
            }
        });
        named.chain(words.iter().map(|word| item(word, Kind::Keyword))).collect()
    }
}

fn kind(class: Class) -> Kind {
    match class {
        Class::Module => Kind::Module,
        Class::Type => Kind::Enum,
        Class::Effect => Kind::Interface,
        Class::Constructor => Kind::EnumMember,
        Class::Operation => Kind::Method,
        Class::Function => Kind::Function,
        _ => Kind::Variable,
    }
}
