//! Whether code may still come to name a continuation, and whether it may be abandoned first.

use crate::desugar::escapes::{Part, each_part};
use crate::index::{Map, Set};
use crate::typed::*;

pub struct Liveness {
    pub variable: VarId,
    /// Whether the variable is live after each label that has been met.
    pub labels: Map<VarId, bool>,
}

pub fn any_inside(expr: &Expr, test: impl Fn(&ExprKind) -> bool) -> bool {
    let mut found = false;
    expr.each_descendant(&mut |inner| found = found || test(&inner.kind));
    found
}

impl Liveness {
    pub fn is_named_in(&self, expr: &Expr) -> bool {
        any_inside(expr, |kind| matches!(kind, ExprKind::Variable(it, _) if *it == self.variable))
    }

    /// Whether it is live before `expr`, given whether it is live `after`.
    pub fn before(&mut self, expr: &mut Expr, after: bool) -> bool {
        match &mut expr.kind {
            ExprKind::Variable(variable, _) => return after || *variable == self.variable,
            ExprKind::If(condition, yes, no) => {
                let branches = self.before(yes, after) | self.before(no, after);
                return self.before(condition, branches);
            }
            ExprKind::Match(ports, arms) => {
                let arms = self.before_arms(arms, after);
                return ports
                    .iter_mut()
                    .rfold(arms, |after, port| self.before(&mut port.value, after));
            }
            ExprKind::Imperative(form) => match &mut **form {
                Imperative::Labelled(label, _) => _ = self.labels.insert(*label, after),
                Imperative::Jump(label, value) => {
                    return self.before(value, self.labels.get(label) == Some(&true));
                }
                Imperative::Loop(body) => return self.before(body, false),
                Imperative::Each(each) => {
                    return after
                        | self.before(&mut each.body, after)
                        | self.is_named_in(&each.generator);
                }
                _ => {}
            },
            _ => {}
        }
        let mut parts = Vec::new();
        each_part(expr, &mut |part, how| parts.push((part, how)));
        parts.into_iter().rfold(after, |after, (part, how)| match how {
            Part::Inline => self.before(part, after),
            Part::Apart => after || self.is_named_in(part),
        })
    }

    /// Whether it is live where these arms are about to be tried.
    pub fn before_arms(&mut self, arms: &mut [Arm], after: bool) -> bool {
        arms.iter_mut().rfold(false, |later, arm| {
            let next = later | self.before(&mut arm.body, after);
            arm.guard.as_mut().map_or(next, |guard| self.before(guard, next))
        })
    }
}

/// The top-level functions whose types say that they perform nothing, whatever they are given.
pub fn pure_functions(program: &Program) -> Set<VarId> {
    let is_pure = |variable: &VarId| match &program.types[program.variables[*variable].ty] {
        Type::Function { params, row, .. } => {
            let holds_code = |&ty: &TypeId| row.tail.is_some() && has_row(program, ty);
            row.labels.is_empty() && !params.iter().any(holds_code)
        }
        _ => false,
    };
    program.bindings.iter().flat_map(Binding::variables).filter(is_pure).collect()
}

fn has_row(program: &Program, ty: TypeId) -> bool {
    match &program.types[ty] {
        Type::Builtin(_, parts) | Type::Tuple(parts) => {
            parts.iter().any(|&it| has_row(program, it))
        }
        Type::Data(_, arguments) => arguments.iter().any(|argument| match argument {
            Argument::Type(ty) => has_row(program, *ty),
            Argument::Row(_) => true,
        }),
        Type::Function { .. } | Type::Handler { .. } | Type::Elaboration { .. } => true,
        Type::Extern(_) | Type::Param(_) => false,
    }
}

/// Whether an expression of this form may perform an operation, once it has its operands.
pub fn performs_itself(kind: &ExprKind, pure: &Set<VarId>) -> bool {
    match kind {
        ExprKind::Call(callee, _) => match &callee.kind {
            ExprKind::Constructor(..) | ExprKind::Extern(..) => false,
            ExprKind::Variable(function, _) => !pure.contains(function),
            _ => true,
        },
        ExprKind::Argument(_) | ExprKind::CallByName(..) | ExprKind::Handle(..) => true,
        ExprKind::Match(ports, _) => ports.iter().any(|port| !port.handled.is_empty()),
        ExprKind::Imperative(form) => matches!(**form, Imperative::Each(_) | Imperative::Defer(..)),
        ExprKind::Unwinding(..) => true,
        _ => false,
    }
}

pub fn may_perform(expr: &mut Expr, pure: &Set<VarId>) -> bool {
    let mut found = performs_itself(&expr.kind, pure);
    each_part(expr, &mut |part, how| {
        found = found || how == Part::Inline && may_perform(part, pure)
    });
    found
}
