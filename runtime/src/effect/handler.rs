//! Handlers, and the kinds of clause.
//!
//! The compiler picks the cheapest kind that can do what the clause's source does:
//!
//! | kind | the clause | captures the continuation |
//! |---|---|---|
//! | `plain`, `plain_stateless` | resumes last, and nothing in it can suspend | no |
//! | `in_place`, `stateless` | resumes last | no |
//! | `exiting` | resumes last in some branches, and not at all in the others | no |
//! | `control` | does anything else with `resume` | yes, with the handler |
//! | `request` | is a port's, and makes a value of the operation | yes, without the handler |
//!
//! The first three rows run where the operation is performed, under the handlers outside their own.
//! The others send a request, whose *action* runs once the stack has been unwound to the `handle`.

use super::continuation::{Continuation, Frames, ONLY_RUNS};
use super::evidence::{Entry, Evidence, Reached, Role};
use super::flavour::memory::{Erased, Func, Portable, stack};
use super::scopes::{Scope, Scoping};
use super::{Cx, Eff, Op, PlainOp, Suspension};
use std::cell::Cell;
use std::fmt;

/// The clauses of a handler. The implementing type holds what they capture.
///
/// ```
/// # use elab_runtime::{Clause, Cx, Eff, Effect, Func, Handle, Handler, Op};
/// static COIN: Effect = Effect::new("Coin");
/// static TOSS: Op<(), bool> = Op::new(&COIN, "toss");
///
/// /// Adds up the results of both sides of every toss.
/// #[derive(Clone)]
/// struct Both;
///
/// impl Handle for Both {
///     type State = ();
///     type Input = i64;
///     type Output = i64;
///
///     const CLAUSES: &[Clause<Self>] = &[Clause::control(&TOSS, |cx, _, (), (), resume| {
///         resume.clone().call(cx, (true, ())).bind(cx, move |cx, heads| {
///             resume.call(cx, (false, ())).bind(cx, move |_, tails| Eff::pure(heads + tails))
///         })
///     })];
///
///     fn on_return(self, _: Cx<'_>, (): (), value: i64) -> Eff<i64> {
///         Eff::pure(value)
///     }
/// }
///
/// let body = Func::new(|cx, ()| {
///     cx.perform(&TOSS, ()).bind(cx, |_, heads| Eff::pure(if heads { 40 } else { 2 }))
/// });
/// let cx = Cx::empty();
/// assert_eq!(Handler::new(Both, ()).handle(cx, body).value(cx), 42);
/// ```
pub trait Handle: Clone + Portable + 'static {
    /// The handler's parameters. Each resumption has its own copy.
    type State: Clone + Portable + 'static;
    /// The value of the handled computation.
    type Input: 'static;
    /// The value of the whole `handle`.
    type Output: 'static;

    /// One for each operation of each effect that it handles.
    const CLAUSES: &'static [Clause<Self>];
    #[doc(hidden)]
    const SCOPING: Scoping = Scoping::Open;

    /// The `return` clause.
    fn on_return(self, cx: Cx<'_>, state: Self::State, value: Self::Input) -> Eff<Self::Output>;
}

/// A handler while it is in scope.
pub(crate) struct Installed<H: Handle> {
    captures: H,
    /// Empty while a clause runs in place, when no operation can reach the handler.
    state: Cell<Option<H::State>>,
}

/// What a request asks of its handler once the stack is unwound to it.
type Action<H> = Func<(H, Option<<H as Handle>::State>, Continuation), <H as Handle>::Output>;

/// Either the result of the operation with the next state, or how to finish the `handle` instead.
type Reply<H, R> = Result<(R, <H as Handle>::State), Action<H>>;

/// The clause of a [`Handle`] for one operation. Its code is a closure that captures nothing.
///
/// ```
#[doc = counter_example!()]
/// const COUNT_UP: Clause<Counter> = Clause::in_place(&TICK, |_, _, n, ()| Eff::pure((n, n + 1)));
/// ```
#[repr(transparent)]
pub struct Clause<H: Handle>(Entry<Installed<H>>);

impl<H: Handle> Clause<H> {
    /// A clause that only resumes, as its last step. It gives the operation's result and the next
    /// state, and runs where the operation is performed, without suspending it.
    ///
    /// ```
    /// # use elab_runtime::{Clause, Cx, Eff, Effect, Func, Handle, Handler, Op};
    /// static COUNT: Effect = Effect::new("Count");
    /// static TICK: Op<(), i64> = Op::new(&COUNT, "tick");
    ///
    /// #[derive(Clone)]
    /// struct Counter;
    ///
    /// impl Handle for Counter {
    ///     type State = i64;
    ///     type Input = i64;
    ///     type Output = (i64, i64);
    ///
    ///     const CLAUSES: &[Clause<Self>] = &[Clause::in_place(&TICK, |_, _, n, ()| Eff::pure((n, n + 1)))];
    ///
    ///     fn on_return(self, _: Cx<'_>, n: i64, value: i64) -> Eff<(i64, i64)> {
    ///         Eff::pure((value, n))
    ///     }
    /// }
    ///
    /// let (cx, body) = (Cx::empty(), Func::new(|cx, ()| cx.perform(&TICK, ())));
    /// assert_eq!(Handler::new(Counter, 5).handle(cx, body).value(cx), (5, 6));
    /// ```
    pub const fn in_place<A: 'static, R: 'static, F>(operation: &'static Op<A, R>, code: F) -> Self
    where
        F: Fn(Cx<'_>, &H, H::State, A) -> Eff<(R, H::State)> + Copy + Sync + 'static,
    {
        Self(Entry::new(operation, move |at: Reached<'_, Installed<H>>, arguments| {
            let outside = at.evidence.outside();
            let outcome =
                code(outside, &at.data.captures, at.data.take_state(), arguments).settle(outside);
            match outcome {
                Eff::Pure((result, state)) => at.data.resume(result, state),
                Eff::Suspended(suspension) => {
                    let replying = suspension.then((), |_, (), resumed| Eff::Pure(Ok(resumed)));
                    reply_later::<H, R>(at.caller, at.evidence, replying)
                }
            }
        }))
    }

    /// A clause that runs in place, and either resumes last or leaves the handler by `finish`.
    #[doc(hidden)]
    pub const fn exiting<A: 'static, R: 'static, X: Clone + Portable + 'static, F, G>(
        operation: &'static Op<A, R>,
        code: F,
        finish: G,
    ) -> Self
    where
        F: Fn(Cx<'_>, &H, H::State, A) -> Eff<Result<(R, H::State), X>> + Copy + Sync + 'static,
        G: Fn(Cx<'_>, H, X) -> Eff<H::Output> + Copy + Sync + Portable + 'static,
    {
        Self(Entry::new(operation, move |at: Reached<'_, Installed<H>>, arguments| {
            let outside = at.evidence.outside();
            let outcome =
                code(outside, &at.data.captures, at.data.take_state(), arguments).settle(outside);
            let leave = move |exit| {
                Action::<H>::with(exit, move |cx, exit, (captures, ..)| finish(cx, captures, exit))
            };
            match outcome {
                Eff::Pure(Ok((result, state))) => at.data.resume(result, state),
                Eff::Pure(Err(exit)) => ask::<H, R>(at.evidence, leave(exit), None),
                Eff::Suspended(suspension) => {
                    let replying =
                        suspension.then((), move |_, (), reply| Eff::Pure(reply.map_err(leave)));
                    reply_later::<H, R>(at.caller, at.evidence, replying)
                }
            }
        }))
    }

    /// A clause that runs in place and cannot suspend.
    #[doc(hidden)]
    pub const fn plain<A: 'static, R: 'static, F>(
        operation: &'static PlainOp<A, R>,
        code: F,
    ) -> Self
    where
        F: Fn(Cx<'_>, &H, H::State, A) -> (R, H::State) + Copy + Sync + 'static,
    {
        Self(Entry::plain(operation, move |at: Reached<'_, Installed<H>>, arguments| {
            let (result, state) =
                code(at.evidence.outside(), &at.data.captures, at.data.take_state(), arguments);
            at.data.put_state(state);
            result
        }))
    }

    /// [`Self::plain`] for a handler without parameters. Nothing is left to do after its code, so
    /// handlers that forward an operation to each other do it by tail calls.
    #[doc(hidden)]
    pub const fn plain_stateless<A: 'static, R: 'static, F>(
        operation: &'static PlainOp<A, R>,
        code: F,
    ) -> Self
    where
        F: Fn(Cx<'_>, &H, A) -> R + Copy + Sync + 'static,
    {
        Self(Entry::plain(operation, move |at: Reached<'_, Installed<H>>, arguments| {
            code(at.evidence.outside(), &at.data.captures, arguments)
        }))
    }

    /// [`Self::in_place`] for a handler without parameters, where no operation that the clause
    /// performs has its continuation captured. Nothing then needs restoring after the clause.
    #[doc(hidden)]
    pub const fn stateless<A: 'static, R: 'static, F>(operation: &'static Op<A, R>, code: F) -> Self
    where
        F: Fn(Cx<'_>, &H, A) -> Eff<R> + Copy + Sync + 'static,
    {
        Self(Entry::new(operation, move |at: Reached<'_, Installed<H>>, arguments| {
            code(at.evidence.outside(), &at.data.captures, arguments)
        }))
    }

    /// A clause that gets the continuation, as a function of the operation's result and the next
    /// state, and may call it any number of times, now or later.
    ///
    /// ```
    #[doc = counter_example!()]
    /// const COUNT_UP: Clause<Counter> =
    ///     Clause::control(&TICK, |cx, _, n, (), resume| resume.call(cx, (n, n + 1)));
    /// ```
    pub const fn control<A: Clone + Portable + 'static, R: 'static, F>(
        operation: &'static Op<A, R>,
        code: F,
    ) -> Self
    where
        F: Fn(Cx<'_>, H, H::State, A, Func<(R, H::State), H::Output>) -> Eff<H::Output>
            + Copy
            + Sync
            + Portable
            + 'static,
    {
        Self(Entry::new(operation, move |at: Reached<'_, Installed<H>>, arguments| {
            let action = Action::<H>::with(
                arguments,
                move |cx, arguments, (captures, state, continuation)| {
                    let resume = Func::with(
                        (captures.clone(), continuation),
                        |cx, (captures, inside), (result, state)| {
                            reinstall(cx, (captures, Some(state)), inside, Erased::new::<R>(result))
                        },
                    );
                    code(cx, captures, state.expect(STATE_IS_THERE), arguments, resume)
                },
            );
            ask::<H, R>(at.evidence, action, Some(Frames::default()))
        }))
    }

    /// The clause of a port: it makes a value of the request and its continuation, which does not
    /// include the handler.
    #[doc(hidden)]
    pub const fn request<A: Clone + Portable + 'static, R: 'static, F>(
        operation: &'static Op<A, R>,
        code: F,
    ) -> Self
    where
        F: Fn(A, Func<(R,), H::Input>) -> H::Output + Copy + Sync + Portable + 'static,
    {
        Self(Entry::new(operation, move |at: Reached<'_, Installed<H>>, arguments| {
            let action = Action::<H>::with(arguments, move |_, arguments, (_, _, continuation)| {
                let rest = Func::tagged::<ONLY_RUNS, _>(
                    continuation,
                    |cx, inside: Continuation, (result,)| {
                        inside.run(cx, Erased::new::<R>(result)).restore()
                    },
                );
                Eff::Pure(code(arguments, rest))
            });
            ask::<H, R>(at.evidence, action, Some(Frames::default()))
        }))
    }
}

const STATE_IS_THERE: &str = "no operation reaches a handler while its clause runs";

impl<H: Handle> Installed<H> {
    #[inline(always)]
    fn take_state(&self) -> H::State {
        self.state.take().expect(STATE_IS_THERE)
    }

    #[inline(always)]
    fn put_state(&self, state: H::State) {
        // The cell is empty, which the compiler cannot see.
        std::mem::forget(self.state.replace(Some(state)));
    }

    #[inline(always)]
    fn resume<R>(&self, result: R, state: H::State) -> Eff<R> {
        self.put_state(state);
        Eff::Pure(result)
    }
}

/// Sends a request that has `handler` run `action`. It collects frames only if it is given some.
#[inline(always)]
fn ask<H: Handle, R: 'static>(
    handler: &Evidence<'_>,
    action: Action<H>,
    frames: Option<Frames>,
) -> Eff<R> {
    Eff::request(handler.address(), Erased::new(action), frames)
}

/// Finishes a clause that ran in place, and was itself suspended by an operation that it performed.
/// When the clause at last replies, this stores the handler's next state or leaves the handler.
#[inline(never)]
fn reply_later<H: Handle, R: 'static>(
    caller: Cx<'_>,
    handler: &Evidence<'_>,
    replying: Eff<Reply<H, R>>,
) -> Eff<R> {
    match replying {
        Eff::Pure(Ok((result, state))) => {
            let Role::Handler(cell) = handler.role else { unreachable!("a clause has a handler") };
            cell.downcast_ref::<Cell<Option<H::State>>>()
                .expect("it is the same handler")
                .set(Some(state));
            Eff::Pure(result)
        }
        Eff::Pure(Err(leave)) => ask::<H, R>(handler, leave, None),
        Eff::Suspended(mut suspension) => {
            suspension.request().passed.keep_all();
            // The request is for a handler further out, so all that lies between is captured too,
            // and the handler will be just as far away when the clause goes on.
            let distance = caller
                .evidence()
                .take_while(|evidence| evidence.address() != handler.address())
                .count();
            suspension.enclose(distance, |caller, distance, inside, value| {
                let handler =
                    caller.evidence().nth(distance).expect("the handler is restored first");
                let outside = handler.outside();
                reply_later::<H, R>(
                    caller,
                    handler,
                    inside.run(outside, value).restore().settle(outside),
                )
                .erase()
            })
        }
    }
}

/// Runs `body` under a handler that is known at compile time, and so needs no [`Handler`] value.
#[inline]
pub fn handle<H: Handle>(
    cx: Cx<'_>,
    clauses: H,
    state: H::State,
    body: impl FnOnce(Cx<'_>) -> Eff<H::Input>,
) -> Eff<H::Output> {
    stack::enter(move || install(cx, clauses, Some(state), body))
}

#[inline(always)]
fn install<H: Handle>(
    cx: Cx<'_>,
    captures: H,
    state: Option<H::State>,
    body: impl FnOnce(Cx<'_>) -> Eff<H::Input>,
) -> Eff<H::Output> {
    let installed = Installed { captures, state: Cell::new(state) };
    let evidence = Evidence::new(cx, H::CLAUSES, &installed, Role::Handler(&installed.state));
    let (inside, address) = (evidence.inside(), evidence.address());
    let outcome = body(inside).settle(inside);
    leave(cx, address, installed, outcome)
}

/// Ends a `handle`. It is apart from `install`, so that rustc instantiates it once for each
/// handler, and not for each body too.
#[inline(always)]
fn leave<H: Handle>(
    cx: Cx<'_>,
    address: usize,
    installed: Installed<H>,
    outcome: Eff<H::Input>,
) -> Eff<H::Output> {
    let (captures, state) = (installed.captures, installed.state.into_inner());
    match outcome {
        Eff::Pure(value) => {
            cx.tail(move |cx| captures.on_return(cx, state.expect(STATE_IS_THERE), value))
        }
        Eff::Suspended(suspension) => receive(cx, address, captures, state, suspension),
    }
}

/// Runs the action of a request for the handler at `address`, and passes any other request on.
#[inline(always)]
fn receive<H: Handle>(
    cx: Cx<'_>,
    address: usize,
    captures: H,
    state: Option<H::State>,
    mut suspension: Suspension<H::Input>,
) -> Eff<H::Output> {
    if suspension.request().target != address {
        if const { !matches!(H::SCOPING, Scoping::Open) } && suspension.has_passed_many() {
            return leave_deep(suspension, (captures, state), true);
        }
        return suspension.enclose((captures, state), run_last_part::<H>);
    }
    let (action, continuation) = suspension.into_request().open();
    action.take::<Action<H>>().tail_call(cx, (captures, state, continuation))
}

/// Passes on a request that has left many scopes already. `is_last` says whether the `return` clause
/// is still to run.
#[cold]
fn leave_deep<H: Handle, T: 'static, U>(
    suspension: Suspension<T>,
    handler: (H, Option<H::State>),
    is_last: bool,
) -> Eff<U> {
    let is_divisible = const { matches!(H::SCOPING, Scoping::Divisible) };
    let mut effects = Vec::new();
    for clause in H::CLAUSES {
        effects.push(clause.0.operation.effect);
    }
    let wrap = |frames: &mut Frames, part, ends_body| {
        if const { matches!(H::SCOPING, Scoping::Divisible) } && !(is_last && ends_body) {
            frames.push_scope(handler.clone(), part, run_part::<H>)
        } else {
            frames.push_scope(handler.clone(), part, run_last_part::<H>)
        }
    };
    suspension.leave(&Scope { effects: &effects, hides: true, is_divisible, wrap: &wrap })
}

/// Runs a part of the body of a [divisible](Scoping::Divisible) handler, without its `return` clause.
fn run_part<H: Handle>(
    cx: Cx<'_>,
    (captures, state): (H, Option<H::State>),
    part: Continuation,
    value: Erased,
) -> Eff<Erased> {
    let installed = Installed { captures, state: Cell::new(state) };
    let evidence = Evidence::new(cx, H::CLAUSES, &installed, Role::Handler(&installed.state));
    let outcome = part.run(evidence.inside(), value).settle_erased(evidence.inside());
    let Eff::Suspended(mut suspension) = outcome else { return outcome };
    let handler = (installed.captures, installed.state.into_inner());
    match suspension.has_passed_many() {
        true => leave_deep(suspension, handler, false),
        false => suspension.enclose(handler, run_part::<H>),
    }
}

#[inline(always)]
fn run_last_part<H: Handle>(
    cx: Cx<'_>,
    handler: (H, Option<H::State>),
    part: Continuation,
    value: Erased,
) -> Eff<Erased> {
    reinstall(cx, handler, part, value).erase()
}

fn reinstall<H: Handle>(
    cx: Cx<'_>,
    (captures, state): (H, Option<H::State>),
    inside: Continuation,
    value: Erased,
) -> Eff<H::Output> {
    install(cx, captures, state, inside.resumed_with(value))
}

/// A handler as a value: it turns a computation of `In` into one of `Out`.
///
/// ```
#[doc = counter_example!()]
/// let (cx, tick) = (Cx::empty(), Func::new(|cx, ()| cx.perform(&TICK, ())));
/// let counter: Handler<i64, i64> = Handler::new(Counter, 1);
/// let once = counter.clone().handle(cx, tick.clone()).value(cx);
/// assert_eq!((once, counter.handle(cx, tick).value(cx)), (1, 1));
/// ```
pub struct Handler<In, Out>(Func<Func<(), In>, Out>);

impl<In: 'static, Out: 'static> Handler<In, Out> {
    /// A handler with these clauses, whose every `handle` starts from `state`.
    ///
    /// ```
    #[doc = counter_example!()]
    /// let (cx, tick) = (Cx::empty(), Func::new(|cx, ()| cx.perform(&TICK, ())));
    /// assert_eq!(Handler::new(Counter, 10).handle(cx, tick).value(cx), 10);
    /// ```
    #[inline]
    pub fn new<H: Handle<Input = In, Output = Out>>(clauses: H, state: H::State) -> Self {
        Self(Func::with((clauses, state), |cx, (clauses, state), body: Func<(), In>| {
            install(cx, clauses, Some(state), |cx| body.call(cx, ()))
        }))
    }

    /// Runs `body` under this handler.
    ///
    /// ```
    #[doc = counter_example!()]
    /// let (cx, tick) = (Cx::empty(), Func::new(|cx, ()| cx.perform(&TICK, ())));
    /// assert_eq!(Handler::new(Counter, 0).handle(cx, tick).value(cx), 0);
    /// ```
    #[inline]
    pub fn handle(self, cx: Cx<'_>, body: Func<(), In>) -> Eff<Out> {
        self.0.tail_call(cx, body)
    }
}

impl<In, Out> Clone for Handler<In, Out> {
    #[inline]
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<In, Out> fmt::Debug for Handler<In, Out> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("<handler>")
    }
}
