//! The forms that assign and jump. The checker makes them, and [`desugar`](crate::desugar) removes
//! them before anything else sees the program.

use super::{Expr, ExprKind, Label, Pattern, TypeId, VarId};
use crate::source::Span;

/// A label that a jump names is a variable of the type that the jump carries. Nothing binds it.
#[derive(Clone, Debug)]
pub enum Imperative<T = TypeId> {
    /// Gives a whole variable a new value. A field or an item is assigned by rebuilding the whole.
    Assign(VarId, Expr<T>),
    /// An expression that a jump to the label ends. One stands around a loop for `break`, around the
    /// loop's body for `continue`, and around the body of a function for `return`.
    Labelled(VarId, Expr<T>),
    Jump(VarId, Expr<T>),
    /// Repeats its body until a jump leaves it.
    Loop(Expr<T>),
    Each(Each<T>),
    /// The whole body of a method that takes `&mut self`. It gives the pair of `self`, as that is at
    /// the end, and the body's value.
    WithSelf(VarId, Expr<T>),
    /// The cleanup, and the rest of its block.
    Defer(Expr<T>, Expr<T>),
    /// Gives up this `resume`, of a handler with these parameters. The rest of the clause runs after
    /// the unwinding.
    GiveUp(VarId, Vec<VarId>),
}

/// `for item in generator { body }`
#[derive(Clone, Debug)]
pub struct Each<T = TypeId> {
    /// `Yield`, at the type of the items.
    pub label: Label<T>,
    pub item: Pattern<T>,
    pub generator: Expr<T>,
    pub body: Expr<T>,
}

impl<T> Imperative<T> {
    pub fn at(self, ty: T, span: Span) -> Expr<T> {
        Expr { kind: ExprKind::Imperative(Box::new(self)), ty, span }
    }
}
