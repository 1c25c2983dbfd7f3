//! Expressions whose value is thrown away: statements, and the bodies of loops.
//!
//! Such an `if` or `match` has the type `()`, and each of its branches is discarded in turn. Their
//! types are still unified where they can be, since one may be all that determines another.

use crate::infer::Checker;
use crate::infer::draft::{Expr, NodeId, Statement};
use crate::infer::effects::perform::Ambient;
use crate::infer::expressions::build::unit;
use crate::infer::types::store::{Head, UNIT};
use crate::infer::types::want::Want;
use crate::syntax::{self, Block, ExprKind};

/// Whether its value is that of one of its parts.
pub fn has_branches(expr: &syntax::Expr) -> bool {
    matches!(
        expr.kind,
        ExprKind::Parenthesised(_)
            | ExprKind::Block(Block { value: Some(_), .. })
            | ExprKind::If { alternative: Some(_), .. }
            | ExprKind::Match(..)
    )
}

impl Checker<'_> {
    pub fn want_nothing(&mut self) -> Want {
        Want { discarded: Some(self.store.fresh()), ..Want::from(UNIT) }
    }

    pub fn discard(&mut self, expr: &syntax::Expr, at: Ambient) -> Statement {
        Statement::Discard(match has_branches(expr) {
            true => {
                let want = self.want_nothing();
                self.expr(expr, want, at)
            }
            false => self.thrown_away(expr, at),
        })
    }

    /// One branch of a discarded expression, where the others are of type `shared` if they can be.
    pub fn discarded_branch(&mut self, expr: &syntax::Expr, shared: NodeId, at: Ambient) -> Expr {
        let value = self.thrown_away(expr, at);
        self.store.unify(shared, value.ty).ok();
        if self.is_unit(value.ty) {
            return value;
        }
        let span = value.span;
        Expr::block(vec![Statement::Discard(value)], unit(span))
    }

    pub fn is_unit(&self, ty: NodeId) -> bool {
        self.store.head(ty) == Some(Head::Tuple) && self.store.parts(ty).is_empty()
    }

    fn thrown_away(&mut self, expr: &syntax::Expr, at: Ambient) -> Expr {
        let steps = self.flow.steps;
        let (value, may_perform) = self.watching_effects(|this| this.infer(expr, at));
        let has_value = self.store.head(value.ty).is_some() && !self.is_unit(value.ty);
        if has_value && !may_perform && self.flow.steps == steps {
            self.warn_of_unused_value(expr);
        }
        value
    }
}
