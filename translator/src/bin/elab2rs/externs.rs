//! Tracing rustc's errors back to `extern` declarations, the only part of a program that it checks.

use elab2rs::diagnostic::Diagnostic;
use elab2rs::source::Span;
use elab2rs::typed::{Name, Program};

pub struct Extern {
    name: String,
    /// Without white space.
    rust: String,
    span: Span,
}

/// The user's own.
pub fn declared_in(program: &Program) -> Vec<Extern> {
    let functions = program
        .extern_fns
        .values()
        .filter(|it| it.builtin.is_none())
        .map(|it| (&it.name, &it.rust));
    let types = program.extern_types.values().map(|it| (&it.name, &it.rust));
    let describe = |(name, rust): (&Name, &Option<(String, Span)>)| {
        let (rust, span) =
            rust.as_ref().map_or((&name.text, name.span), |(rust, span)| (rust, *span));
        Extern { name: name.text.clone(), rust: squeeze(rust), span }
    };
    functions.chain(types).map(describe).collect()
}

/// An error at each declaration whose Rust is on a line that rustc rejects.
pub fn blame(externs: &[Extern], rustc_output: &str) -> Vec<Diagnostic> {
    let mut errors: Vec<Diagnostic> = Vec::new();
    for complaint in rustc_output.split("\nerror").skip(1) {
        let Some(line) = rejected_line(complaint).map(squeeze) else { continue };
        let suspects = externs.iter().filter(|it| line.contains(&it.rust));
        if let Some(culprit) = suspects.max_by_key(|it| it.rust.len())
            && errors.iter().all(|error| error.span != culprit.span)
        {
            let message = format!("rustc does not accept the `extern` `{}`", culprit.name);
            let error = Diagnostic::error(culprit.span, message);
            let help =
                "name something in Rust's standard library, with the types that it has there";
            errors.push(error.note(format!("error{}", complaint.trim_end())).help(help));
        }
    }
    errors
}

/// The line of the excerpt that the arrow names.
fn rejected_line(complaint: &str) -> Option<&str> {
    let number = complaint.split_once("--> ")?.1.split(':').nth(1)?;
    let mut excerpt = complaint.lines().filter_map(|line| line.split_once(" | "));
    excerpt.find(|(margin, _)| margin.trim() == number).map(|(_, code)| code)
}

fn squeeze(text: &str) -> String {
    text.split_whitespace().collect()
}
