//! An arm that gives up the rest of a port.
//!
//! ```text
//! match p { <op() -> _> => a }   =>   let m = match p { <m> => m };
//!                                     match m() { <op() -> _> => { handle[giving_up] m(); a } }
//! ```
//!
//! `m()` repeats the request. The handler gives up that one, and any that the cleanup makes.

use super::holder::{Held, Release};
use crate::desugar::Desugarer;
use crate::lean::Consume;
use crate::typed::*;

impl Desugarer<'_> {
    pub(super) fn mark_ports(&mut self, expr: &mut Expr) {
        let ExprKind::Match(ports, arms) = &mut expr.kind else { return };
        let (mut outcomes, mut gives_up) = (Vec::new(), false);
        for (column, port) in ports.iter().enumerate() {
            let ty = if port.handled.is_empty() {
                port.value.ty
            } else {
                self.function_type(Vec::new(), port.value.ty)
            };
            outcomes.push(self.new_variable("outcome", ty, port.value.span));
            if !port.handled.is_empty() && self.mark_column(port, outcomes[column], column, arms) {
                for label in &port.handled {
                    (0..self.effects[label.effect].operations.len())
                        .each(|index| self.note_given_up(label, index));
                }
                gives_up = true;
            }
        }
        if gives_up {
            let steps = ports
                .iter_mut()
                .zip(outcomes)
                .map(|(port, name)| self.outcome_as(name, port))
                .collect_vec();
            *expr = Expr::block(steps, self.take(expr));
        }
    }

    /// Tells whether any arm may give up the port in this column.
    fn mark_column(
        &mut self,
        port: &Port,
        outcome: VarId,
        column: usize,
        arms: &mut [Arm],
    ) -> bool {
        let (release, mut gives_up) = (self.abandon(port, outcome), false);
        for Arm { patterns, guard, body } in arms {
            let (PortPattern::Request { continuation, .. } | PortPattern::Either(continuation)) =
                &patterns[column]
            else {
                continue;
            };
            let continuation = match continuation.kind {
                PatternKind::Bind(name) => name,
                _ => self.new_variable("rest", continuation.ty, continuation.span),
            };
            let is_it =
                |kind: &ExprKind| matches!(kind, ExprKind::Variable(it, _) if *it == continuation);
            if !guard.as_ref().is_some_and(|guard| super::liveness::any_inside(guard, is_it)) {
                gives_up |= self.hold(Held { continuation, release: Release::By(&release) }, body);
            }
        }
        gives_up
    }

    /// `handle[handler { return(_) { () } each_operation(..) { give_up(resume, fn() { () }) } }] outcome()`
    fn abandon(&mut self, port: &Port, outcome: VarId) -> Expr {
        let (ty, span) = (port.value.ty, port.value.span);
        let ignored = |ty| Pattern { kind: PatternKind::Wildcard, ty, span };
        let mut clauses = Vec::new();
        for label in &port.handled {
            for (index, operation) in
                self.effects[label.effect].operations.clone().into_iter().enumerate()
            {
                let resume = self.function_type(vec![self.unit], self.unit);
                let (resume, rest) =
                    (self.new_variable("resume", resume, span), self.thunk(self.unit(span)));
                clauses.push(Clause {
                    label: label.clone(),
                    index,
                    generics: operation.generics,
                    params: operation.params.into_iter().map(ignored).collect_vec(),
                    resume: Some(resume),
                    body: self.give_up(resume, Vec::new(), rest, self.unit),
                    span,
                });
            }
        }
        let on_return = Some(Function { params: vec![ignored(ty)], body: self.unit(span) });
        let handler =
            Handler { handled: port.handled.clone(), params: Vec::new(), on_return, clauses };
        let handler = self.handler_value(handler, ty, self.unit, span);
        let again =
            Expr { kind: ExprKind::Call(self.mention(outcome, span).into(), Vec::new()), ty, span };
        Expr { kind: ExprKind::Handle(handler.into(), again.into()), ty: self.unit, span }
    }
}
