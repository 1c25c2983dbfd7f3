//! Evidence: the handlers, elaborations and lifts in scope, as a linked list on the Rust stack.
//!
//! Entering a scope puts an [`Evidence`] in a local variable, which points to the one outside it. A
//! [`Cx`] points to the innermost. Each evidence has the handler's data, and one [`Entry`] for each
//! operation that it handles:
//!
//! ```text
//! Cx -> Evidence { entries: [get, put], data } -> Evidence { entries: [throw], data } -> none
//! ```
//!
//! The list mixes handlers of all types, so the types of the data and of the clauses are erased.
//! Checked downcasts would cost two tests on every operation. Instead, two facts make the casts safe:
//! an entry is found by the address of its operation, which fixes the types of arguments and result,
//! and [`Evidence::new`] accepts only entries that were made for the type of its data.
#![allow(unsafe_code)]

use super::operation::Identity;
use super::scopes::Scope;
use super::search::{Found, Shortcut, find, find_nearest};
use super::{Eff, Effect, Op, PlainOp, Suspension};
use crate::memory::stack;
use std::any::Any;
use std::cell::Cell;
use std::marker::PhantomData;
use std::ptr;

/// How many tail calls may stand on the stack before they are unwound.
const TAIL_CALLS: usize = 48;

/// The handlers in scope.
///
/// ```
#[doc = counter_example!()]
/// fn two_ticks(cx: Cx<'_>) -> Eff<i64> {
///     cx.perform(&TICK, ()).bind(cx, |cx, _| cx.perform(&TICK, ()))
/// }
///
/// let (cx, body) = (Cx::empty(), Func::new(|cx, ()| two_ticks(cx)));
/// assert_eq!(Handler::new(Counter, 0).handle(cx, body).value(cx), 1);
/// ```
#[derive(Clone, Copy)]
pub struct Cx<'a> {
    nearest: Option<&'a Evidence<'a>>,
    tail_calls_left: usize,
}

/// One scope. The fields that every operation reads come first, so that they share a cache line.
#[repr(C)]
pub(crate) struct Evidence<'a> {
    pub(super) outer: Option<&'a Evidence<'a>>,
    /// Made for the type that `data` points to.
    pub(super) entries: &'a [Entry<()>],
    data: *const (),
    pub(super) role: Role<'a>,
    pub(super) shortcut: Cell<Shortcut>,
}

pub(crate) enum Role<'a> {
    /// Holds the cell with the handler's parameters.
    Handler(&'a dyn Any),
    Elaboration(&'a super::Elaboration),
    Lift(&'static Effect),
}

/// The clause for one operation, in evidence whose data is a `D`.
#[repr(C)]
pub(crate) struct Entry<D> {
    pub(super) operation: &'static Identity,
    /// A [`Code`] for the operation's types, with those types erased.
    code: fn(),
    data: PhantomData<fn(&D) -> &D>,
}

type Code<A, R> = unsafe fn(&Evidence<'_>, Cx<'_>, A) -> R;

/// What a clause is told when its operation reaches it.
pub(crate) struct Reached<'a, D> {
    pub(crate) data: &'a D,
    pub(crate) evidence: &'a Evidence<'a>,
    pub(crate) caller: Cx<'a>,
}

impl<D> Entry<D> {
    /// `code` captures nothing but values without a size, so it is not stored: [`call`] makes a copy
    /// out of nothing. That copy may be made at any time and on any thread, which is why `F` must be
    /// `Copy + Sync + 'static`. Even a value without a size can stand for a borrow.
    pub(crate) const fn new<A, R, F>(operation: &'static Op<A, R>, code: F) -> Self
    where
        F: Fn(Reached<'_, D>, A) -> Eff<R> + Copy + Sync + 'static,
    {
        Self::with::<true, A, Eff<R>, F>(&operation.0, code)
    }

    /// For an operation whose clauses cannot suspend, and so give no [`Eff`].
    pub(super) const fn plain<A, R, F>(operation: &'static PlainOp<A, R>, code: F) -> Self
    where
        F: Fn(Reached<'_, D>, A) -> R + Copy + Sync + 'static,
    {
        Self::with::<true, A, R, F>(operation, code)
    }

    /// For a clause that only calls the host. It needs no check of the stack, since the host's code
    /// may use the reserve, and checks again if it calls back into Elab.
    pub(super) const fn for_host<A, R, F>(operation: &'static Op<A, R>, code: F) -> Self
    where
        F: Fn(Reached<'_, D>, A) -> Eff<R> + Copy + Sync + 'static,
    {
        Self::with::<false, A, Eff<R>, F>(&operation.0, code)
    }

    const fn with<const CHECKS_STACK: bool, A, R, F>(
        operation: &'static PlainOp<A, R>,
        _: F,
    ) -> Self
    where
        F: Fn(Reached<'_, D>, A) -> R + Copy + Sync + 'static,
    {
        const { assert!(size_of::<F>() == 0, "a clause must not capture anything") };
        let code: Code<A, R> = call::<CHECKS_STACK, D, A, R, F>;
        // SAFETY: `Cx::call_clause` turns it back before the call.
        let code = unsafe { std::mem::transmute::<Code<A, R>, fn()>(code) };
        Self { operation: &operation.0, code, data: PhantomData }
    }
}

/// # Safety
/// The evidence holds a `D`, and an `F` was once given.
unsafe fn call<const CHECKS_STACK: bool, D, A, R, F>(
    evidence: &Evidence<'_>,
    caller: Cx<'_>,
    arguments: A,
) -> R
where
    F: Fn(Reached<'_, D>, A) -> R + Copy + Sync + 'static,
{
    // SAFETY: the caller promises the data. An `F` has no bytes, so this is a copy of the one given,
    // and its bounds allow a copy at any later time and on any thread.
    unsafe {
        if CHECKS_STACK && stack::stack_is_low() {
            return call_deeper(evidence, caller, arguments, call::<CHECKS_STACK, D, A, R, F>);
        }
        let code = *const { ptr::dangling::<F>() };
        code(Reached { data: &*evidence.data.cast::<D>(), evidence, caller }, arguments)
    }
}

/// # Safety
/// As for `code`.
#[cold]
#[inline(never)]
unsafe fn call_deeper<A, R>(
    evidence: &Evidence<'_>,
    caller: Cx<'_>,
    arguments: A,
    code: Code<A, R>,
) -> R {
    // SAFETY: the caller promises it.
    stack::deeper(move || unsafe { code(evidence, caller, arguments) })
}

/// A type that is laid out as an `Entry<Self::Data>`.
///
/// # Safety
/// It is `repr(transparent)` over that.
pub(crate) unsafe trait AsEntry {
    type Data;
}

// SAFETY: it is that type.
unsafe impl<D> AsEntry for Entry<D> {
    type Data = D;
}

// SAFETY: see its declaration.
unsafe impl<H: super::Handle> AsEntry for super::Clause<H> {
    type Data = super::handler::Installed<H>;
}

// SAFETY: see its declaration.
unsafe impl<E: super::Elaborate> AsEntry for super::HigherClause<E> {
    type Data = E;
}

impl<'a> Evidence<'a> {
    #[inline(always)]
    pub(crate) fn new<E: AsEntry>(
        outer: Cx<'a>,
        entries: &'a [E],
        data: &'a E::Data,
        role: Role<'a>,
    ) -> Self {
        // SAFETY: an `E` is an entry, and the layout of an entry does not depend on its data.
        let entries = unsafe { std::slice::from_raw_parts(entries.as_ptr().cast(), entries.len()) };
        Self {
            outer: outer.nearest,
            entries,
            data: ptr::from_ref(data).cast(),
            role,
            shortcut: Cell::default(),
        }
    }

    /// The scope that this evidence opens.
    #[inline(always)]
    pub(crate) fn inside(&'a self) -> Cx<'a> {
        Cx { nearest: Some(self), tail_calls_left: TAIL_CALLS }
    }

    #[inline(always)]
    pub(super) fn outside(&self) -> Cx<'a> {
        Cx { nearest: self.outer, tail_calls_left: TAIL_CALLS }
    }

    #[inline(always)]
    pub(super) fn address(&self) -> usize {
        ptr::from_ref(self).addr()
    }
}

impl<'a> Cx<'a> {
    /// No handlers.
    ///
    /// ```
    /// # use elab_runtime::*;
    /// assert_eq!(Eff::pure(1).value(Cx::empty()), 1);
    /// ```
    #[inline(always)]
    pub const fn empty() -> Self {
        Self { nearest: None, tail_calls_left: TAIL_CALLS }
    }

    /// Performs an operation.
    ///
    /// ```
    #[doc = counter_example!()]
    /// let (cx, body) = (Cx::empty(), Func::new(|cx, ()| cx.perform(&TICK, ())));
    /// assert_eq!(Handler::new(Counter, 7).handle(cx, body).value(cx), 7);
    /// ```
    ///
    /// # Panics
    /// If no handler in scope has a clause for it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn perform<A: 'static, R: 'static>(
        self,
        operation: &'static Op<A, R>,
        arguments: A,
    ) -> Eff<R> {
        self.perform_at(operation, arguments, "")
    }

    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn perform_at<A: 'static, R: 'static>(
        self,
        operation: &'static Op<A, R>,
        arguments: A,
        position: &'static str,
    ) -> Eff<R> {
        self.perform_plain(&operation.0, arguments, position)
    }

    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn perform_plain<A: 'static, R: 'static>(
        self,
        operation: &'static PlainOp<A, R>,
        arguments: A,
        position: &'static str,
    ) -> R {
        match find_nearest(self.nearest, &operation.0) {
            // SAFETY: it was found for this operation.
            Some(found) => unsafe { self.call_clause(found, arguments) },
            None => self.perform_further_out(operation, arguments, position),
        }
    }

    #[inline(never)]
    fn perform_further_out<A, R>(
        self,
        operation: &'static PlainOp<A, R>,
        arguments: A,
        position: &'static str,
    ) -> R {
        // SAFETY: it was found for this operation.
        unsafe { self.call_clause(find(self.nearest, &operation.0, position), arguments) }
    }

    /// # Safety
    /// The entry is for a `PlainOp<A, R>`.
    #[inline(always)]
    unsafe fn call_clause<A, R>(self, (evidence, entry): Found<'_>, arguments: A) -> R {
        // SAFETY: the entry was made for the operation at this address, whose types are `A` and
        // `R`, and the evidence holds the data that its entries were made for.
        unsafe { std::mem::transmute::<fn(), Code<A, R>>(entry.code)(evidence, self, arguments) }
    }

    /// The evidence in scope, nearest first.
    pub(super) fn evidence(self) -> impl Iterator<Item = &'a Evidence<'a>> {
        std::iter::successors(self.nearest, |evidence| evidence.outer)
    }

    /// The same handlers, for a call that is not a tail call: it starts a new chain of tail calls.
    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn inner(self) -> Self {
        Self { tail_calls_left: TAIL_CALLS, ..self }
    }

    /// Makes a tail call as a plain call. After [`TAIL_CALLS`] in a row, it returns the call as a
    /// request instead, which frees their frames on its way to the caller that will make it.
    #[inline(always)]
    pub(crate) fn tail<T: 'static>(self, call: impl FnOnce(Cx<'_>) -> Eff<T> + 'static) -> Eff<T> {
        match self.tail_calls_left.checked_sub(1) {
            Some(tail_calls_left) => call(Self { tail_calls_left, ..self }),
            None => Eff::tail_call(call),
        }
    }

    /// Runs `body` so that its operations of `effect` skip one handler.
    #[doc(hidden)]
    pub fn lift<T: 'static>(
        self,
        effect: &'static Effect,
        body: impl FnOnce(Cx<'_>) -> Eff<T>,
    ) -> Eff<T> {
        let evidence = Evidence::new::<Entry<()>>(self, &[], &(), Role::Lift(effect));
        let inside = evidence.inside();
        match crate::memory::stack::enter(|| body(inside).settle(inside)) {
            Eff::Suspended(suspension) => leave_lift(effect, suspension),
            finished => finished,
        }
    }
}

fn leave_lift<T: 'static>(effect: &'static Effect, mut suspension: Suspension<T>) -> Eff<T> {
    if !suspension.has_passed_many() {
        return suspension.enclose(effect, lift_again);
    }
    suspension.leave(&Scope {
        effects: &[effect],
        hides: false,
        is_divisible: true,
        wrap: &|frames, part, _| frames.push_scope(effect, part, lift_again),
    })
}

fn lift_again(
    cx: Cx<'_>,
    effect: &'static Effect,
    inside: super::continuation::Continuation,
    value: super::flavour::memory::Erased,
) -> Eff<super::flavour::memory::Erased> {
    cx.lift(effect, |cx| inside.run(cx, value))
}
