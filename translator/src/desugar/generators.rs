//! A `for` over a generator, which is a handler of `Yield` whose parameters are the variables that
//! the body assigns.
//!
//! ```text
//! for x in items() { n += x }   =>   handle[handler(n = n) {
//!                                        return(_) { n }
//!                                        yield(x) { resume((), n + x) }
//!                                    }] items()
//! ```

use super::Desugarer;
use super::code::{Destination, ERR, OK, Route};
use super::escapes::Escapes;
use crate::lean::Consume;
use crate::source::Span;
use crate::typed::*;

/// The handler's parameters with their first values, and the bodies of its two clauses.
struct Parts {
    params: Vec<(VarId, Expr)>,
    resume: VarId,
    at_end: Expr,
    at_item: Expr,
}

impl Desugarer<'_> {
    pub fn handler_of_yield(
        &mut self,
        each: Each,
        assigned: &[VarId],
        span: Span,
        to: &Destination,
    ) -> ExprKind {
        let Each { label, item, mut generator, body } = each;
        self.apart(&mut generator);
        let Parts { params, resume, at_end, at_item } =
            self.tentatively(|this| match this.unwinding {
                None => this.plain_turns(body, assigned, span, to),
                Some(_) => {
                    this.note_given_up(&label, 0);
                    this.unwinding_turns(body, assigned, span, to)
                }
            });
        let ended = Pattern { kind: PatternKind::Wildcard, ty: self.unit, span };
        let on_return = Some(Function { params: vec![ended], body: at_end });
        let (handled, generics, resume) = (vec![label.clone()], Vec::new(), Some(resume));
        let clause =
            Clause { label, index: 0, generics, params: vec![item], resume, body: at_item, span };
        let handler = Handler { handled, params, on_return, clauses: vec![clause] };
        ExprKind::Handle(
            self.handler_value(handler, self.unit, self.answer, span).into(),
            generator.into(),
        )
    }

    fn new_resume(&mut self, state: impl Iterator<Item = TypeId>, span: Span) -> VarId {
        let ty =
            self.function_type([self.unit].into_iter().chain(state).collect_vec(), self.answer);
        self.new_variable("resume", ty, span)
    }

    fn plain_turns(
        &mut self,
        body: Expr,
        assigned: &[VarId],
        span: Span,
        to: &Destination,
    ) -> Parts {
        let initial = self.latest(assigned, span);
        let resume = self.new_resume(initial.iter().map(|value| value.ty), span);
        let params = assigned.iter().map(|&it| self.next_version(it)).zip(initial).collect_vec();
        let again = Destination {
            carried: assigned.to_vec(),
            takes_value: false,
            route: Route::Resume(resume),
        };
        Parts {
            params,
            resume,
            at_end: self.branch(self.unit(span), to),
            at_item: self.branch(body, &again),
        }
    }

    /// In a program with a `defer`, a loop that is left or abandoned gives up its generator. The one
    /// parameter is `Ok` of the variables, or `Err` of what to do after the unwinding, so that an item
    /// which the generator's cleanup yields can be given up in the same way.
    fn unwinding_turns(
        &mut self,
        mut body: Expr,
        assigned: &[VarId],
        span: Span,
        to: &Destination,
    ) -> Parts {
        let (answer, initial) = (self.answer, self.latest(assigned, span));
        let initial = self.bundle(initial, span);
        let (variables, rest) = (initial.ty, self.function_type(Vec::new(), answer));
        let (state_type, turn_type) =
            (self.result_type(variables, rest), self.result_type(variables, answer));
        let (state, resume) = (
            self.new_variable("state", state_type, span),
            self.new_resume([state_type].into_iter(), span),
        );
        let carrying =
            |route| Destination { carried: assigned.to_vec(), takes_value: false, route };
        let again = carrying(Route::Answer { value: Vec::new(), whole: vec![(OK, turn_type)] });
        let with_variables =
            |this: &mut Self, values, translate: &mut dyn FnMut(&mut Self) -> Expr| {
                this.tentatively(|this| {
                    let (parts, _) = this.receive(&again, this.unit, span);
                    Expr::block(
                        vec![Statement::bind(this.bundle_pattern(parts, span), values)],
                        translate(this),
                    )
                })
            };
        let leave = |this: &mut Self, rest: Expr| {
            let name = this.new_variable("rest", rest.ty, span);
            let leaving = this.wrapped(this.mention(name, span), &[(ERR, state_type)]);
            let give_up = this.give_up(resume, vec![leaving], this.mention(name, span), answer);
            Expr::block(vec![Statement::bind(this.binder(name), rest)], give_up)
        };
        let leave_with = |this: &mut Self, value| {
            let rest = this.thunk(value);
            leave(this, rest)
        };

        let end = |this: &mut Self, values| {
            with_variables(this, values, &mut |this| this.branch(this.unit(span), to))
        };
        let left = |_: &mut Self, rest: Expr| Expr {
            kind: ExprKind::Call(rest.into(), Vec::new()),
            ty: answer,
            span,
        };
        let at_end = self.either(self.mention(state, span), [variables, rest], end, left);

        let exits = Escapes::of(&mut body).jumps;
        let outer = exits.iter().map(|label| (*label, self.targets[label].clone())).collect_vec();
        for (label, mut exit) in outer.clone() {
            if let Route::Answer { whole, .. } = &mut exit.route {
                whole.push((ERR, turn_type));
            }
            self.targets.insert(label, exit);
        }
        let go_on = |this: &mut Self, values| {
            let arguments = vec![this.unit(span), this.wrapped(values, &[(OK, state_type)])];
            Expr {
                kind: ExprKind::Call(this.mention(resume, span).into(), arguments),
                ty: answer,
                span,
            }
        };
        let turn = |this: &mut Self, values| {
            let turn = this.answering(turn_type, |this| {
                with_variables(this, values, &mut |this| this.branch(this.take(&mut body), &again))
            });
            let (attempted, unwinding) = (this.attempt(turn), this.unwinding().ty);
            this.either(
                attempted,
                [turn_type, unwinding],
                |this, turn| this.either(turn, [variables, answer], go_on, leave_with),
                |this, it| leave_with(this, Primitive::Unwind.of(vec![it], answer, span)),
            )
        };
        let at_item = self.either(self.mention(state, span), [variables, rest], turn, leave);
        self.targets.extend(outer);
        Parts {
            params: vec![(state, self.wrapped(initial, &[(OK, state_type)]))],
            resume,
            at_end,
            at_item,
        }
    }
}
