//! The text of `check --explicit`: the program with the elaborations of every `elab` written out.
//!
//! It is the user's own text with a few edits, so comments and layout stay. A nameless elaboration
//! that is chosen gets a name, and since it may stand in another file, each `mod m;` gets its body.

use super::{Analysis, ENTRY};
use crate::index::{Map, Set};
use crate::lean::Sort;
use crate::source::{FileId, Span};
use crate::syntax::{Decl, DeclKind, Token, lex};
use crate::typed::VarId;

struct Rewriter<'a> {
    analysis: &'a Analysis,
    tokens: Map<FileId, Vec<Token>>,
    /// The new name of each nameless elaboration, by the place of its effect.
    names: Map<Span, String>,
    taken: Set<String>,
    edits: Map<FileId, Vec<(Span, String)>>,
}

impl Analysis {
    pub fn explicit(&self) -> String {
        let own = self.sources.files.iter().filter(|(_, file)| !file.is_std);
        let tokens: Map<_, _> = own.map(|(id, file)| (id, lex(id, &file.text).tokens)).collect();
        let taken = tokens.values().flatten().map(|it| it.kind.spelling().to_owned()).collect();
        let (names, edits) = Default::default();
        let mut rewriter = Rewriter { analysis: self, tokens, names, taken, edits };
        rewriter.write_choices();
        rewriter.write_declarations(&self.decls);
        rewriter.text(ENTRY)
    }
}

fn at_end(span: Span) -> Span {
    Span { start: span.end, ..span }
}

impl Rewriter<'_> {
    fn edit(&mut self, span: Span, text: impl Into<String>) {
        self.edits.entry(span.file).or_default().push((span, text.into()));
    }

    fn write_choices(&mut self) {
        for choice in &self.analysis.facts.choices {
            let written = choice.elaborations.iter().map(|(variable, path)| {
                let name = self.new_name(*variable).or(path.clone())?;
                Some(format!("elab[{name}]"))
            });
            match written.collect::<Option<Vec<_>>>().as_deref() {
                // Without the keyword, only parentheses make the body reach as far.
                Some([]) => {
                    self.edit(choice.keyword, "(");
                    self.edit(at_end(choice.body), ")");
                }
                Some(written) => self.edit(choice.keyword, written.join(" ")),
                // An elaboration that no path reaches from there can only be left implicit.
                None => {}
            }
        }
    }

    /// The name that an elaboration is given, if it has none.
    fn new_name(&mut self, elaboration: VarId) -> Option<String> {
        let declared = Some(&self.analysis.program.variables[elaboration].name);
        let is_own = |span| self.analysis.sources.is_own(span);
        let span = declared.filter(|name| name.text.is_empty() && is_own(name.span))?.span;
        let number = self.names.len() + 1;
        let name = self.names.entry(span).or_insert_with(|| {
            let mut name = format!("elaboration{number}");
            while self.taken.contains(&name) {
                name.push('_');
            }
            name
        });
        Some(name.clone())
    }

    fn write_declarations(&mut self, decls: &[Decl]) {
        for decl in decls {
            match &decl.kind {
                DeclKind::Elaboration(elaboration) => {
                    let effect = elaboration.effect.span;
                    if let Some(name) = self.names.get(&effect) {
                        let (keyword, binding) =
                            (self.token(effect, -1).span, format!("let {name} = elaboration"));
                        self.edit(keyword, binding);
                        self.edit(at_end(decl.span), ";");
                    }
                }
                DeclKind::Module(name, Some(body)) => {
                    self.write_declarations(body);
                    let next = self.token(name.span, 1).clone();
                    if next.kind.spelling() == ";" {
                        let text = body.first().map_or(String::new(), |it| self.text(it.span.file));
                        self.edit(next.span, format!(" {{\n{}\n}}", text.trim_end()));
                    }
                }
                _ => {}
            }
        }
    }

    /// The token at some distance from the one that `span` starts with.
    fn token(&self, span: Span, distance: isize) -> &Token {
        let tokens = &self.tokens[&span.file];
        let first = tokens.partition_point(|token| token.span.start < span.start);
        &tokens[first.saturating_add_signed(distance).min(tokens.len() - 1)]
    }

    /// The text of a file with its edits.
    fn text(&mut self, file: FileId) -> String {
        let source = &self.analysis.sources.files[file].text;
        let mut edits = self.edits.remove(&file).unwrap_or_default();
        edits.order_by_key(|edit| edit.0);
        let (mut text, mut done) = (String::new(), 0);
        for (span, replacement) in edits {
            text += &source[done..span.start as usize];
            text += &replacement;
            done = span.end as usize;
        }
        text + &source[done..]
    }
}
