//! Translating expressions that assign or jump: for their value, or as the tail of a function.

use super::Desugarer;
use super::code::{Code, Destination, Ended, Route};
use super::escapes::{Escapes, Part, each_part, each_part_of_binding, is_imperative};
use crate::lean::Consume;
use crate::source::Span;
use crate::typed::*;

/// Whether control can take more than one way through it, or it has a region.
fn is_control(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::If(..) | ExprKind::Match(..) | ExprKind::Elab(..) | ExprKind::Lift(..) => true,
        ExprKind::Imperative(form) => {
            !matches!(**form, Imperative::Assign(..) | Imperative::GiveUp(..))
        }
        _ => false,
    }
}

impl Desugarer<'_> {
    /// A tail that computes `expr` and delivers it. Its assignments hold only within.
    pub fn branch(&mut self, expr: Expr, to: &Destination) -> Expr {
        self.tentatively(|this| {
            let mut code = Code::default();
            let tail = this.finish(&mut code, expr, to).unwrap_or_else(|Ended(tail)| *tail);
            code.end(tail)
        })
    }

    /// Writes the steps of `expr`, and gives the tail that ends them.
    pub fn finish(
        &mut self,
        code: &mut Code,
        mut expr: Expr,
        to: &Destination,
    ) -> Result<Expr, Ended> {
        let (ty, span) = (self.answer, expr.span);
        let has_tails = is_control(&expr) || matches!(expr.kind, ExprKind::Block(..));
        if !has_tails || !is_imperative(&mut expr) {
            let value = self.value(code, expr)?;
            return Ok(self.deliver(code, value, to));
        }
        match expr.kind {
            ExprKind::Block(statements, value) => {
                self.statements(code, statements)?;
                self.finish(code, *value, to)
            }
            ExprKind::If(condition, yes, no) => {
                let condition = self.value(code, *condition)?;
                let (yes, no) = (self.branch(*yes, to), self.branch(*no, to));
                Ok(Expr { kind: ExprKind::If(condition.into(), yes.into(), no.into()), ty, span })
            }
            ExprKind::Match(ports, arms) => self.matching(code, ports, arms, (expr.ty, span), to),
            ExprKind::Imperative(form) => match *form {
                Imperative::Labelled(label, body) => {
                    self.targets.insert(label, to.clone());
                    self.finish(code, body, to)
                }
                Imperative::Jump(label, value) => {
                    self.finish(code, value, &self.targets[&label].clone())
                }
                Imperative::WithSelf(receiver, body) => {
                    let pair = Destination { carried: vec![receiver], ..Destination::identity() };
                    self.finish(code, body, &pair)
                }
                form => {
                    self.region(code, Expr { kind: ExprKind::Imperative(form.into()), ..expr }, to)
                }
            },
            _ => self.region(code, expr, to),
        }
    }

    /// Writes the steps of `expr` that assign or jump, and gives what is left to evaluate.
    pub fn value(&mut self, code: &mut Code, mut expr: Expr) -> Result<Expr, Ended> {
        if !is_imperative(&mut expr) {
            self.rename(&mut expr);
            return Ok(expr);
        }
        if is_control(&expr) {
            return self.rejoin(code, expr);
        }
        if let ExprKind::Block(statements, value) = expr.kind {
            self.statements(code, statements)?;
            return self.value(code, *value);
        }
        if let ExprKind::Imperative(form) = &mut expr.kind
            && let Imperative::Assign(variable, value) = &mut **form
        {
            let value = self.value(code, self.take(value))?;
            match value.kind {
                ExprKind::Variable(same, ref types) if types.is_empty() => {
                    self.set_version(*variable, same)
                }
                _ => {
                    let version = self.next_version(*variable);
                    code.push(Statement::bind(self.binder(version), value));
                }
            }
            return Ok(self.unit(expr.span));
        }
        if let ExprKind::Imperative(form) = &expr.kind
            && let Imperative::GiveUp(resume, state) = &**form
        {
            let rest = self.function_type(Vec::new(), self.answer);
            let rest = Expr { ty: rest, ..self.unit(expr.span) };
            code.pass_the_rest_to(self.give_up(
                *resume,
                self.latest(state, expr.span),
                rest,
                self.answer,
            ));
            self.is_in_closure = true;
            return Ok(self.unit(expr.span));
        }
        let (mut inline, mut apart) = (Vec::new(), Vec::new());
        each_part(&mut expr, &mut |part, how| match how {
            Part::Inline => inline.push(part),
            Part::Apart => apart.push(part),
        });
        self.operands(code, inline)?;
        apart.into_iter().each(|part| self.apart(part));
        Ok(expr)
    }

    /// Keeps the order of evaluation: an operand before one that writes steps is a step too.
    pub fn operands(&mut self, code: &mut Code, mut operands: Vec<&mut Expr>) -> Result<(), Ended> {
        let last = operands.iter_mut().rposition(|operand| is_imperative(operand)).unwrap_or(0);
        for (place, operand) in operands.into_iter().enumerate() {
            let value = self.value(code, self.take(operand))?;
            *operand = if place < last { self.name(code, value) } else { value };
        }
        Ok(())
    }

    fn statements(&mut self, code: &mut Code, statements: Vec<Statement>) -> Result<(), Ended> {
        for statement in statements {
            match statement {
                Statement::Discard(expr) => {
                    let value = self.value(code, expr)?;
                    code.discard(value);
                }
                Statement::Bind(mut binding) => {
                    let mut parts = Vec::new();
                    each_part_of_binding(&mut binding, &mut |part, how| parts.push((part, how)));
                    for (part, how) in parts {
                        match how {
                            Part::Inline => *part = self.value(code, self.take(part))?,
                            Part::Apart => self.apart(part),
                        }
                    }
                    code.push(Statement::Bind(binding));
                }
            }
        }
        Ok(())
    }

    /// Brings the ways through `expr` together again, with the variables that any of them assigns.
    fn rejoin(&mut self, code: &mut Code, mut expr: Expr) -> Result<Expr, Ended> {
        let (ty, span) = (expr.ty, expr.span);
        let Escapes { assigned, jumps, gives_up } = Escapes::of(&mut expr);
        let mut to = Destination {
            carried: assigned,
            takes_value: ty != self.unit,
            ..Destination::identity()
        };
        if jumps.is_empty() && !gives_up {
            return Ok(self.unpack(code, &to, ty, span, |this| this.branch(expr, &to)));
        }
        let join = self.function_type(self.arriving_types(&to, ty), self.answer);
        let join = self.new_variable("rest", join, span);
        self.variables[join].kind = VariableKind::JoinPoint;
        to.route = Route::Call(join);
        let body = self.branch(expr, &to);
        if !self.reached.contains(&join) {
            return Err(Ended(body.into()));
        }
        let (params, value) = self.receive(&to, ty, span);
        code.join(self.binder(join), params, body);
        self.is_in_closure |= self.variables[join].kind != VariableKind::JoinPoint;
        Ok(value)
    }

    /// `let (carried.., value) = ..;`, where `translate` writes the right side for the answer `at`.
    pub fn unpack(
        &mut self,
        code: &mut Code,
        at: &Destination,
        ty: TypeId,
        span: Span,
        translate: impl FnOnce(&mut Self) -> Expr,
    ) -> Expr {
        let answer = self.bundle_type(self.arriving_types(at, ty));
        let whole = self.answering(answer, translate);
        if at.carried.is_empty() {
            return whole;
        }
        let (parts, value) = self.receive(at, ty, span);
        code.push(Statement::bind(self.bundle_pattern(parts, span), whole));
        value
    }
}
