//! What desugaring leaves of `defer`: see [`desugar`](crate::desugar).

use super::{EffectId, Expr, ExprKind, TypeId};
use crate::index::Set;
use crate::source::Span;

/// The run-time error for an unwinding that does not find the handler which began it.
pub const STRAY_UNWINDING: &str =
    "a continuation was stored while it was unwound, and is resumed away from its handler";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    /// Of a function expression without parameters: calls it, and gives `Ok` of its value, or `Err`
    /// of an unwinding that comes out of it.
    Attempt,
    /// Of an unwinding: goes on with it.
    Unwind,
    /// Of a clause's `resume`, its handler's parameters, and the rest of the clause as a function:
    /// unwinds the continuation, and then runs that function in the place of the `handle`.
    GiveUp,
}

impl Primitive {
    pub fn of(self, operands: Vec<Expr>, ty: TypeId, span: Span) -> Expr {
        Expr { kind: ExprKind::Unwinding(self, operands), ty, span }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Attempt => "attempt",
            Self::Unwind => "unwind",
            Self::GiveUp => "give_up",
        }
    }
}

/// What only a program with a `defer` has.
#[derive(Clone, Debug)]
pub struct Unwinding {
    /// The type of an unwinding that an attempt has stopped.
    pub ty: TypeId,
    /// Its one operation takes an unwinding.
    pub effect: EffectId,
    /// The operations that some clause or arm may give up, each by its place in its effect.
    pub operations: Set<(EffectId, usize)>,
    /// The effects that some `lift` names.
    pub lifted: Set<EffectId>,
}
