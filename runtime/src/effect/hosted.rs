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
use super::evidence::{AsEntry, Entry, Evidence, Reached, Role};
use super::flavour::Marker;
use super::flavour::host::Bridge;
use super::flavour::memory::{Erased, Func, Portable, stack};
use super::{Code, Cx, Eff, Op};
use crate::host::{Computation, Continuation, Effects, Step};
use std::ptr;

pub(crate) struct Host<'a, E: Effects, T: 'static> {
    /// Absent while the host steps.
    handlers: Option<E::Handlers<'a>>,
    /// The clauses that this is the data of.
    clauses: &'static HostClauses<E, T>,
}

/// The clauses for a row, in layers from the innermost out. A row such as `<Ask, Ask>` has an effect
/// twice, and each occurrence is a layer of its own, so that `lift` can skip the first.
pub struct HostClauses<E: Effects, T: 'static>(pub &'static [&'static [HostClause<E, T>]]);

/// How one operation reaches the host.
#[repr(transparent)]
pub struct HostClause<E: Effects, T: 'static>(Entry<Host<'static, E, T>>);

// SAFETY: see its declaration.
unsafe impl<E: Effects, T> AsEntry for HostClause<E, T> {
    type Data = Host<'static, E, T>;
}

type Asked<E, T> = <E as Effects>::Request<Computation<E, T>>;

/// Runs once the stack is unwound to the host, and makes the typed request that the host matches on.
/// It gives `None` where an unwinding has reached the host.
type Action<E, T> = Func<continuation::Continuation, Option<Asked<E, T>>>;

impl<E: Effects<Flavour = Marker>, T: 'static> HostClause<E, T> {
    /// `A` and `R` convert the arguments and the result.
    #[allow(
        clippy::implied_bounds_in_impls,
        reason = "`Portable` implies `Sync` in one flavour only"
    )]
    pub const fn new<A: Bridge, R: Bridge>(
        operation: &'static Op<A::Core, R::Core>,
        handle: impl for<'a> Fn(&E::Handlers<'a>, A::Host) -> R::Host + Copy + Sync + 'static,
        request: impl Fn(A::Host, Continuation<R::Host, Computation<E, T>>) -> Asked<E, T>
        + Copy
        + Sync
        + Portable
        + 'static,
    ) -> Self {
        let entry =
            Entry::for_host(operation, move |at: Reached<'_, Host<'static, E, T>>, arguments| {
                if let Some(handlers) = &at.data.handlers {
                    return Eff::Pure(R::inward(handle(handlers, A::outward(arguments))));
                }
                let action = Action::<E, T>::with(
                    (arguments, at.data.clauses),
                    move |_, (arguments, clauses), frames| {
                        let erase = |result| Erased::new(R::inward(result));
                        let unwinding = || R::unwinding().map(Erased::new);
                        let paused = Computation(Code::paused(frames, unwinding, clauses));
                        Eff::Pure(Some(request(
                            A::outward(arguments),
                            Continuation::new(paused, erase),
                        )))
                    },
                );
                Eff::request(at.evidence.address(), Erased::new(action), Some(Frames::default()))
            });
        Self(entry)
    }

    /// The clause that ends an unwinding which has left the whole computation.
    pub const fn unwound<U: 'static>(unwind: &'static Op<U, ()>) -> Self {
        let entry = Entry::for_host(unwind, |at: Reached<'_, Host<'static, E, T>>, _| {
            let action = Erased::new(Action::<E, T>::with((), |_, (), _| Eff::Pure(None)));
            Eff::request(at.evidence.address(), action, None)
        });
        Self(entry)
    }
}

impl<E: Effects, T: 'static> HostClauses<E, T> {
    /// Runs `body` to its value, or to its first request if there are no handlers. Gives `None` if it
    /// ends by being unwound.
    #[inline]
    pub(super) fn run(
        &'static self,
        handlers: Option<E::Handlers<'_>>,
        body: impl FnOnce(Cx<'_>) -> Eff<T>,
    ) -> Option<Step<E, T>> {
        let host = Host::<E, T> { handlers, clauses: self };
        // SAFETY: only the code in `HostClause::new` reads it, while `body` runs, and that hands
        // the handlers to a closure that takes them at any lifetime.
        let host = unsafe { &*ptr::from_ref(&host).cast::<Host<'static, E, T>>() };
        stack::enter(|| match install(Cx::empty(), self.0, host, body) {
            Eff::Pure(value) => Some(Step::Done(value)),
            Eff::Suspended(suspension) => {
                let (action, frames) = suspension.into_request().open();
                let request = action.take::<Action<E, T>>().call(Cx::empty(), frames);
                request.value(Cx::empty()).map(Step::Request)
            }
        })
    }
}

fn install<E: Effects, T: 'static>(
    cx: Cx<'_>,
    layers: &[&[HostClause<E, T>]],
    host: &Host<'static, E, T>,
    body: impl FnOnce(Cx<'_>) -> Eff<T>,
) -> Eff<T> {
    let Some((outermost, inner)) = layers.split_last() else { return body(cx).settle(cx) };
    let evidence = Evidence::new(cx, outermost, host, Role::Handler(&()));
    install(evidence.inside(), inner, host, body)
}
