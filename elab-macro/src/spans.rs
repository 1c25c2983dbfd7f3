//! The way back from the text that the compiler read to the tokens that the user wrote.
//!
//! A run-time error names its `file:line:column`. But a macro that asks for a token's line depends
//! on where it stands, so rust-analyzer would have to run it again after every edit above it. The
//! compiler is therefore told that the number of each token is its line, in a file that does not
//! exist. In the output, each such position is replaced by code that has rustc fill in the real one:
//!
//! ```text
//! rt::div(a, b, "<token of elab!>:7:0")    =>    rt::div(a, b, __POSITION_7)
//!                                                const __POSITION_7: &str = concat!(file!(), ..);
//! ```

use crate::output::{code, respan};
use elab2rs::source::{Origin, Tokens};
use proc_macro::{Span, TokenStream};
use std::collections::BTreeSet;
use std::ops::Range;

/// What the compiler calls the macro's input.
pub const FILE_NAME: &str = "<token of elab!>";

/// The span of each token, by where it starts in the text.
#[derive(Default)]
pub struct Spans(Vec<(u32, Span)>);

impl Spans {
    /// Adds the next token, and gives its number.
    pub fn push(&mut self, offset: u32, span: Span) -> usize {
        self.0.push((offset, span));
        self.0.len() - 1
    }

    /// The first and the last token in a range of the text. An empty range means the token before.
    pub fn of(&self, range: Range<u32>) -> [Span; 2] {
        let before = |offset| self.0.partition_point(|&(start, _)| start < offset).max(1) - 1;
        [before(range.end.min(range.start + 1)), before(range.end)].map(|number| self.token(number))
    }

    fn token(&self, number: usize) -> Span {
        self.0.get(number).map_or(Span::call_site(), |token| token.1)
    }

    /// The input with the positions of its tokens, for a library, whose users do not have the tokens.
    pub fn with_true_positions(&self, input: &Tokens) -> Tokens {
        let origin = |&(offset, span): &(u32, Span)| Origin {
            offset,
            line: span.line(),
            column: span.column(),
        };
        let origins = self.0.iter().map(origin).collect();
        Tokens { name: self.token(0).file(), origins, ..input.clone() }
    }

    /// An error's message with real positions. Only a program with an error pays for asking.
    pub fn place_message(&self, message: &str) -> String {
        replace_positions(message, "", |number| {
            let span = self.token(number);
            format!("{}:{}:{}", span.file(), span.line(), span.column())
        })
    }

    /// The code with a constant for each position, and the definitions of those constants.
    pub fn place_code(&self, text: &str) -> (String, TokenStream) {
        let mut used = BTreeSet::new();
        let text = replace_positions(text, "\"", |number| {
            used.insert(number);
            format!("__POSITION_{number}")
        });
        let define = |number| {
            // These macros give the place of their own call, which is put at the user's token.
            let position = r#"::core::concat!(
                ::core::file!(), ":", ::core::line!(), ":", ::core::column!()
            )"#;
            let head = code(&format!("const __POSITION_{number}: &::core::primitive::str ="));
            [head, respan(code(position), self.token(number)), code(";")]
        };
        (text, used.into_iter().flat_map(define).collect())
    }
}

/// Replaces each position that has `quote` on both sides by what `replace` makes of its token.
fn replace_positions(text: &str, quote: &str, mut replace: impl FnMut(usize) -> String) -> String {
    let (opening, closing) = (format!("{quote}{FILE_NAME}:"), format!(":0{quote}"));
    let mut pieces = text.split(&opening);
    let mut replaced = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece.split_once(&closing).and_then(|(it, rest)| Some((it.parse().ok()?, rest))) {
            Some((number, rest)) => replaced.extend([&replace(number), rest]),
            None => replaced.extend([&opening, piece]),
        }
    }
    replaced
}
