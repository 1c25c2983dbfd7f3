//! The ways to run a computation whose handlers can fail.
//!
//! They all step it, and keep the rest of the computation to themselves while the host answers a
//! request. So a `?` in the host's code drops nothing, and the rest can still be unwound.

use super::answering::{Awaits, Each, One, Tries};
use super::continuation::{Reply, Waiting, stray_unwinding};
use super::{AsyncHandledBy, Computation, Effects, Step, TryHandledBy};

impl<E: Effects, T: 'static> Computation<E, T> {
    /// Like [`run`](Self::run), for a handler that can fail. An `Err` abandons the computation, runs
    /// its `defer`s, and is returned. If the handler fails again in a `defer`, the later error wins.
    ///
    /// ```
    /// elab::elab! {
    ///     pub effect Input { number() Int }
    ///     pub fn sum() { number() + number() }
    /// }
    ///
    /// struct Words<'a>(std::str::SplitWhitespace<'a>);
    ///
    /// impl TryInput for Words<'_> {
    ///     type Error = std::num::ParseIntError;
    ///
    ///     fn number(&mut self) -> Result<i64, Self::Error> {
    ///         self.0.next().unwrap_or_default().parse()
    ///     }
    /// }
    ///
    /// assert_eq!(sum().try_run(Words("1 2".split_whitespace())), Ok(3));
    /// assert!(sum().try_run(Words("1 two".split_whitespace())).is_err());
    /// ```
    pub fn try_run<H, K>(self, handler: H) -> Result<T, E::Error>
    where
        E: TryHandledBy<H, K>,
    {
        self.try_with(One(handler))
    }

    /// Like [`try_run`](Self::try_run), with a handler of its own for each effect, in the order of `E`.
    pub fn try_run_each<Handlers: Each<E>, K>(self, handlers: Handlers) -> Result<T, E::Error>
    where
        E: Tries<Handlers::Nested, K>,
    {
        self.try_with(handlers.nested())
    }

    fn try_with<H, K>(self, mut handlers: H) -> Result<T, E::Error>
    where
        E: Tries<H, K>,
    {
        let mut run = Run::start(self);
        while let Some((request, rest)) = run.request() {
            run.go_on(rest, E::answer(request, &mut handlers));
        }
        run.outcome()
    }

    /// Like [`try_run`](Self::try_run), for a handler that awaits. It needs no particular executor.
    /// To drop the future runs no `defer`.
    pub async fn run_async<H, K>(self, handler: H) -> Result<T, E::Error>
    where
        E: AsyncHandledBy<H, K>,
    {
        self.await_with(One(handler)).await
    }

    /// Like [`run_async`](Self::run_async), with a handler of its own for each effect, in the order
    /// of `E`.
    pub async fn run_async_each<Handlers: Each<E>, K>(
        self,
        handlers: Handlers,
    ) -> Result<T, E::Error>
    where
        E: Awaits<Handlers::Nested, K>,
    {
        self.await_with(handlers.nested()).await
    }

    async fn await_with<H, K>(self, mut handlers: H) -> Result<T, E::Error>
    where
        E: Awaits<H, K>,
    {
        let mut run = Run::start(self);
        while let Some((request, rest)) = run.request() {
            let answer = E::answer(request, &mut handlers).await;
            run.go_on(rest, answer);
        }
        run.outcome()
    }

    /// Like [`drive`](Self::drive), where `answer` can fail, as a handler of
    /// [`try_run`](Self::try_run) can. It answers with `reply` in place of `resume`.
    ///
    /// ```
    /// # use std::task::{Context, Poll, Waker};
    /// elab::elab! {
    ///     pub effect Db { balance(Int) Int }
    ///     pub fn total() { balance(1) + balance(2) }
    /// }
    ///
    /// async fn query(account: i64) -> Result<i64, String> {
    ///     if account == 1 { Ok(100) } else { Err(format!("no account {account}")) }
    /// }
    ///
    /// let future = total().try_drive(async |DbRequest::Balance(account, rest)| {
    ///     query(account).await.map(|balance| rest.reply(balance))
    /// });
    /// # let polled = std::pin::pin!(future).poll(&mut Context::from_waker(Waker::noop()));
    /// # assert_eq!(polled, Poll::Ready(Err("no account 2".to_owned())));
    /// ```
    pub async fn try_drive<X>(
        self,
        mut answer: impl AsyncFnMut(E::Request<Waiting>) -> Result<Reply, X>,
    ) -> Result<T, X> {
        let mut run = Run::start(self);
        while let Some((request, rest)) = run.request() {
            let answer = answer(request).await;
            run.go_on(rest, answer);
        }
        run.outcome()
    }
}

/// A computation that has started.
struct Run<E: Effects, T: 'static, X> {
    /// Absent while a request is being answered, and once an error has unwound all of it.
    step: Option<Step<E, T>>,
    error: Option<X>,
}

impl<E: Effects, T: 'static, X> Run<E, T, X> {
    fn start(computation: Computation<E, T>) -> Self {
        Self { step: Some(computation.step()), error: None }
    }

    fn request(&mut self) -> Option<(E::Request<Waiting>, Computation<E, T>)> {
        match self.step.take_if(|step| matches!(step, Step::Request(_)))? {
            Step::Request(request) => Some(E::detach(request)),
            Step::Done(_) => None,
        }
    }

    fn go_on(&mut self, rest: Computation<E, T>, answer: Result<Reply, X>) {
        self.step = match answer {
            Ok(reply) => rest.reply(reply),
            Err(error) => {
                self.error = Some(error);
                rest.abandon()
            }
        };
    }

    /// An error is returned even if a cleanup has replaced its unwinding and reached a value.
    fn outcome(self) -> Result<T, X> {
        match (self.error, self.step) {
            (Some(error), _) => Err(error),
            (None, Some(Step::Done(value))) => Ok(value),
            (None, _) => stray_unwinding(),
        }
    }
}
