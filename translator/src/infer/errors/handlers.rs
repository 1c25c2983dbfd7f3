//! Errors in handlers, in the clauses of handlers and elaborations, and in `handle` and `lift`.

use super::{UNWRITTEN, count, quoted_list};
use crate::diagnostic::{Diagnostic, Fix};
use crate::infer::Checker;
use crate::infer::draft::Expr;
use crate::infer::types::store::Head;
use crate::resolve::{Definition, Namespace};
use crate::source::Span;
use crate::syntax::{self, Path};
use crate::typed::EffectId;

impl Checker<'_> {
    pub fn report_handled_higher_order(&mut self, operation: &Path, effect: EffectId) {
        let (name, owner) = (&operation.name.text, &self.program.effects[effect].name.text);
        let message = format!("`{name}` is higher-order, so it is elaborated, not handled");
        let help = format!("write `elaboration {owner} -> <> {{ .. }}`, and use it with `elab`");
        self.report(Diagnostic::error(operation.span, message).help(help));
    }

    pub fn report_second_clause(&mut self, clause: &syntax::Clause, first: Span) {
        let message = format!("there are two clauses for `{}`", clause.operation.name.text);
        let error =
            Diagnostic::error(clause.operation.span, message).related(first, "this is the first");
        self.report(error.help("keep one, and tell its cases apart with `match`"));
    }

    pub fn report_return_arity(&mut self, clause: &syntax::Clause) {
        let error = Diagnostic::error(clause.operation.span, "a `return` clause has one parameter");
        let help = "write `return(x) { .. }`, where `x` is the value of the handled body";
        self.report(error.help(help));
    }

    /// For a clause or a request pattern, which names its operation with `path`.
    pub fn report_clause_arity(
        &mut self,
        (effect, index): (EffectId, usize),
        path: &Path,
        arity: usize,
    ) {
        let effect = &self.program.effects[effect];
        let (name, takes) = (&effect.operations[index].name, effect.operations[index].params.len());
        let message =
            format!("`{}` has {}, but {arity} here", name.text, count(takes, "parameter"));
        let mut error = Diagnostic::error(path.span, message);
        if !self.input.sources.is_std(name.span) {
            error = error.related(name.span, "it is declared here");
        }
        if arity == takes + 1 && !effect.higher_order {
            error = error.help("the continuation is no parameter: a clause calls it `resume`");
        }
        self.report(error);
    }

    /// `span` is the whole handler or elaboration, and `last` its last clause.
    pub fn report_missing_clauses(
        &mut self,
        missing: &[(EffectId, usize)],
        last: Option<&syntax::Clause>,
        span: Span,
    ) {
        let separator =
            last.map_or(" ".to_owned(), |it| self.input.sources.line_break_like(it.span));
        let (mut names, mut clauses) = (Vec::new(), String::new());
        for &(effect, index) in missing {
            let name = self.path_of(Namespace::Operation, Definition::Operation(effect, index));
            let params = vec!["_"; self.program.effects[effect].operations[index].params.len()];
            clauses += &format!("{separator}{name}({}) {{ {UNWRITTEN} }}", params.join(", "));
            names.push(name);
        }
        let end = last.map_or(span.end.saturating_sub(1), |last| last.body.span.end);
        let fix = Fix::after(Span { end, ..span }, clauses).titled("Add the missing clauses");
        let message = format!("there is no clause for {}", quoted_list(&names, "or"));
        let help = "write one for every operation of each effect that is named";
        self.report(Diagnostic::error(span, message).offer(help, [fix]));
    }

    /// `wanted` says whether `value` is used as a handler or as an elaboration.
    pub fn report_unknown_handler_type(&mut self, value: &Expr, wanted: Head) {
        let (noun, example) = describe(wanted);
        let message = format!("the type of this must be known here, to use it as {noun}");
        let help = format!("it needs an annotation, such as `{example}`");
        self.report(Diagnostic::error(value.span, message).help(help));
    }

    /// `wanted` says whether `value` is used as a handler or as an elaboration.
    pub fn report_not_a_handler(&mut self, value: &Expr, wanted: Head) {
        let ([ty], (noun, _)) = (self.show([value.ty]), describe(wanted));
        let error = Diagnostic::error(value.span, format!("expected {noun}, found `{ty}`"));
        self.report(match self.store.head(value.ty) {
            Some(Head::Function) => error.help(format!("if this function makes {noun}, call it")),
            Some(Head::Handler) => error.help("a handler is used with `handle[..]`"),
            Some(Head::Elaboration) => error.help("an elaboration is used with `elab[..]`"),
            _ => error,
        });
    }

    pub fn report_higher_order_lift(&mut self, label: &syntax::Label) {
        let message =
            format!("`{}` is higher-order, so it cannot be lifted", label.effect.name.text);
        let note = "`lift` skips a handler, and it has none";
        self.report(Diagnostic::error(label.span, message).note(note));
    }
}

/// The noun for a handler or an elaboration, and an annotation for one.
fn describe(head: Head) -> (&'static str, &'static str) {
    match head {
        Head::Handler => ("a handler", "h: Handler[Effect, a, <|e> b]"),
        _ => ("an elaboration", "e: Elab[Effect!, <Target>]"),
    }
}
