//! The type that is wanted of an expression.

use super::store::ERROR;
use crate::infer::Checker;
use crate::infer::draft::{Expr, NodeId};
use crate::source::Span;

/// The type that an expression must have.
#[derive(Clone, Copy)]
pub struct Want {
    pub ty: NodeId,
    /// The place that wants it, and what to say there.
    pub reason: Option<(Span, &'static str)>,
    /// Set if the value is thrown away. Then `ty` is `()`, and this is the type that its branches
    /// share if they can.
    pub discarded: Option<NodeId>,
}

impl From<NodeId> for Want {
    fn from(ty: NodeId) -> Self {
        Self { ty, reason: None, discarded: None }
    }
}

impl Want {
    pub fn annotated(ty: NodeId, annotation: Span) -> Self {
        Self::from(ty).because(annotation, "expected because of this annotation")
    }

    pub fn because(self, span: Span, reason: &'static str) -> Self {
        Self { reason: Some((span, reason)), ..self }
    }
}

impl Checker<'_> {
    /// Unifies the type that was `found` at `span` with the one that is wanted, or reports why not.
    pub fn expect(&mut self, found: NodeId, want: Want, span: Span) {
        self.expect_at(found, want, span, None);
    }

    /// As [`Self::expect`], for the type of an expression, which an error may then offer to edit.
    pub fn expect_of(&mut self, value: &Expr, found: NodeId, want: Want) {
        self.expect_at(found, want, value.span, Some(value));
    }

    fn expect_at(&mut self, found: NodeId, want: Want, span: Span, value: Option<&Expr>) {
        let Err(fault) = self.store.unify(want.ty, found) else { return };
        self.report_mismatch(fault, found, want, span, value);
        // What is still unknown on either side would only lead to further errors.
        self.store.unify(ERROR, found).ok();
        if self.store.flexible(want.ty).is_some() {
            self.store.unify(ERROR, want.ty).ok();
        }
    }
}
