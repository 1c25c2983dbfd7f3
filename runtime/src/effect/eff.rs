//! [`Eff`], the result of code that may be suspended. With `pure` and `bind` it is a free monad.
//!
//! Requests also serve as a trampoline. Rust does not promise tail calls, so a long chain of them
//! returns a request to make the next call, which frees the chain's frames. The nearest caller that
//! needs the value *settles* the `Eff`: it makes such calls until a value or a real operation comes.

use super::Cx;
use super::continuation::{Continuation, Frames, ONLY_RUNS};
use super::flavour::memory::{Erased, Func, Portable, Unique};
use super::scopes::{Passed, Scope};
use std::marker::PhantomData;

/// A computation that has run as far as it can: to its value, or to an operation that needs the
/// continuation.
///
/// [`Eff::pure`], [`Eff::bind`] and [`Cx::perform`] build one, and [`Handler`](crate::Handler)
/// takes it apart. An operation whose clause only resumes never suspends: it runs in place.
///
/// ```
/// # use elab_runtime::{Cx, Eff};
/// let cx = Cx::empty();
/// assert_eq!(Eff::pure(20).bind(cx, |_, n| Eff::pure(n + 1)).value(cx), 21);
/// ```
#[must_use]
pub enum Eff<T> {
    /// The value.
    Pure(T),
    /// An operation on its way to its handler, with the continuation so far.
    Suspended(Suspension<T>),
}

/// The suspended operation of an [`Eff`], with a continuation that ends in a `T`.
///
/// ```
/// # use elab_runtime::Eff;
/// assert!(!matches!(Eff::pure(1), Eff::Suspended(_)));
/// ```
#[must_use]
pub struct Suspension<T>(Unique<Request>, PhantomData<fn() -> T>);

type TailCall = Box<dyn FnOnce(Cx<'_>) -> Eff<Erased>>;

/// A suspended operation, or a tail call, on its way out through its callers.
pub(super) struct Request {
    /// The address of the evidence of the handler that is to receive it, or [`TAIL_CALL`].
    pub(super) target: usize,
    /// The closure that the handler is to run, or the [`TailCall`].
    pub(super) action: Erased,
    /// The continuation so far. Absent if the clause never resumes, so that callers add no frames.
    pub(super) frames: Option<Frames>,
    pub(super) passed: Passed,
}

impl Request {
    /// Its action and its continuation, now that it has arrived.
    #[inline(always)]
    pub(super) fn open(mut self) -> (Erased, Continuation) {
        (self.action, self.frames.map(|frames| self.passed.seal(frames)).unwrap_or_default())
    }
}

/// The target of a tail call, which is for the nearest caller that waits for a value.
const TAIL_CALL: usize = 0;

impl<T: 'static> Eff<T> {
    /// The computation that does nothing and gives `value`.
    ///
    /// ```
    /// # use elab_runtime::*;
    /// assert!(matches!(Eff::pure(1), Eff::Pure(1)));
    /// ```
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pure(value: T) -> Self {
        Self::Pure(value)
    }

    /// This computation, then `rest` with its value. `rest` gets the handlers that are in scope
    /// when it runs, and is cloned if it runs more than once.
    ///
    /// ```
    /// # use elab_runtime::*;
    /// let doubled = Eff::pure(21).bind(Cx::empty(), |_, n| Eff::pure(2 * n));
    /// assert_eq!(doubled.value(Cx::empty()), 42);
    /// ```
    #[inline]
    pub fn bind<U: 'static>(
        self,
        cx: Cx<'_>,
        rest: impl FnOnce(Cx<'_>, T) -> Eff<U> + Clone + Portable + 'static,
    ) -> Eff<U> {
        match self.settle(cx) {
            Self::Pure(value) => cx.tail(move |cx| rest(cx, value)),
            Self::Suspended(suspension) => suspension.then(rest, |cx, rest, value| rest(cx, value)),
        }
    }

    /// The value of a computation whose operations are all handled.
    ///
    /// ```
    /// # use elab_runtime::*;
    /// assert_eq!(Eff::pure("done").value(Cx::empty()), "done");
    /// ```
    ///
    /// # Panics
    /// If it waits for a handler in `cx`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn value(self, cx: Cx<'_>) -> T {
        match self.settle(cx) {
            Self::Pure(value) => value,
            Self::Suspended(suspension) => suspension.abandon(),
        }
    }

    /// Makes the pending tail calls, so that what is left is a value or a real operation.
    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn settle(self, cx: Cx<'_>) -> Self {
        match self {
            Self::Suspended(suspension) if suspension.0.target == TAIL_CALL => {
                make_tail_calls(suspension.cast(), cx).restore()
            }
            // Moving the parts, and not the whole, keeps them in registers.
            Self::Suspended(suspension) => Self::Suspended(suspension),
            Self::Pure(value) => Self::Pure(value),
        }
    }

    #[inline(always)]
    pub(super) fn erase(self) -> Eff<Erased> {
        match self {
            Self::Pure(value) => Eff::Pure(Erased::new(value)),
            Self::Suspended(suspension) => suspension.pass(),
        }
    }

    #[cold]
    #[inline(never)]
    pub(super) fn tail_call(call: impl FnOnce(Cx<'_>) -> Self + 'static) -> Self {
        let call: TailCall = Box::new(move |cx| call(cx).erase());
        Self::request(TAIL_CALL, Erased::new(call), None)
    }

    #[inline(always)]
    pub(super) fn request(target: usize, action: Erased, frames: Option<Frames>) -> Self {
        let request = Request { target, action, frames, passed: Passed::default() };
        Self::Suspended(Suspension(Unique::new(request), PhantomData))
    }
}

impl Eff<Erased> {
    #[inline(always)]
    pub(super) fn restore<T: 'static>(self) -> Eff<T> {
        match self {
            Self::Pure(value) => Eff::Pure(value.take()),
            Self::Suspended(suspension) => suspension.pass(),
        }
    }

    #[inline(always)]
    pub(super) fn settle_erased(self, cx: Cx<'_>) -> Self {
        match self {
            Self::Suspended(suspension) if suspension.0.target == TAIL_CALL => {
                match make_tail_calls(suspension, cx) {
                    Self::Suspended(suspension) => Self::Suspended(suspension),
                    Self::Pure(value) => Self::Pure(value),
                }
            }
            Self::Suspended(suspension) => Self::Suspended(suspension),
            Self::Pure(value) => Self::Pure(value),
        }
    }
}

#[cold]
#[inline(never)]
fn make_tail_calls(mut pending: Suspension<Erased>, cx: Cx<'_>) -> Eff<Erased> {
    loop {
        match pending.0.take().action.take::<TailCall>()(cx.inner()) {
            Eff::Suspended(next) if next.0.target == TAIL_CALL => pending = next,
            settled => return settled,
        }
    }
}

impl<T: 'static> Suspension<T> {
    /// Adds a frame for the rest of the caller's work. `live` holds the variables that `rest` needs.
    #[doc(hidden)]
    #[inline(never)]
    pub fn then<C: Clone + Portable + 'static, U: 'static>(
        mut self,
        live: C,
        rest: impl Fn(Cx<'_>, C, T) -> Eff<U> + Copy + Portable + 'static,
    ) -> Eff<U> {
        if let Some(frames) = &mut self.0.frames {
            frames.push(live, move |cx, live, value: Erased| rest(cx, live, value.take()).erase());
        }
        self.pass()
    }

    /// [`Self::then`], where all that remains is to call `rest`.
    ///
    /// If `rest` is the continuation that a port has captured, its frames are appended as they are.
    /// Wrapping them would add a layer each time a request is stopped at a port and performed again.
    #[doc(hidden)]
    #[inline(never)]
    pub fn then_call<U: 'static>(mut self, rest: Func<(T,), U>) -> Eff<U> {
        match &mut self.0.frames {
            Some(frames) if rest.tag() == ONLY_RUNS => frames.extend(rest.captures()),
            _ => return self.then(rest, |cx, rest, value| rest.tail_call(cx, (value,))),
        }
        self.pass()
    }

    /// Passes the request through a caller without adding a frame, as when it will not be resumed.
    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pass<U>(self) -> Eff<U> {
        Eff::Suspended(self.cast())
    }

    /// Passes the request out of a `handle`, `elab` or `lift` that it is not for. The frames so far
    /// become a single frame, which calls `restore` to set that scope up again around them.
    #[inline]
    pub(super) fn enclose<C: Clone + Portable + 'static, U: 'static>(
        mut self,
        scope: C,
        restore: impl Fn(Cx<'_>, C, Continuation, Erased) -> Eff<Erased> + Copy + Portable + 'static,
    ) -> Eff<U> {
        if let Request { frames: Some(frames), passed, .. } = &mut *self.0 {
            let inside = passed.seal(std::mem::take(frames));
            frames.push_scope(scope, inside, restore);
        }
        self.pass()
    }

    /// Counts a scope that the request is leaving, and says whether to do so by [`Self::leave`].
    #[inline(always)]
    pub(super) fn has_passed_many(&mut self) -> bool {
        self.0.passed.are_many()
    }

    /// [`Self::enclose`] for a deep continuation, of which only some frames may need the scope.
    pub(super) fn leave<U>(mut self, scope: &Scope<'_>) -> Eff<U> {
        if let Request { frames: Some(frames), passed, .. } = &mut *self.0 {
            passed.leave(std::mem::take(frames), scope);
        }
        self.pass()
    }

    #[inline(always)]
    pub(super) fn request(&mut self) -> &mut Request {
        &mut self.0
    }

    #[inline(always)]
    pub(super) fn into_request(self) -> Request {
        self.0.take()
    }

    #[inline(always)]
    fn cast<U>(self) -> Suspension<U> {
        Suspension(self.0, PhantomData)
    }

    #[cold]
    #[inline(never)]
    fn abandon(self) -> ! {
        panic!("the computation is suspended: bind it, or return it to its handler")
    }
}
