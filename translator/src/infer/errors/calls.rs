//! Errors in calls and list literals.

use super::count;
use crate::diagnostic::{Diagnostic, Fix};
use crate::infer::Checker;
use crate::infer::draft::{Expr, ExprKind, NodeId};
use crate::infer::expressions::name::Role;
use crate::infer::types::store::Head;
use crate::lean::MapEach;
use crate::resolve::Definition;
use crate::source::Span;
use crate::syntax::{self, MAX_DEPTH, Name};
use crate::typed::EffectId;

impl Checker<'_> {
    pub fn report_misplaced_function(
        &mut self,
        arguments: &[syntax::Expr],
        given: usize,
        wanted: usize,
    ) {
        let message = format!(
            "this function is argument {}, but one is expected as argument {}",
            given + 1,
            wanted + 1
        );
        let [first, second] =
            [given.min(wanted), given.max(wanted)].map_each(|at| arguments[at].span);
        let edits =
            [Fix::replace(first, self.text(second)), Fix::replace(second, self.text(first))];
        let fix = Fix::together(self.input.sources, edits).map(|it| it.titled("Swap the two"));
        let error = Diagnostic::error(arguments[given].span, message);
        let error = error.related(arguments[wanted].span, "a function goes here");
        self.report(error.offer("swap the two", fix));
    }

    /// `span` is the whole call.
    pub fn report_not_callable(&mut self, callee: &Expr, arity: usize, span: Span) {
        let [ty] = self.show([callee.ty]);
        let error =
            Diagnostic::error(callee.span, format!("a value of type `{ty}` cannot be called"));
        let arguments = self.text(Span { start: callee.span.end, ..span });
        let gap = arguments.split_once('(').map_or("", |it| it.0);
        let looks_like_a_statement =
            gap.trim().is_empty() && (gap.contains('\n') || self.text(callee.span).ends_with('}'));
        self.report(match (self.store.head(callee.ty), &callee.kind) {
            (Some(Head::Handler), _) => error.help("use a handler with `handle[h] body`"),
            (Some(Head::Elaboration), _) => error.help("use an elaboration with `elab[e] body`"),
            (_, ExprKind::Argument(_)) if arity == 0 => error.offer(
                "an argument of an elaboration runs when it is named: drop the parentheses",
                [Fix::replace(span, self.text(callee.span))],
            ),
            _ if looks_like_a_statement => error.offer(
                "if the parentheses begin a new statement, put a `;` before them",
                [Fix::after(callee.span, ";")],
            ),
            _ => error,
        });
    }

    pub fn report_arity(
        &mut self,
        callee: Option<Definition>,
        ty: NodeId,
        given: usize,
        span: Span,
    ) {
        let takes = self.store.parts(ty).len().saturating_sub(2);
        let [shown] = self.show([ty]);
        let name = callee.map(|callee| self.name_of(callee));
        let subject = name.map_or("this function".to_owned(), |name| format!("`{}`", name.text));
        let message = format!("{subject} takes {}, but is given {given}", count(takes, "argument"));
        let mut error = Diagnostic::error(span, message).note(format!("its type is `{shown}`"));
        if let Some(Definition::Variable(variable)) = callee
            && let Role::Resume(state) = &self.locals[variable].role
        {
            let is_unit = self.store.head(self.store.parts(ty)[0]) == Some(Head::Tuple)
                && self.store.parts(self.store.parts(ty)[0]).is_empty();
            let value = if is_unit { "()" } else { "result" };
            let next: String = state.iter().map(|name| format!(", next_{name}")).collect();
            let fix = Fix::replace(span, "resume(())");
            error = match state.is_empty() {
                true => error.offer(
                    format!("it takes the operation's result: `resume({value})`"),
                    (is_unit && given == 0).then_some(fix),
                ),
                // No fix: to pass the parameters on unchanged would compile, and lose the update.
                false => error.help(format!(
                    "it takes the operation's result, then the next value of each of the \
                     handler's parameters: `resume({value}{next})`"
                )),
            };
        } else if let Some(name) = name.filter(|name| !self.input.sources.is_std(name.span)) {
            error = error.related(name.span, "it is declared here");
        }
        if let Some(name) =
            name.filter(|_| given > 0 && given + 1 == takes && error.help.is_empty())
        {
            error = error.help(format!(
                "to supply the last one later, write `fn(last) {{ {}(.., last) }}`",
                name.text
            ));
        }
        self.report(error);
    }

    pub fn report_long_list(&mut self, span: Span) {
        let message = format!("this list has more than {MAX_DEPTH} items, each nested in the last");
        self.report(Diagnostic::error(span, message));
    }

    pub fn report_higher_order_value(&mut self, effect: EffectId, index: usize, span: Span) {
        let operation = &self.program.effects[effect].operations[index];
        let message =
            format!("`{}` is higher-order, so it can only be called", operation.name.text);
        let names = (1..=operation.params.len()).map(|number| format!("f{number}"));
        let (params, calls): (Vec<_>, Vec<_>) = names.map(|it| (it.clone(), it + "()")).unzip();
        let help = format!(
            "to pass it on, wrap it in a function, such as `fn({}) {{ {}({}) }}`",
            params.join(", "),
            self.text(span),
            calls.join(", ")
        );
        self.report(Diagnostic::error(span, message).help(help));
    }

    pub fn report_higher_order_undeclared(&mut self, span: Span) {
        let help = "declare it: `effect Name! { operation!(a) a }`";
        self.report(Diagnostic::error(span, "an `@` operation cannot be higher-order").help(help));
    }

    /// `first` is the number of parameters that the `@` operation had at first, and where.
    pub fn report_undeclared_arity(
        &mut self,
        name: &Name,
        arity: usize,
        (first, place): (usize, Span),
    ) {
        let message = format!("`{}` has {} here", name.text, count(arity, "parameter"));
        let error =
            Diagnostic::error(name.span, message).related(place, format!("it has {first} here"));
        self.report(error.note("an `@` operation has the same number throughout a program"));
    }
}
