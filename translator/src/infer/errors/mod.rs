//! The wording of errors and warnings.
//!
//! The rules, in the other folders, decide *that* something is wrong and call a `report_..` or
//! `warn_..` method here, which decides what to say. So a rule reads as a rule, and a message can
//! go to some length to find the cause and an edit that mends it.
//!
//! To add an error, write such a method in the file for its subject, and a program that shows it in
//! `tests/diagnostics`.

mod annotations;
mod calls;
mod declarations;
mod elaborations;
mod flow;
mod forbidden;
mod format;
mod handlers;
mod members;
mod mismatch;
mod names;
mod patterns;
mod rows;
mod show;
mod unused;
mod values;

use crate::diagnostic::Diagnostic;
use crate::infer::Checker;
use crate::lean::Consume;
use crate::resolve::Outline;
use crate::source::Span;

/// After this many errors, and as many warnings, nothing more is said.
const MAX_DIAGNOSTICS: usize = 100;

/// The body of an arm or a clause that a fix adds.
const UNWRITTEN: &str = "std::panic(\"not written yet\")";

impl<'a> Checker<'a> {
    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.faults += 1;
        if !self.is_quiet() {
            self.errors.push(diagnostic);
        }
    }

    /// Whether there are so many errors that another is not worth wording.
    fn is_quiet(&self) -> bool {
        self.errors.len() >= MAX_DIAGNOSTICS
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        if self.may_warn(warning.span) {
            self.warnings.push(warning);
        }
    }

    fn may_warn(&self, span: Span) -> bool {
        self.input.sources.is_own(span) && self.warnings.len() < MAX_DIAGNOSTICS
    }

    fn text(&self, span: Span) -> &'a str {
        self.input.sources.text(span)
    }

    fn outline(&self) -> Outline<'a> {
        Outline { sources: self.input.sources, decls: self.input.decls }
    }
}

/// `1 argument`, `2 arguments`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// `` `a`, `b` and `c` ``, with only the first few of many.
pub fn quoted_list(items: &[String], conjunction: &str) -> String {
    const SHOWN: usize = 6;
    let mut items = items.iter().map(|item| format!("`{item}`")).collect_vec();
    if items.len() > SHOWN {
        let rest = items.drain(SHOWN - 1..).count();
        items.push(format!("{rest} more"));
    }
    match &items[..] {
        [first @ .., last] if !first.is_empty() => {
            format!("{} {conjunction} {last}", first.join(", "))
        }
        _ => items.concat(),
    }
}
