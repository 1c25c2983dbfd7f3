//! Semantic tokens. They cover keywords, literals and comments too, for editors with no grammar.

use gen_lsp_types::{Position, Range, SemanticToken, SemanticTokens};

use super::project::View;
use crate::resolve::{BUILTIN_TYPES, Definition};
use crate::source::Span;
use crate::syntax::{Token, TokenKind, lex};
use crate::typed::{Program, Type};

#[derive(Clone, Copy)]
pub enum Class {
    Module,
    Type,
    Effect,
    Constructor,
    Operation,
    Function,
    Variable,
    Keyword,
    Number,
    String,
    Comment,
}

/// The protocol's name for each [`Class`], in order.
pub const TYPES: [&str; 11] = [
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
];
pub const MODIFIERS: [&str; 1] = ["declaration"];

impl View<'_> {
    pub fn tokens(self) -> SemanticTokens {
        let lexed = lex(self.file, self.text());
        let names = self.project.occurrences().iter().filter(|it| it.span.file == self.file);
        let names = names.map(|it| {
            (it.span, Class::of(it.definition, &self.analysis().program), it.is_declaration)
        });
        let others =
            lexed.tokens.iter().filter_map(|it| Some((it.span, class_of_token(it)?, false)));
        let comments = lexed.comments.iter().map(|&span| (span, Class::Comment, false));
        let mut all: Vec<_> = names.chain(others).chain(comments).collect();
        all.sort_by_key(|token| token.0.start);
        all.dedup_by(|later, earlier| later.0.start < earlier.0.end);

        let (mut data, mut last) = (Vec::new(), Position::default());
        for (span, class, is_declaration) in all {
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

impl Class {
    pub fn of(definition: Definition, program: &Program) -> Self {
        match definition {
            Definition::Module(_) => Self::Module,
            Definition::Variable(id) => match program.types[program.variables[id].ty] {
                Type::Function { .. } => Self::Function,
                _ => Self::Variable,
            },
            Definition::ExternFn(_) => Self::Function,
            Definition::Constructor(..) => Self::Constructor,
            Definition::Operation(..) => Self::Operation,
            Definition::Data(_) | Definition::ExternType(_) | Definition::Alias(_) => Self::Type,
            Definition::Field(..) => Self::Variable,
            Definition::Effect(_) => Self::Effect,
        }
    }
}

/// For a token that names no definition, which is when `and` and its like are keywords.
fn class_of_token(token: &Token) -> Option<Class> {
    const CONTEXTUAL: [&str; 6] = ["and", "import", "then", "lift", "extern", "return"];
    Some(match &token.kind {
        TokenKind::Int(_) | TokenKind::Float(_) => Class::Number,
        TokenKind::String(_) => Class::String,
        kind if kind.is_keyword() || CONTEXTUAL.contains(&kind.spelling()) => Class::Keyword,
        kind if BUILTIN_TYPES.contains(&kind.spelling()) => Class::Type,
        _ => return None,
    })
}
