//! Errors in types, rows and labels as they are written.

use super::count;
use crate::diagnostic::{Diagnostic, Fix};
use crate::infer::Checker;
use crate::lean::Consume;
use crate::resolve::{BUILTIN_TYPES, Definition};
use crate::source::Span;
use crate::syntax::{Name, Row};
use crate::typed::ParamId;

impl Checker<'_> {
    /// `rule` says why no row can stand there.
    pub fn report_misplaced_row(&mut self, row: &Row, rule: &str) {
        self.report(Diagnostic::error(row.span, "a row of effects cannot stand here").note(rule));
    }

    /// `what` names the row.
    pub fn report_open_row(&mut self, row: &Row, tail: &Name, what: &str) {
        let labels = row.labels.iter().map(|label| self.text(label.span)).collect_vec();
        let fix = Fix::replace(row.span, format!("<{}>", labels.join(", ")));
        let error = Diagnostic::error(tail.span, format!("{what} must be a closed row"));
        self.report(error.offer(format!("remove `| {}`, and name each effect", tail.text), [fix]));
    }

    pub fn report_hole_in_declaration(&mut self, span: Span) {
        let error = Diagnostic::error(span, "nothing is inferred in a declaration");
        self.report(error.help("write it out, or use a lower-case variable"));
    }

    pub fn report_type_and_row(&mut self, Name { text, span }: &Name) {
        let error = Diagnostic::error(*span, format!("`{text}` is both a type and a row"));
        self.report(error.help("give one of them another name"));
    }

    pub fn report_unknown_variable(&mut self, Name { text, span }: &Name) {
        let error = Diagnostic::error(*span, format!("unknown type variable `{text}`"));
        let error = error.help("add it to the parameters in `[...]` after the type's name");
        self.report(error.suggest(text, BUILTIN_TYPES));
    }

    pub fn report_builtin_form(&mut self, span: Span, form: &str) {
        self.report(Diagnostic::error(span, format!("this type is written `{form}`")));
    }

    /// `what` names the place that needs effects.
    pub fn report_unnamed_effects(&mut self, span: Span, what: &str) {
        let error = Diagnostic::error(span, format!("{what} must be written out"));
        self.report(error.help("name an effect, or several as `<A, B>`"));
    }

    pub fn report_type_arity(
        &mut self,
        owner: Definition,
        params: &[ParamId],
        given: usize,
        span: Span,
    ) {
        let (name, wanted) = (&self.name_of(owner).text, count(params.len(), "argument"));
        let error =
            Diagnostic::error(span, format!("`{name}` takes {wanted}, but has {given} here"));
        let names = params.iter().map(|&it| self.program.params[it].name.as_str()).collect_vec();
        self.report(match self.text(span).split_once('[').filter(|_| names.is_empty()) {
            Some((path, _)) => error.offer(format!("write `{path}`"), [Fix::replace(span, path)]),
            None => error.help(format!("it is declared as `{name}[{}]`", names.join(", "))),
        });
    }

    pub fn report_row_for_type(&mut self, row: &Row) {
        let note = "a parameter is a row only if its declaration uses it as one: `<|e>`";
        self.report(Diagnostic::error(row.span, "expected a type, found a row").note(note));
    }

    pub fn report_type_for_row(&mut self, span: Span) {
        let error = Diagnostic::error(span, "expected a row, found a type");
        self.report(error.help("write effects in angle brackets, as `<Ask>`, or `<>` for none"));
    }
}
