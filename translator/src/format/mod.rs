//! The formatter: one style, with every comment kept.
//!
//! The printer walks the tree in source order and takes each comment as it passes it. Of the original
//! layout only blank lines survive, so formatting twice changes nothing.

mod comments;
mod decl;
mod expr;
mod layout;
mod sequence;
mod types;

use crate::diagnostic::Diagnostic;
use crate::source::{FileId, MAX_FILE_BYTES, Span};
use crate::syntax;
use comments::Comments;
use layout::Layout;

/// Formats the text of a file, or gives its syntax errors. Needs a large stack.
pub fn format(file: FileId, text: &str) -> Result<String, Vec<Diagnostic>> {
    let parsed = syntax::parse(file, text);
    if !parsed.diagnostics.is_empty() {
        return Err(parsed.diagnostics);
    }
    let mut printer = Printer { text, comments: Comments::new(text, &parsed.comments) };
    let formatted = printer.program(&parsed.decls).render();
    if formatted.len() > MAX_FILE_BYTES {
        let message = "once formatted, this file would be larger than the limit on a file's size";
        return Err(vec![Diagnostic::error(Span { file, start: 0, end: 0 }, message)]);
    }
    Ok(formatted)
}

struct Printer<'a> {
    text: &'a str,
    comments: Comments<'a>,
}
