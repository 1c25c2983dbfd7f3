//! Reports rustc's errors at the `extern` declarations that caused them.
//!
//! The Rust path in an `extern` is the only part of a program that Elab's checker takes on trust, so
//! it is the only part that rustc can reject.

use elab2rs::diagnostic::Diagnostic;
use elab2rs::source::Span;
use elab2rs::typed::{Name, Program};

use crate::rustc::Complaint;

pub struct Extern {
    name: String,
    /// Without white space.
    rust: String,
    span: Span,
}

/// The declarations that the user wrote, without the builtins of `std`.
pub fn declared_in(program: &Program) -> Vec<Extern> {
    let functions = program
        .extern_fns
        .values()
        .filter(|it| it.builtin.is_none())
        .map(|it| (&it.name, &it.rust));
    let types = program.extern_types.values().filter(|it| it.builtin.is_none());
    let types = types.map(|it| (&it.name, &it.rust));
    let describe = |(name, rust): (&Name, &Option<(String, Span)>)| {
        let (rust, span) =
            rust.as_ref().map_or((&name.text, name.span), |(rust, span)| (rust, *span));
        Extern { name: name.text.clone(), rust: squeeze(rust), span }
    };
    functions.chain(types).map(describe).collect()
}

/// The variable that holds the Rust function, where it is compared with the declaration.
const FOUND: &str = "__found";

/// An error at each declaration whose Rust is on a line of `rust` that rustc rejects.
pub fn blame(externs: &[Extern], complaints: &[Complaint], rust: &str) -> Vec<Diagnostic> {
    let mut errors: Vec<Diagnostic> = Vec::new();
    for complaint in complaints {
        let definition = (rust.get(..complaint.offset).filter(|_| complaint.marked == FOUND))
            .and_then(|before| Some(before.rsplit_once(FOUND)?.1));
        let lines = squeeze(definition.unwrap_or(&complaint.lines));
        let marked = squeeze(&complaint.marked);
        let is_marked = |it: &Extern| marked.contains(&it.rust) || it.rust.contains(&marked);
        let suspects = externs.iter().filter(|it| lines.contains(&it.rust));
        if let Some(culprit) = suspects.max_by_key(|it| (is_marked(it), it.rust.len()))
            && errors.iter().all(|error| error.span != culprit.span)
        {
            let message = format!("rustc does not accept the `extern` `{}`", culprit.name);
            let error = Diagnostic::error(culprit.span, message);
            let help =
                "name something in Rust's standard library, with the types that it has there";
            errors.push(error.note(complaint.rendered.trim_end()).help(help));
        }
    }
    errors
}

fn squeeze(text: &str) -> String {
    text.split_whitespace().collect()
}
