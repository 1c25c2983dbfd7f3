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
    let mirrors = program.data.values().filter(|it| it.rust.is_mirror);
    let types = types.chain(mirrors.map(|it| (&it.name, &it.rust.path)));
    let describe = |(name, rust): (&Name, &Option<(String, Span)>)| {
        let (rust, span) =
            rust.as_ref().map_or((&name.text, name.span), |(rust, span)| (rust, *span));
        Extern { name: name.text.clone(), rust: squeeze(rust), span }
    };
    functions.chain(types).map(describe).collect()
}

/// The item around this offset, if it is a link or the traits of an opaque type.
fn link_around(rust: &str, offset: usize) -> Option<&str> {
    let heads = ["#[allow(", "impl rt::Traits"].into_iter();
    let starts = heads.flat_map(|head| rust.match_indices(head)).map(|(start, _)| start);
    let start = starts.clone().filter(|&start| start <= offset).max()?;
    Some(&rust[start..starts.filter(|&next| next > offset).min().unwrap_or(rust.len())])
}

/// An error at each declaration whose Rust is on a line of `rust` that rustc rejects.
pub fn blame(externs: &[Extern], complaints: &[Complaint], rust: &str) -> Vec<Diagnostic> {
    let mut errors: Vec<Diagnostic> = Vec::new();
    for complaint in complaints {
        let lines = squeeze(link_around(rust, complaint.offset).unwrap_or(&complaint.lines));
        let marked = squeeze(&complaint.marked);
        let is_marked = |it: &Extern| marked.contains(&it.rust) || it.rust.contains(&marked);
        let suspects = externs.iter().filter(|it| lines.contains(&it.rust));
        let is_linked = |it: &&Extern| {
            let marks = [format!("constextern_{}", it.name), format!("{}Link{{", it.name)];
            marks.iter().any(|mark| lines.contains(mark))
        };
        let fit = |it: &&Extern| (lines.contains(&it.rust), it.name.len());
        let named = || suspects.max_by_key(|it| (is_marked(it), it.rust.len()));
        if let Some(culprit) = externs.iter().filter(is_linked).max_by_key(fit).or_else(named)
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
