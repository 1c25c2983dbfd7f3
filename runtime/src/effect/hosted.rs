//! The Rust host as the outermost handler of a computation.
//!
//! Generated code has one constant table of [`HostClause`]s for each exported computation, which serves
//! both ways of running it. Under `run`, a clause calls the host's handler in place. Under `step` there
//! is no handler, so the clause suspends, and the host gets the request with its [`Continuation`].
//!
//! The table is `'static`, while a host's handler may borrow. So this module erases that one lifetime,
//! and makes sure that no clause can tell.
#![allow(unsafe_code)]

use super::continuation::{self, Frames};
use super::eff::Request;
use super::evidence::{AsEntry, Entry, Evidence, Reached, Role};
use super::{Cx, Eff, Op};
use crate::host::{Bridge, Computation, Effects, Step};
use crate::memory::{Erased, Func, stack};
use std::any::Any;
use std::marker::PhantomData;
use std::{fmt, ptr};

pub(crate) struct Host<'a, E: Effects> {
    /// Absent while the host steps.
    handlers: Option<E::Handlers<'a>>,
    /// The [`HostClauses`] that this is the data of.
    clauses: &'static dyn Any,
}

/// The clauses for a row, in layers from the innermost out. A row such as `<Ask, Ask>` has an effect
/// twice, and each occurrence is a layer of its own, so that `lift` can skip the first.
pub struct HostClauses<E: Effects, T: 'static>(pub &'static [&'static [HostClause<E, T>]]);

/// How one operation reaches the host.
#[repr(transparent)]
pub struct HostClause<E: Effects, T>(Entry<Host<'static, E>>, PhantomData<fn() -> T>);

// SAFETY: see its declaration.
unsafe impl<E: Effects, T> AsEntry for HostClause<E, T> {
    type Data = Host<'static, E>;
}

type Asked<E, T> = <E as Effects>::Request<Computation<E, T>>;

/// Runs once the stack is unwound to the host, and makes the typed request that the host matches on.
/// It gives `None` where an unwinding has reached the host.
type Action<E, T> = Func<continuation::Continuation, Option<Asked<E, T>>>;

impl<E: Effects, T: 'static> HostClause<E, T> {
    /// `A` and `R` convert the arguments and the result.
    pub const fn new<A: Bridge, R: Bridge>(
        operation: &'static Op<A::Core, R::Core>,
        handle: impl for<'a> Fn(&E::Handlers<'a>, A::Host) -> R::Host + Copy + Sync + 'static,
        request: impl Fn(A::Host, Continuation<R::Host, Computation<E, T>>) -> Asked<E, T>
        + Copy
        + Sync
        + 'static,
    ) -> Self {
        let entry =
            Entry::for_host(operation, move |at: Reached<'_, Host<'static, E>>, arguments| {
                if let Some(handlers) = &at.data.handlers {
                    return Eff::Pure(R::inward(handle(handlers, A::outward(arguments))));
                }
                let action = Action::<E, T>::with(
                    (arguments, at.data.clauses),
                    move |_, (arguments, clauses), frames| {
                        let erase = |result| Erased::new(R::inward(result));
                        let unwinding = || R::unwinding().map(Erased::new);
                        let rest = Detached { frames, unwinding, clauses };
                        let rest = Continuation { rest, erase, of: PhantomData };
                        Eff::Pure(Some(request(A::outward(arguments), rest)))
                    },
                );
                let (target, frames) = (at.evidence.address(), Some(Frames::default()));
                Eff::request(Request { target, action: Erased::new(action), frames })
            });
        Self(entry, PhantomData)
    }

    /// The clause that ends an unwinding which has left the whole computation.
    pub const fn unwound<U: 'static>(unwind: &'static Op<U, ()>) -> Self {
        let entry = Entry::for_host(unwind, |at: Reached<'_, Host<'static, E>>, _| {
            let action = Erased::new(Action::<E, T>::with((), |_, (), _| Eff::Pure(None)));
            Eff::request(Request { target: at.evidence.address(), action, frames: None })
        });
        Self(entry, PhantomData)
    }
}

impl<E: Effects, T: 'static> HostClauses<E, T> {
    /// Runs `body` to its value, or to its first request if there are no handlers.
    #[inline]
    pub(crate) fn run(
        &'static self,
        handlers: Option<E::Handlers<'_>>,
        body: impl FnOnce(Cx<'_>) -> Eff<T>,
    ) -> Step<E, T> {
        self.run_unless_unwound(handlers, body).unwrap_or_else(|| stray_unwinding())
    }

    #[inline]
    fn run_unless_unwound(
        &'static self,
        handlers: Option<E::Handlers<'_>>,
        body: impl FnOnce(Cx<'_>) -> Eff<T>,
    ) -> Option<Step<E, T>> {
        let host = Host::<E> { handlers, clauses: self };
        // SAFETY: only the code in `HostClause::new` reads it, while `body` runs, and that hands
        // the handlers to a closure that takes them at any lifetime.
        let host = unsafe { &*ptr::from_ref(&host).cast::<Host<'static, E>>() };
        stack::enter(|| match install(Cx::empty(), self.0, host, body) {
            Eff::Pure(value) => Some(Step::Done(value)),
            Eff::Suspended(suspension) => {
                let Request { action, frames, .. } = suspension.into_request();
                let frames = frames.map(Frames::seal).unwrap_or_default();
                let request = action.take::<Action<E, T>>().call(Cx::empty(), frames);
                request.value(Cx::empty()).map(Step::Request)
            }
        })
    }
}

/// Fails, because an unwinding has reached a host that did not begin it.
#[cold]
pub(crate) fn stray_unwinding() -> ! {
    let message =
        "a continuation was stored while it was unwound, and is resumed away from its handler";
    crate::failure::fail(message, "")
}

fn install<E: Effects, T: 'static>(
    cx: Cx<'_>,
    layers: &[&[HostClause<E, T>]],
    host: &Host<'static, E>,
    body: impl FnOnce(Cx<'_>) -> Eff<T>,
) -> Eff<T> {
    let Some((outermost, inner)) = layers.split_last() else { return body(cx).settle(cx) };
    let evidence = Evidence::new(cx, outermost, host, Role::Handler(&()));
    install(evidence.inside(), inner, host, body)
}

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
    rest: Detached,
    erase: fn(R) -> Erased,
    of: PhantomData<fn() -> C>,
}

/// The rest of a computation, without its types.
#[derive(Clone)]
pub struct Detached {
    frames: continuation::Continuation,
    /// What unwinds the frames, if they can have cleanup.
    unwinding: fn() -> Option<Erased>,
    /// The [`HostClauses`] of the computation.
    clauses: &'static dyn Any,
}

impl Detached {
    /// Gives `None` if it ends by being unwound.
    #[inline]
    pub(crate) fn resume<E: Effects, T: 'static>(self, Reply(reply): Reply) -> Option<Step<E, T>> {
        let clauses: &HostClauses<E, T> = self.clauses.downcast_ref().expect("they are its own");
        clauses.run_unless_unwound(None, |cx| self.frames.run(cx, reply).restore())
    }

    /// Unwinds it. A cleanup may make requests on the way.
    pub(crate) fn abandon<E: Effects, T: 'static>(self) -> Option<Step<E, T>> {
        let unwinding = (self.unwinding)()?;
        self.resume(Reply(unwinding))
    }
}

/// Stands for the computation in the requests of [`Computation::try_drive`], which keeps the real
/// continuation until it has a [`Reply`].
#[derive(Clone, Copy, Debug)]
pub enum Waiting {}

/// The answer to a request of [`Computation::try_drive`]. Only its continuation's `resume` makes one.
#[must_use = "the computation goes on only when this is returned"]
pub struct Reply(Erased);

impl fmt::Debug for Reply {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("<reply>")
    }
}

impl<R> Continuation<R, Waiting> {
    /// Makes `result` the reply to the request.
    #[inline]
    pub fn resume(self, result: R) -> Reply {
        Reply((self.erase)(result))
    }
}

impl<R, C> Continuation<R, C> {
    /// Takes the frames out, and makes a `request` of what is left.
    #[doc(hidden)]
    #[inline]
    pub fn detach<Q>(self, request: impl FnOnce(Continuation<R, Waiting>) -> Q) -> (Q, Detached) {
        let rest = Detached { frames: continuation::Continuation::default(), ..self.rest };
        (request(Continuation { rest, erase: self.erase, of: PhantomData }), self.rest)
    }
}

impl<R, E: Effects, T: 'static> Continuation<R, Computation<E, T>> {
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
        self.rest.resume(Reply((self.erase)(result))).unwrap_or_else(|| stray_unwinding())
    }
}

impl<R, C> Clone for Continuation<R, C> {
    fn clone(&self) -> Self {
        Self { rest: self.rest.clone(), ..*self }
    }
}

impl<R, C> fmt::Debug for Continuation<R, C> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("<continuation>")
    }
}
