//! The rest of a computation that has paused at a request.

use super::{Computation, Effects, Flavour, Step};
use crate::memory::Erased;
use std::fmt;

/// The rest of the [`Computation`] `C`, which waits for the result `R` of an operation.
///
/// Resume it, clone it to resume it several times, or drop it, which frees all that it holds.
///
/// ```
/// use elab::Step;
///
/// elab::elab! {
///     pub effect Coin { toss() Bool }
///     pub fn prize() { if toss() { 100 } else { 1 } }
/// }
///
/// let Step::Request(CoinRequest::Toss(rest)) = prize().step() else { panic!("it tosses") };
/// assert!(matches!(rest.clone().resume(true), Step::Done(100)));
/// assert!(matches!(rest.resume(false), Step::Done(1)));
/// ```
pub struct Continuation<R, C> {
    /// A computation that has paused. Holding it as a `C` makes this `Send` whenever that is.
    paused: C,
    erase: fn(R) -> Erased,
    /// Spares generic code the bound `C: Clone`.
    clone: fn(&C) -> C,
}

impl<R, E: Effects, T: 'static> Continuation<R, Computation<E, T>> {
    #[inline]
    pub(crate) fn new(paused: Computation<E, T>, erase: fn(R) -> Erased) -> Self {
        Self { paused, erase, clone: Computation::clone }
    }

    /// Gives the operation its result, and runs on to the value or the next request.
    ///
    /// ```
    /// use elab::Step;
    ///
    /// elab::elab! {
    ///     pub effect Ask { ask() Int }
    ///     pub fn double() { 2 * ask() }
    /// }
    ///
    /// let Step::Request(AskRequest::Ask(rest)) = double().step() else { panic!("it asks") };
    /// assert!(matches!(rest.resume(21), Step::Done(42)));
    /// ```
    #[inline]
    pub fn resume(self, result: R) -> Step<E, T> {
        self.paused.reply(Reply((self.erase)(result))).unwrap_or_else(|| stray_unwinding())
    }
}

/// The ways for a computation that has paused to go on. They give `None` if it ends by being unwound.
impl<E: Effects, T: 'static> Computation<E, T> {
    #[inline]
    pub(super) fn reply(self, Reply(reply): Reply) -> Option<Step<E, T>> {
        E::Flavour::resume(self.0, reply)
    }

    /// Unwinds it. A cleanup may make requests on the way.
    pub(super) fn abandon(self) -> Option<Step<E, T>> {
        let unwinding = E::Flavour::unwinding(&self.0)?;
        self.reply(Reply(unwinding))
    }
}

/// Fails, because an unwinding has reached a host that did not begin it.
#[cold]
pub(crate) fn stray_unwinding() -> ! {
    let message =
        "a continuation was stored while it was unwound, and is resumed away from its handler";
    crate::failure::fail(message, "")
}

/// Stands for the computation in the requests of [`Computation::try_drive`], which keeps the real
/// continuation until it has a [`Reply`].
#[derive(Clone, Copy, Debug)]
pub struct Waiting(());

/// The answer to a request of [`Computation::try_drive`]. Only its continuation's `reply` makes one.
///
/// It is never `Send`, so make it after the last `await`.
#[must_use = "the computation goes on only when this is returned"]
pub struct Reply(Erased);

impl fmt::Debug for Reply {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("<reply>")
    }
}

impl<R> Continuation<R, Waiting> {
    /// Makes `result` the reply to the request.
    // A second `resume` would be ambiguous wherever rustc has not yet inferred the computation.
    #[inline]
    pub fn reply(self, result: R) -> Reply {
        Reply((self.erase)(result))
    }
}

impl<R, C> Continuation<R, C> {
    /// Takes the computation out, and makes a `request` of what is left.
    #[doc(hidden)]
    #[inline]
    pub fn detach<Q>(self, request: impl FnOnce(Continuation<R, Waiting>) -> Q) -> (Q, C) {
        let rest = Continuation { paused: Waiting(()), erase: self.erase, clone: Waiting::clone };
        (request(rest), self.paused)
    }
}

impl<R, C> Unpin for Continuation<R, C> {}

impl<R, C> Clone for Continuation<R, C> {
    fn clone(&self) -> Self {
        Self { paused: (self.clone)(&self.paused), ..*self }
    }
}

impl<R, C> fmt::Debug for Continuation<R, C> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("<continuation>")
    }
}
