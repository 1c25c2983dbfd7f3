//! Loops, `elab` and `lift`, whose bodies run in functions of their own.
//!
//! A region that may jump to a join point returns which way it left, as nested `Result`s:
//!
//! ```text
//! loop { if a { break } if b { return 1 } }       match loop() { Ok(_) => rest(), Err(x) => x }
//! ```

use super::Desugarer;
use super::code::{Code, Destination, Ended, Route};
use super::escapes::Escapes;
use crate::source::Span;
use crate::typed::*;

const OK: usize = 0;
const ERR: usize = 1;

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
        let Escapes { assigned, jumps } = Escapes::of(&mut expr);
        let is_loop = matches!(&expr.kind, ExprKind::Imperative(form) if matches!(**form, Imperative::Loop(_)));
        // The ways out: each label, and then the region's own value unless it has none.
        let mut exits: Vec<_> =
            jumps.iter().map(|it| (self.targets[it].clone(), self.variables[*it].ty)).collect();
        exits.extend((!is_loop).then(|| (to.clone(), expr.ty)));
        if exits.iter().all(|(to, _)| matches!(to.route, Route::Answer(_))) {
            return Ok(self.enter(expr, &assigned, to));
        }

        let outcomes = self.outcome_types(&exits);
        let (ty, span) = (outcomes[0], expr.span);
        let exit = |place: usize| {
            let own = (place + 1 < exits.len()).then(|| (OK, outcomes[place]));
            let outer = outcomes[..place].iter().rev().map(|&outcome| (ERR, outcome));
            let route = Route::Answer(own.into_iter().chain(outer).collect());
            Destination { carried: assigned.clone(), takes_value: ty != self.unit, route }
        };
        let (inside, last): (Vec<_>, _) =
            ((0..jumps.len()).map(exit).collect(), exit(exits.len() - 1));
        self.targets.extend(jumps.iter().copied().zip(inside));
        let outcome = self.unpack(code, &last, ty, span, |this| this.enter(expr, &assigned, &last));
        self.targets.extend(jumps.iter().zip(&exits).map(|(&label, exit)| (label, exit.0.clone())));
        Ok(self.leave(code, outcome, &exits))
    }

    /// For exits with values of types `A`, `B` and `C`: `Result[A, Result[B, C]]`, `Result[B, C]`, `C`.
    fn outcome_types(&mut self, exits: &[(Destination, TypeId)]) -> Vec<TypeId> {
        let mut types: Vec<_> = exits.iter().map(|exit| exit.1).collect();
        for place in (1..types.len()).rev() {
            let arguments = vec![Argument::Type(types[place - 1]), Argument::Type(types[place])];
            types[place - 1] = self.types.intern(Type::Data(self.known.result, arguments));
        }
        types
    }

    /// Goes on the way that the outcome of a region says.
    fn leave(&mut self, code: &mut Code, outcome: Expr, exits: &[(Destination, TypeId)]) -> Expr {
        if let [(to, _)] = exits {
            return self.deliver(code, outcome, to);
        }
        let span = outcome.span;
        let mut arm = |index: usize, exits: &[(Destination, TypeId)]| {
            let ty = self.outcome_types(exits)[0];
            let value = self.new_variable("value", ty, span);
            let kind = PatternKind::Constructor(self.known.result, index, vec![self.binder(value)]);
            let mut code = Code::default();
            let tail = self.leave(&mut code, self.mention(value, span), exits);
            Arm::plain(Pattern { kind, ty: outcome.ty, span }, code.end(tail))
        };
        let arms = vec![arm(OK, &exits[..1]), arm(ERR, &exits[1..])];
        Expr { kind: ExprKind::Match(vec![Port::plain(outcome)], arms), ty: self.answer, span }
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
                _ => unreachable!("only loops are regions"),
            },
            _ => unreachable!("only loops, `elab` and `lift` are regions"),
        };
        Expr { kind, ty, span }
    }

    /// `{ fn loop(assigned..) { body; loop(assigned..) } loop(assigned..) }`
    fn recursion(&mut self, body: Expr, assigned: &[VarId], span: Span) -> ExprKind {
        let params = assigned.iter().map(|&variable| self.variables[variable].ty).collect();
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

    /// `handle[handler(assigned..) { yield(item) { body; resume((), assigned..) } }] generator`
    fn handler_of_yield(
        &mut self,
        each: Each,
        assigned: &[VarId],
        span: Span,
        to: &Destination,
    ) -> ExprKind {
        let Each { label, item, mut generator, body } = each;
        self.apart(&mut generator);
        let initial = self.latest(assigned, span);
        let takes = [self.unit].into_iter().chain(initial.iter().map(|value| value.ty)).collect();
        let resume = self.function_type(takes, self.answer);
        let resume = self.new_variable("resume", resume, span);
        let handler = self.tentatively(|this| {
            let params = assigned.iter().map(|&it| this.next_version(it)).zip(initial).collect();
            let ended = Pattern { kind: PatternKind::Wildcard, ty: this.unit, span };
            let on_return =
                Function { params: vec![ended], body: this.branch(this.unit(span), to) };
            let again = Destination {
                carried: assigned.to_vec(),
                takes_value: false,
                route: Route::Resume(resume),
            };
            let clause = Clause {
                label: label.clone(),
                index: 0,
                generics: Vec::new(),
                params: vec![item],
                resume: Some(resume),
                body: this.branch(body, &again),
                span,
            };
            let handled = vec![label.clone()];
            Handler { handled, params, on_return: Some(on_return), clauses: vec![clause] }
        });
        let (input, output) = (self.unit, self.answer);
        let ty = self.types.intern(Type::Handler {
            handled: vec![label],
            input,
            row: Row::default(),
            output,
        });
        let handler = Expr { kind: ExprKind::Handler(Box::new(handler)), ty, span };
        ExprKind::Handle(handler.into(), generator.into())
    }
}
