//! Messages about format strings.

use super::count;
use crate::diagnostic::{Diagnostic, Fix};
use crate::infer::Checker;
use crate::resolve::{Definition, Namespace};
use crate::source::Span;
use crate::syntax::Expr;
use crate::syntax::format_string::{self, Argument, Fault, Piece};

impl Checker<'_> {
    pub fn report_no_format_string(&mut self, form: &str, first: Option<&Expr>, span: Span) {
        let message = format!("`{form}` takes a string literal first");
        self.report(match first {
            Some(first) => Diagnostic::error(first.span, message)
                .offer("put `\"{}\"` before the value", [Fix::before(first.span, "\"{}\", ")]),
            None => Diagnostic::error(span, message),
        });
    }

    pub fn report_format_string(&mut self, Fault { message, help }: Fault, span: Span) {
        self.report(Diagnostic::error(span, message).help(help));
    }

    pub fn report_missing_format_argument(&mut self, place: usize, given: usize, span: Span) {
        let needed = count(place.saturating_add(1), "argument");
        let message = format!("this format string takes {needed}, but is given {given}");
        self.report(
            Diagnostic::error(span, message)
                .help("pass one for each `{}`, or name a variable in it: `{x}`"),
        );
    }

    pub fn report_unused_format_argument(&mut self, span: Span) {
        let error = Diagnostic::error(span, "the format string does not use this argument");
        self.report(error.help("put a `{}` in the string for it"));
    }

    /// For a plain string that reads as a format string, all of whose holes name the program's variables.
    pub fn warn_of_braces(&mut self, text: &str, span: Span) {
        if !text.contains('{') || text.contains("{{") || self.scopes.in_std() {
            return;
        }
        let variable = |piece| match piece {
            Piece::Text(_) => None,
            Piece::Hole(hole) => Some(match hole.argument {
                Argument::Named(name) => match self.scopes.meanings(Namespace::Value, &name)[..] {
                    [it @ Definition::Variable(_)] => {
                        Some(name).filter(|_| !self.input.sources.is_std(self.name_of(it).span))
                    }
                    _ => None,
                },
                Argument::Positional(_) => None,
            }),
        };
        let names: Option<Vec<_>> =
            format_string::parse(text).into_iter().flatten().filter_map(variable).collect();
        if let Some([name, ..]) = names.as_deref() {
            let warning =
                Diagnostic::warning(span, format!("a plain string does not fill in `{{{name}}}`"));
            let fix = Fix::wrap(self.input.sources, span, "format!(", ")");
            self.warn(
                warning
                    .offer("write `format!(\"..\")`; to keep the braces, double them there", [fix]),
            );
        }
    }
}
