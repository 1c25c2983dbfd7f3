//! Loops, `elab`, `lift` and `defer`, whose bodies run in functions of their own.
//!
//! A region that may jump to a join point returns which way it left, as nested `Result`s:
//!
//! ```text
//! loop { if a { break } if b { return 1 } }       match loop() { Ok(_) => rest(), Err(x) => x }
//! ```

use super::Desugarer;
use super::code::{Code, Destination, ERR, Ended, OK, Route};
use super::escapes::Escapes;
use crate::lean::{Consume, PushAll};
use crate::source::Span;
use crate::typed::*;

impl Desugarer<'_> {
    pub fn region(
        &mut self,
        code: &mut Code,
        mut expr: Expr,
        to: &Destination,
    ) -> Result<Expr, Ended> {
        if let ExprKind::Elab(elaboration, _) = &mut expr.kind {
            **elaboration = self.value(code, self.take(elaboration))?;
        }
        let Escapes { assigned, jumps, .. } = Escapes::of(&mut expr);
        let is_loop = matches!(&expr.kind, ExprKind::Imperative(form) if matches!(**form, Imperative::Loop(_)));
        // The ways out: each label, and then the region's own value unless it has none.
        let mut exits =
            jumps.iter().map(|it| (self.targets[it].clone(), self.variables[*it].ty)).collect_vec();
        exits.push_all((!is_loop).then(|| (to.clone(), expr.ty)));
        if exits.iter().all(|(to, _)| matches!(to.route, Route::Answer { .. })) {
            return Ok(self.enter(expr, &assigned, to));
        }

        let outcomes = self.outcome_types(&exits);
        let (ty, span) = (outcomes[0], expr.span);
        let exit = |place: usize| {
            let own = (place + 1 < exits.len()).then(|| (OK, outcomes[place]));
            let outer = outcomes[..place].iter().rev().map(|&outcome| (ERR, outcome));
            let route = Route::Answer {
                value: own.into_iter().chain(outer).collect_vec(),
                whole: Vec::new(),
            };
            Destination { carried: assigned.clone(), takes_value: ty != self.unit, route }
        };
        let (inside, last): (Vec<_>, _) =
            ((0..jumps.len()).map(exit).collect_vec(), exit(exits.len() - 1));
        self.targets.extend(jumps.iter().copied().zip(inside));
        let outcome = self.unpack(code, &last, ty, span, |this| this.enter(expr, &assigned, &last));
        self.targets.extend(jumps.iter().zip(&exits).map(|(&label, exit)| (label, exit.0.clone())));
        Ok(self.leave(code, outcome, &exits))
    }

    /// For exits with values of types `A`, `B` and `C`: `Result[A, Result[B, C]]`, `Result[B, C]`, `C`.
    fn outcome_types(&mut self, exits: &[(Destination, TypeId)]) -> Vec<TypeId> {
        let mut types = exits.iter().map(|exit| exit.1).collect_vec();
        for place in (1..types.len()).rev() {
            types[place - 1] = self.result_type(types[place - 1], types[place]);
        }
        types
    }

    /// Goes on the way that the outcome of a region says.
    fn leave(&mut self, code: &mut Code, outcome: Expr, exits: &[(Destination, TypeId)]) -> Expr {
        if let [(to, _)] = exits {
            return self.deliver(code, outcome, to);
        }
        let (first, others) = exits.split_at(1);
        let types = [first[0].1, self.outcome_types(others)[0]];
        let arm = |exits| {
            move |this: &mut Self, value| {
                let mut code = Code::default();
                let tail = this.leave(&mut code, value, exits);
                code.end(tail)
            }
        };
        self.either(outcome, types, arm(first), arm(others))
    }

    /// The region itself, when each way out of it gives the answer.
    fn enter(&mut self, expr: Expr, assigned: &[VarId], to: &Destination) -> Expr {
        let (ty, span) = (self.answer, expr.span);
        let kind = match expr.kind {
            ExprKind::Elab(elaboration, body) => {
                ExprKind::Elab(elaboration, self.branch(*body, to).into())
            }
            ExprKind::Lift(label, body) => ExprKind::Lift(label, self.branch(*body, to).into()),
            ExprKind::Imperative(form) => match *form {
                Imperative::Loop(body) => self.recursion(body, assigned, span),
                Imperative::Each(each) => self.handler_of_yield(each, assigned, span, to),
                Imperative::Defer(mut cleanup, rest) => {
                    self.apart(&mut cleanup);
                    let rest = self.branch(rest, to);
                    self.deferred(cleanup, Expr { span, ..rest }).kind
                }
                _ => unreachable!("no other form is a region"),
            },
            _ => unreachable!("no other form is a region"),
        };
        Expr { kind, ty, span }
    }

    /// `{ fn loop(assigned..) { body; loop(assigned..) } loop(assigned..) }`
    fn recursion(&mut self, body: Expr, assigned: &[VarId], span: Span) -> ExprKind {
        let params = assigned.iter().map(|&variable| self.variables[variable].ty).collect_vec();
        let ty = self.function_type(params, self.answer);
        let name = self.new_variable("loop", ty, span);
        let again = Destination {
            carried: assigned.to_vec(),
            takes_value: false,
            route: Route::Call(name),
        };
        let function = self.tentatively(|this| {
            let (params, _) = this.receive(&again, this.unit, span);
            Function { params, body: this.branch(body, &again) }
        });
        let kind = BindingKind::Functions(vec![(name, function)]);
        let binding = Statement::Bind(Binding { generics: Vec::new(), kind, span });
        ExprKind::Block(vec![binding], self.branch(self.unit(span), &again).into())
    }
}
