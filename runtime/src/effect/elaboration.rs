//! Elaborations, which give a meaning to operations that take computations, such as `catch!`.
//!
//! An elaboration stands in the evidence as a handler does. But its clause replaces the operation where
//! that is called, so it runs under the caller's handlers, and never captures a continuation. The
//! computations that the operation was given run under the same elaboration again.

use super::continuation::Continuation;
use super::evidence::{Entry, Evidence, Reached, Role};
use super::flavour::memory::{Erased, Func, Portable, Shared};
use super::scopes::{Scope, Scoping};
use super::{Cx, Eff, Effect, Op, Suspension};
use std::any::{Any, TypeId};
use std::fmt;

/// The clauses of an elaboration. The implementing type holds what they capture.
pub trait Elaborate: Clone + Portable + 'static {
    /// The effect that it gives a meaning to.
    const EFFECT: &'static Effect;
    /// One for each operation of that effect.
    const CLAUSES: &'static [HigherClause<Self>];
    /// It is divisible unless the program has a `lift` of its effect.
    const SCOPING: Scoping = Scoping::Open;
}

/// The clause of an [`Elaborate`] for one operation.
#[repr(transparent)]
pub struct HigherClause<E: Elaborate>(Entry<E>);

impl<E: Elaborate> HigherClause<E> {
    /// `code` gets the elaboration itself, to run the arguments under.
    pub const fn new<A: 'static, R: 'static, F>(operation: &'static Op<A, R>, code: F) -> Self
    where
        F: Fn(Cx<'_>, E, Elaboration, A) -> Eff<R> + Copy + Sync + 'static,
    {
        Self(Entry::new(operation, move |at: Reached<'_, E>, arguments| {
            let Role::Elaboration(elaboration) = at.evidence.role else {
                unreachable!("a clause has an elaboration")
            };
            let (captures, elaboration) = (at.data.clone(), elaboration.clone());
            at.caller.tail(move |cx| code(cx, captures, elaboration, arguments))
        }))
    }
}

trait Clauses: Any + Portable {
    fn evidence<'a>(&'a self, outer: Cx<'a>, whole: &'a Elaboration) -> Evidence<'a>;

    fn effect(&self) -> &'static Effect;

    fn scoping(&self) -> Scoping;

    /// Its type, if it captures nothing. Two such elaborations of one type are the same.
    fn constant(&self) -> Option<TypeId>;
}

impl<E: Elaborate> Clauses for E {
    fn evidence<'a>(&'a self, outer: Cx<'a>, whole: &'a Elaboration) -> Evidence<'a> {
        Evidence::new(outer, E::CLAUSES, self, Role::Elaboration(whole))
    }

    fn effect(&self) -> &'static Effect {
        E::EFFECT
    }

    fn scoping(&self) -> Scoping {
        E::SCOPING
    }

    fn constant(&self) -> Option<TypeId> {
        (size_of::<E>() == 0).then(TypeId::of::<E>)
    }
}

/// An elaboration as a value.
#[derive(Clone)]
pub struct Elaboration(Shared<Box<dyn Clauses>>);

impl Elaboration {
    /// An elaboration with these clauses.
    pub fn new(clauses: impl Elaborate) -> Self {
        Self(Shared::new(Box::new(clauses)))
    }

    /// Runs `body` under this elaboration.
    #[inline]
    pub fn elab<T: 'static>(self, cx: Cx<'_>, body: Func<(), T>) -> Eff<T> {
        if self.is_on_top(cx) {
            body.tail_call(cx, ())
        } else {
            self.install(cx, |cx| body.call(cx, ()))
        }
    }

    /// An argument of a higher-order operation, as its clause gets it.
    #[inline]
    pub fn around<T: 'static>(&self, argument: Func<(), T>) -> Func<(), T> {
        Func::with((self.clone(), argument), |cx, (elaboration, argument), ()| {
            elaboration.elab(cx, argument)
        })
    }

    /// Whether this elaboration is in scope already, with no handler or `lift` nearer than it.
    /// Installing it again would then only take space. With a handler in between it is needed, since
    /// that handler could capture the body and resume it somewhere without the elaboration.
    fn is_on_top(&self, cx: Cx<'_>) -> bool {
        let mut on_top = cx.evidence().map_while(|evidence| match evidence.role {
            Role::Elaboration(elaboration) => Some(&elaboration.0),
            _ => None,
        });
        on_top.find(|other| std::ptr::eq(other.effect(), self.0.effect())).is_some_and(|other| {
            other.is_same(&self.0)
                || self.0.constant().is_some_and(|id| other.constant() == Some(id))
        })
    }

    fn install<T: 'static>(self, cx: Cx<'_>, body: impl FnOnce(Cx<'_>) -> Eff<T>) -> Eff<T> {
        let evidence = self.0.evidence(cx, &self);
        let inside = evidence.inside();
        match body(inside).settle(inside) {
            Eff::Suspended(suspension) => self.leave(suspension),
            finished => finished,
        }
    }

    fn leave<T: 'static>(self, mut suspension: Suspension<T>) -> Eff<T> {
        if !suspension.has_passed_many() || self.0.scoping() == Scoping::Open {
            return suspension.enclose(self, reinstall);
        }
        suspension.leave(&Scope {
            effects: &[self.0.effect()],
            hides: true,
            is_divisible: true,
            wrap: &|frames, part, _| frames.push_scope(self.clone(), part, reinstall),
        })
    }
}

fn reinstall(
    cx: Cx<'_>,
    elaboration: Elaboration,
    inside: Continuation,
    value: Erased,
) -> Eff<Erased> {
    elaboration.install(cx, |cx| inside.run(cx, value))
}

impl fmt::Debug for Elaboration {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("<elaboration>")
    }
}
