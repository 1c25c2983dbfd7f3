//! Reads `std`, whose source is part of the compiler: all of it, or just what a program needs.
//!
//! To parse and check all of `std` takes many times as long as a small program does. So `items` cuts
//! its files into declarations without parsing them, `needs` picks those that the words of the
//! program can lead to, and only they are parsed.

mod items;
mod needs;

use crate::lean::{Consume, PushAll};
use std::borrow::Cow;
use std::ops::Range;

use crate::diagnostic::Diagnostic;
use crate::source::{Sources, Span};
use crate::syntax::{self, Decl, DeclKind, Name};

/// The first is `std` itself, which declares the others.
const FILES: &[(&str, &str)] = include!("../../../std/files.rs");

/// How much of `std` to read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StdExtent {
    All,
    /// A program that is accepted with this much means the same with all of it. But one that is
    /// rejected may lack something, and the help of an error may name anything.
    Needed,
}

/// A module's file, and the ranges of it to parse.
struct Excerpt<'a> {
    module: &'a str,
    text: &'a str,
    ranges: Vec<Range<usize>>,
}

/// `std`, and each module in it.
pub(super) fn module_names() -> impl Iterator<Item = &'static str> {
    FILES.iter().map(|(module, _)| *module)
}

/// The name and the declarations of the module `std`, for the program in `sources`.
pub fn load_std(
    extent: StdExtent,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> (Name, Vec<Decl>) {
    // Git may have checked the files out with the line ends of Windows.
    let normalise = |text: &'static str| match text.contains('\r') {
        true => Cow::Owned(text.replace("\r\n", "\n")),
        false => Cow::Borrowed(text),
    };
    let texts = FILES.iter().map(|(_, text)| normalise(text)).collect_vec();
    let mut excerpts = std::iter::zip(FILES, &texts)
        .map(|((module, _), text)| Excerpt {
            module,
            text,
            ranges: std::iter::once(0..text.len()).collect_vec(),
        })
        .collect_vec();
    if extent == StdExtent::Needed {
        needs::narrow(&mut excerpts, sources.files.values().map(|file| &*file.text));
    }

    let span = Span { file: sources.files.next_id(), start: 0, end: 0 };
    let mut decls = excerpts[0].parse(sources, diagnostics);
    for decl in &mut decls {
        if let DeclKind::Module(name, body) = &mut decl.kind {
            let excerpt = excerpts.iter().find(|it| it.module == name.text);
            *body = Some(excerpt.expect("`files.rs` lists it").parse(sources, diagnostics));
        }
    }
    (Name { text: "std".to_owned(), span }, decls)
}

impl Excerpt<'_> {
    fn parse(&self, sources: &mut Sources, diagnostics: &mut Vec<Diagnostic>) -> Vec<Decl> {
        let file = sources.add(format!("std/{}.elab", self.module), self.text.to_owned(), true);
        let mut tokens = Vec::new();
        for range in &self.ranges {
            let (lexed, offset) =
                (syntax::lex(file, &self.text[range.clone()]), range.start as u32);
            diagnostics.push_all(lexed.diagnostics);
            tokens.push_all(lexed.tokens.into_iter().map(|mut token| {
                token.span.start += offset;
                token.span.end += offset;
                token
            }));
        }
        let end = self.text.len() as u32;
        let (decls, faults) = syntax::parse_tokens(tokens, Span { file, start: end, end });
        diagnostics.push_all(faults);
        decls
    }
}
