//! Semantic tokens. They cover keywords, literals and comments too, for editors with no grammar.

use gen_lsp_types::{Position, Range, SemanticToken, SemanticTokens};

use super::project::View;
use crate::frontend::Analysis;
use crate::resolve::{BUILTIN_TYPES, Definition};
use crate::source::Span;
use crate::syntax::{FORMAT_WORDS, STATEMENT_WORDS, Token, TokenKind, lex};
use crate::typed::Type;

#[derive(Clone, Copy)]
pub enum Class {
    Module,
    Type,
    Effect,
    Constructor,
    /// Or an operation.
    Method,
    Function,
    Variable,
    Keyword,
    Number,
    String,
    Comment,
    Field,
    Macro,
}

/// The protocol's name for each [`Class`], in order.
pub const TYPES: [&str; 13] = [
    "namespace",
    "type",
    "interface",
    "enumMember",
    "method",
    "function",
    "variable",
    "keyword",
    "number",
    "string",
    "comment",
    "property",
    "macro",
];
pub const MODIFIERS: [&str; 1] = ["declaration"];

impl View<'_> {
    pub fn tokens(self) -> SemanticTokens {
        let lexed = lex(self.file, self.text());
        let names = self.project.occurrences().iter().rev().filter(|it| it.span.file == self.file);
        let names =
            names.map(|it| (it.span, Class::of(it.definition, self.analysis()), it.is_declaration));
        let others =
            lexed.tokens.iter().filter_map(|it| Some((it.span, class_of_token(it)?, false)));
        let comments = lexed.comments.iter().map(|&span| (span, Class::Comment, false));
        let mut all: Vec<_> = names.chain(others).chain(comments).collect();
        all.sort_by_key(|token| token.0.start);
        all.dedup_by_key(|token| token.0.start);

        let (mut data, mut last) = (Vec::new(), Position::default());
        for (span, class, is_declaration) in without_overlaps(all) {
            for Range { start, end } in self.lines_of(span) {
                data.push(SemanticToken {
                    delta_line: start.line - last.line,
                    delta_start: start.character
                        - if start.line == last.line { last.character } else { 0 },
                    length: end.character - start.character,
                    token_type: class as u32,
                    token_modifiers_bitset: is_declaration.into(),
                });
                last = start;
            }
        }
        SemanticTokens { result_id: None, data }
    }

    /// A token may not run over the end of a line.
    fn lines_of(self, span: Span) -> impl Iterator<Item = Range> {
        let mut start = span.start;
        self.text()[span.start as usize..span.end as usize].split('\n').filter_map(move |line| {
            let part = Span { start, end: start + line.len() as u32, ..span };
            start = part.end + 1;
            (!line.is_empty()).then(|| self.range(part))
        })
    }
}

/// A name in a format string cuts the string in two. Any other token inside another is dropped.
fn without_overlaps(sorted: Vec<(Span, Class, bool)>) -> Vec<(Span, Class, bool)> {
    let mut tokens: Vec<(Span, Class, bool)> = Vec::new();
    for token @ (span, ..) in sorted {
        match tokens.last_mut().filter(|last| span.start < last.0.end) {
            None => tokens.push(token),
            Some((string, Class::String, _)) if span.end <= string.end => {
                let rest = Span { start: span.end, ..*string };
                string.end = span.start;
                tokens.extend([token, (rest, Class::String, false)]);
            }
            Some(_) => {}
        }
    }
    tokens
}

impl Class {
    pub fn of(definition: Definition, analysis: &Analysis) -> Self {
        let (program, name) = (&analysis.program, analysis.name(definition).span);
        match definition {
            Definition::Variable(_) if analysis.method(name).is_some_and(|it| it.has_receiver) => {
                Self::Method
            }
            Definition::Alias(_) if analysis.is_row_alias(name) => Self::Effect,
            Definition::Constructor(data, _) if analysis.is_record(data) => Self::Type,
            Definition::Module(_) => Self::Module,
            Definition::Variable(id) => match program.types[program.variables[id].ty] {
                Type::Function { .. } => Self::Function,
                _ => Self::Variable,
            },
            Definition::ExternFn(_) => Self::Function,
            Definition::Constructor(..) => Self::Constructor,
            Definition::Operation(..) => Self::Method,
            Definition::Data(_) | Definition::ExternType(_) | Definition::Alias(_) => Self::Type,
            Definition::Field(..) => Self::Field,
            Definition::Effect(_) => Self::Effect,
        }
    }
}

/// For a token that names no definition, which is when `and` and its like are keywords.
fn class_of_token(token: &Token) -> Option<Class> {
    const CONTEXTUAL: [&str; 5] = ["and", "import", "then", "lift", "extern"];
    Some(match &token.kind {
        TokenKind::Int(_) | TokenKind::Float(_) => Class::Number,
        TokenKind::Attribute(_) => Class::Macro,
        TokenKind::String(_) => Class::String,
        kind if kind.is_keyword() || CONTEXTUAL.contains(&kind.spelling()) => Class::Keyword,
        kind if STATEMENT_WORDS.contains(&kind.spelling()) => Class::Keyword,
        kind if FORMAT_WORDS.contains(&kind.spelling()) => Class::Macro,
        kind if kind.spelling() == "Self" => Class::Type,
        kind if BUILTIN_TYPES.contains(&kind.spelling()) => Class::Type,
        _ => return None,
    })
}
