//! The code of a `defer`, and the places until which a value from Rust must live.

use super::Lowerer;
use crate::ir::{Atom, Builder, End, Op, Prim, Ty, Type};
use crate::typed::{BindingKind, Expr, ExprKind, Primitive, Statement};

/// Whether the statement after these is a cleanup, which desugaring puts straight after an attempt.
pub(super) fn is_cleanup(earlier: &[Statement]) -> bool {
    let Some(Statement::Bind(binding)) = earlier.last() else { return false };
    let BindingKind::Value(_, value) = &binding.kind else { return false };
    matches!(value.kind, ExprKind::Unwinding(Primitive::Attempt, _))
}

impl<'a> Lowerer<'a> {
    /// A cleanup is a function of its own, so that `unhandled` can tell what it performs.
    pub(super) fn cleanup(&mut self, code: &mut Builder, cleanup: &'a Expr) {
        let mut inside = Builder::default();
        self.discard(&mut inside, cleanup);
        let (name, provenance) =
            (format!("{}_cleanup", self.owner), self.inside_owner("a cleanup", cleanup.span));
        let body = inside.end(End::Return(Atom::Unit));
        let function = self.lift(&name, provenance, Vec::new(), Ty::UNIT, body);
        self.out.cleanups.push((function, cleanup.span));
        code.call(&mut self.out, function, &[]);
    }

    /// Evaluates an expression whose value is not used, such as `guard` in `let _ = guard;`.
    pub(super) fn discard(&mut self, code: &mut Builder, expr: &'a Expr) {
        let value = self.value(code, expr);
        let types = &self.out.types;
        // After a fault, a type may have endless parts.
        if matches!(expr.kind, ExprKind::Variable(..))
            && self.fault.is_none()
            && !self.typed.extern_types.is_empty()
            && !types
                .all_within(self.out.type_of(value), |it| !matches!(types.get(it), Type::Extern(_)))
        {
            self.keep(code, value);
        }
    }

    pub(super) fn keep(&mut self, code: &mut Builder, value: Atom) {
        code.bind(&mut self.out, Ty::UNIT, Op::Prim(Prim::Keep).of([value]));
    }
}
