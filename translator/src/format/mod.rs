//! The formatter: one style, with every comment kept.
//!
//! ```text
//! fn area(shape){match shape{           fn area(shape) {
//!   Square(s)=>s*s, # four sides            match shape {
//!   Dot()=>0}}                      =>          Square(s) => s * s, # four sides
//!                                               Dot() => 0,
//!                                           }
//!                                       }
//! ```
//!
//! The printer turns the syntax tree into a `Layout`, a document in the sense of Wadler's "A prettier
//! printer", which the `pretty` crate fits to the page. Of the original layout only blank lines
//! survive, so formatting twice changes nothing.
//!
//! - A *group* goes on one line if it fits. Otherwise it *breaks*: each of its own places for a line
//!   end gets one, and the groups inside it decide for themselves.
//! - An expression *hangs* if it can start where it is and put only the inside of its last brackets
//!   on further lines, as the function does in `repeat(3, fn(i) { .. })`.
//! - The tree has no comments. The printer walks it in source order, and takes each comment from a
//!   list as it passes its position. A comment is *leading* before code, *trailing* after code on
//!   the same line, or *dangling* before a closing bracket.

mod comments;
mod control;
mod decl;
mod expr;
mod layout;
mod members;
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
    let mut printer =
        Printer { file, text, comments: Comments::new(text, &parsed.comments), loops: 0 };
    let formatted = printer.program(&parsed.decls).render();
    if formatted.len() > MAX_FILE_BYTES {
        let message = "once formatted, this file would be larger than the limit on a file's size";
        return Err(vec![Diagnostic::error(Span { file, start: 0, end: 0 }, message)]);
    }
    match moved_attribute(file, text, &formatted) {
        Some(span) => {
            let message = "formatting would change whether this is an attribute or a comment";
            let help = "put an attribute on a line of its own, or a space after a comment's `#`";
            Err(vec![Diagnostic::error(span, message).help(help)])
        }
        None => Ok(formatted),
    }
}

/// The first comment that is an attribute in only one of the texts, since its line decides that.
fn moved_attribute(file: FileId, before: &str, after: &str) -> Option<Span> {
    let comments = |text| {
        let syntax::Lexed { tokens, comments, .. } = syntax::lex(file, text);
        let attributes =
            tokens.iter().filter(|it| matches!(it.kind, syntax::TokenKind::Attribute(_)));
        let starts = Vec::from_iter(attributes.map(|token| token.span.start));
        comments.into_iter().map(move |span| (span, starts.binary_search(&span.start).is_ok()))
    };
    let mut pairs = before.contains("#[").then(|| comments(before).zip(comments(after)))?;
    pairs.find(|(old, new)| old.1 != new.1).map(|(old, _)| old.0)
}

struct Printer<'a> {
    file: FileId,
    text: &'a str,
    comments: Comments<'a>,
    /// How many loops stand around the code at hand.
    loops: usize,
}

impl Printer<'_> {
    /// Where a symbol that the tree does not record stands, between two tokens that it does.
    fn find(&self, symbol: &str, start: u32, end: u32) -> Option<u32> {
        let tokens = syntax::lex(self.file, self.text.get(start as usize..end as usize)?).tokens;
        tokens.iter().find(|it| it.kind.spelling() == symbol).map(|it| start + it.span.start)
    }
}
