//! From text to tokens, and from tokens to the syntax tree.

pub mod format_string;
mod jump;
mod lexer;
mod literal;
mod parser;
#[cfg(test)]
mod tests;
mod token;
mod tree;
#[cfg(any(feature = "formatter", feature = "repl", feature = "trace"))]
mod words;

pub use lexer::{ATTRIBUTES, Lexed, lex};
pub use literal::{Literal, Operator};
pub use parser::{is_rust_keyword, parse_expression, parse_tokens};
pub use token::{KEYWORDS, SYMBOLS, Token, TokenKind};
pub use tree::*;
#[cfg(any(feature = "formatter", feature = "repl", feature = "trace"))]
pub(crate) use words::*;

use crate::diagnostic::Diagnostic;
use crate::lean::{PushAll, Sort};
use crate::source::{FileId, Span};

/// How deep a tree may be. Each operator or call in a chain is one level.
pub const MAX_DEPTH: usize = 10_000;

/// After this many faults in one file, the lexer and the parser keep quiet.
const MAX_ERRORS: usize = 50;

/// A tree, which there always is, and the faults in it.
#[derive(Clone, Debug)]
pub struct Parsed {
    pub decls: Vec<Decl>,
    /// Every comment in order, doc comments included.
    pub comments: Vec<Span>,
    pub diagnostics: Vec<Diagnostic>,
}

/// Parses the text of a file, as [`decode`](crate::source::decode) gives it. Needs a large stack.
pub fn parse(file: FileId, text: &str) -> Parsed {
    let Lexed { tokens, comments, mut diagnostics } = lex(file, text);
    let end = text.trim_end().len() as u32;
    let (decls, faults) = parse_tokens(tokens, Span { file, start: end, end });
    diagnostics.push_all(faults);
    diagnostics.order_by_key(|diagnostic| diagnostic.span.start);
    diagnostics.truncate(MAX_ERRORS);
    Parsed { decls, comments, diagnostics }
}
