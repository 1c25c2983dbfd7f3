//! From text to tokens, and from tokens to the syntax tree.

mod tree;

pub use tree::*;

use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Span};

/// How deep a tree may be. Each operator or call in a chain is one level.
pub const MAX_DEPTH: usize = 10_000;

/// A tree, which there always is, and the faults in it.
#[derive(Clone, Debug)]
pub struct Parsed {
    pub decls: Vec<Decl>,
    /// Every comment in order, doc comments included.
    pub comments: Vec<Span>,
    pub diagnostics: Vec<Diagnostic>,
}

/// Parses the text of a file, as [`decode`](crate::source::decode) gives it. Needs a large stack.
pub fn parse(_file: FileId, _text: &str) -> Parsed {
    Parsed { decls: Vec::new(), comments: Vec::new(), diagnostics: Vec::new() }
}
