//! The inside of a [`Computation`], which is where the flavours of its values differ.

use super::continuation::Continuation;
use super::flavour::host::{Bridge, Launch, Running, Stepped};
use super::flavour::memory::{Erased, Func, Portable};
use super::flavour::{self, Marker};
use super::{Cx, Eff, HostClauses};
use crate::host::{Computation, Effects, Flavour, Generates, Step};

/// What a [`Computation`] of this flavour holds.
pub struct Code<E: Effects, T: 'static> {
    work: Work<E, T>,
    clauses: &'static HostClauses<E, T>,
}

/// Gives what unwinds the frames, if they can have cleanup.
type Unwinding = fn() -> Option<Erased>;

enum Work<E, T> {
    /// With a `Launch` if it is a generator that has a state machine.
    Unstarted(Func<(), T>, Option<Launch<E, T>>),
    /// Only inside the host's [`Continuation`](crate::Continuation).
    Paused(Continuation, Unwinding),
}

impl<E: Effects, T> Code<E, T> {
    #[inline(always)]
    pub(crate) fn new(
        body: Func<(), T>,
        clauses: &'static HostClauses<E, T>,
        launch: Option<Launch<E, T>>,
    ) -> Self {
        Self { work: Work::Unstarted(body, launch), clauses }
    }

    #[inline(always)]
    pub(super) fn paused(
        frames: Continuation,
        unwinding: Unwinding,
        clauses: &'static HostClauses<E, T>,
    ) -> Self {
        Self { work: Work::Paused(frames, unwinding), clauses }
    }
}

/// The computation that calls `body`, and converts its value by `R`.
#[inline]
pub fn computation<E: Effects<Flavour = Marker>, R: Bridge>(
    clauses: &'static HostClauses<E, R::Host>,
    body: impl FnOnce(Cx<'_>) -> Eff<R::Core> + Clone + Portable + 'static,
) -> Computation<E, R::Host> {
    let body = Func::with(body, |cx, body, ()| outward::<R>(cx, body(cx)));
    Computation(Code::new(body, clauses, None))
}

/// Converts the value of a computation's body.
#[inline]
pub(crate) fn outward<R: Bridge>(cx: Cx<'_>, result: Eff<R::Core>) -> Eff<R::Host> {
    match result.settle(cx) {
        Eff::Pure(value) => Eff::Pure(R::outward(value)),
        Eff::Suspended(rest) => rest.then((), |_, (), value| Eff::Pure(R::outward(value))),
    }
}

impl Flavour for Marker {
    type Code<E: Effects, T: 'static> = Code<E, T>;
    type Items<E: Generates> = Running<E>;
    type Int = i64;
    type Str = flavour::Str;
    type Strings = flavour::List<flavour::Str>;
    type Bytes = flavour::collections::Bytes;

    #[inline]
    fn start<E: Effects, T>(
        code: Code<E, T>,
        handlers: Option<E::Handlers<'_>>,
    ) -> Option<Step<E, T>> {
        let Work::Unstarted(body, _) = code.work else { unreachable!("it has not started") };
        code.clauses.run(handlers, |cx| body.call(cx, ()))
    }

    #[inline]
    fn resume<E: Effects, T>(code: Code<E, T>, answer: Erased) -> Option<Step<E, T>> {
        let Work::Paused(frames, _) = code.work else { unreachable!("it has paused") };
        code.clauses.run(None, |cx| frames.run(cx, answer).restore())
    }

    fn unwinding<E: Effects, T>(code: &Code<E, T>) -> Option<Erased> {
        let Work::Paused(_, unwinding) = code.work else { unreachable!("it has paused") };
        unwinding()
    }

    #[inline(always)]
    fn iterate<E: Generates<Flavour = Self>, T>(generator: Computation<E, T>) -> Running<E> {
        Running(match generator.0.work {
            Work::Unstarted(body, Some(launch)) => launch(body),
            _ => Box::new(Stepped::AtStart(generator)),
        })
    }

    #[inline(always)]
    fn next<E: Generates>(items: &mut Running<E>) -> Option<E::Item> {
        items.0.next()
    }
}

impl<E: Effects, T> Clone for Code<E, T> {
    fn clone(&self) -> Self {
        let work = match &self.work {
            Work::Unstarted(body, launch) => Work::Unstarted(body.clone(), *launch),
            Work::Paused(frames, unwinding) => Work::Paused(frames.clone(), *unwinding),
        };
        Self { work, clauses: self.clauses }
    }
}
