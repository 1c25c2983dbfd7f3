//! Effects and operations. Each is a `static`, and is told from the others by its address.

use super::Eff;
use std::any::TypeId;
use std::marker::PhantomData;

/// An effect. It is told from others by its address, so declare it as a `static`.
///
/// ```
/// # use elab_runtime::*;
/// static COUNT: Effect = Effect::new("Count");
/// ```
pub struct Effect(
    #[expect(dead_code, reason = "it gives the effect a size, and so an address")] &'static str,
);

impl Effect {
    /// An effect with this name.
    ///
    /// ```
    /// # use elab_runtime::*;
    /// static COUNT: Effect = Effect::new("Count");
    /// ```
    pub const fn new(name: &'static str) -> Self {
        Self(name)
    }
}

/// An operation from the tuple of arguments `A` to the result `R`. Declare it as a `static`.
///
/// ```
/// # use elab_runtime::*;
/// static COUNT: Effect = Effect::new("Count");
/// static ADD: Op<(i64, i64), i64> = Op::new(&COUNT, "add");
/// ```
pub struct Op<A, R>(pub(super) PlainOp<A, Eff<R>>);

impl<A: 'static, R: 'static> Op<A, R> {
    /// An operation of `effect`.
    ///
    /// ```
    /// # use elab_runtime::*;
    /// static COUNT: Effect = Effect::new("Count");
    /// static ADD: Op<(i64, i64), i64> = Op::new(&COUNT, "add");
    /// ```
    pub const fn new(effect: &'static Effect, name: &'static str) -> Self {
        Self(PlainOp::new(effect, name))
    }
}

/// An operation whose clauses give an `R` as it is, since none of them can suspend.
pub struct PlainOp<A, R>(pub(super) Identity, Invariant<(A, R)>);

type Invariant<T> = PhantomData<fn(T) -> T>;

impl<A: 'static, R: 'static> PlainOp<A, R> {
    /// An operation of `effect`.
    pub const fn new(effect: &'static Effect, name: &'static str) -> Self {
        Self(Identity { effect, name, types: TypeId::of::<(A, R)>() }, PhantomData)
    }
}

pub(super) struct Identity {
    pub(super) effect: &'static Effect,
    pub(super) name: &'static str,
    #[expect(
        dead_code,
        reason = "it keeps equal constants of different types at different addresses"
    )]
    types: TypeId,
}
