//! Computations, and the ways to run them.

use super::continuation::stray_unwinding;
use super::{Effects, Flavour, HandledBy, HandledByEach};
use std::cell::RefCell;
use std::fmt;

/// Elab code that gives a `T` and leaves the effects `E` to Rust. It has not started yet.
///
/// [`run`](Self::run) it against a handler, [`step`](Self::step) it from request to request,
/// [`drive`](Self::drive) it from `async` code, or iterate over it if it is a generator.
///
/// ```
/// use elab::Computation;
///
/// elab::elab! {
///     pub effect Clock { hour() Int }
///     pub fn is_open() { hour() >= 9 && hour() < 17 }
/// }
///
/// struct Noon;
///
/// impl Clock for Noon {
///     fn hour(&mut self) -> i64 {
///         12
///     }
/// }
///
/// let question: Computation<ClockRequest, bool> = is_open();
/// assert!(question.run(Noon));
/// ```
#[must_use = "a computation does nothing until it is run or stepped"]
pub struct Computation<E: Effects, T: 'static>(pub(crate) <E::Flavour as Flavour>::Code<E, T>);

/// Where a [`Computation`] stops.
///
/// ```
/// use elab::{Step, io::ConsoleRequest};
///
/// match elab::elab!(<Console> print("hello")).step() {
///     Step::Request(ConsoleRequest::Print(text, _rest)) => assert_eq!(text, "hello"),
///     other => panic!("unexpected: {other:?}"),
/// }
/// ```
#[must_use = "it may be a request, which waits for an answer"]
pub enum Step<E: Effects, T: 'static> {
    /// It has finished with this value.
    Done(T),
    /// It waits for an operation: the arguments, then the [`Continuation`](crate::Continuation).
    Request(E::Request<Computation<E, T>>),
}

impl<E: Effects, T: 'static> Computation<E, T> {
    /// Runs to the end, and calls `handler` for each operation. It implements the trait of every
    /// effect, and may borrow local data. Pass `&mut handler` to keep it.
    ///
    /// ```
    /// elab::elab! {
    ///     pub effect Log { log(String) () }
    ///     pub fn work(n) { log("working"); n + 1 }
    /// }
    ///
    /// impl Log for Vec<String> {
    ///     fn log(&mut self, line: &str) {
    ///         self.push(line.to_owned());
    ///     }
    /// }
    ///
    /// let mut lines = Vec::new();
    /// assert_eq!(work(1).run(&mut lines), 2);
    /// assert_eq!(lines, ["working"]);
    /// ```
    pub fn run<H>(self, handler: H) -> T
    where
        E: HandledBy<H>,
    {
        self.finish(E::lend(&RefCell::new(handler)))
    }

    /// Like [`run`](Self::run), with a handler of its own for each effect, in the order of `E`.
    ///
    /// ```
    /// use elab::io::StdIo;
    ///
    /// let shown = elab::elab!(<Ask, Console> {
    ///     effect Ask { ask() Int }
    ///     println(std::show(ask()))
    /// });
    /// shown.run_each((|| 42, StdIo));
    /// ```
    pub fn run_each<Handlers>(self, handlers: Handlers) -> T
    where
        E: HandledByEach<Handlers>,
    {
        self.finish(E::lend_each(&E::keep(handlers)))
    }

    #[inline]
    fn start(self, handlers: Option<E::Handlers<'_>>) -> Step<E, T> {
        E::Flavour::start(self.0, handlers).unwrap_or_else(|| stray_unwinding())
    }

    fn finish(self, handlers: E::Handlers<'_>) -> T {
        match self.start(Some(handlers)) {
            Step::Done(value) => value,
            Step::Request(_) => unreachable!("handlers answer in place"),
        }
    }

    /// Runs to the value or to the first request.
    ///
    /// ```
    /// use elab::Step;
    ///
    /// elab::elab! {
    ///     pub effect Ask { ask(String) Int }
    ///     pub fn area() { ask("width") * ask("height") }
    /// }
    ///
    /// let mut step = area().step();
    /// let answer = loop {
    ///     step = match step {
    ///         Step::Done(value) => break value,
    ///         Step::Request(AskRequest::Ask(name, rest)) => rest.resume(name.len() as i64),
    ///     };
    /// };
    /// assert_eq!(answer, 30);
    /// ```
    pub fn step(self) -> Step<E, T> {
        self.start(None)
    }

    /// Steps to the end, and awaits `answer` for each request. Only with `#![send]` is the future `Send`.
    ///
    /// ```
    /// # use std::task::{Context, Poll, Waker};
    /// elab::elab! {
    ///     pub effect Db { balance(Int) Int }
    ///     pub fn total() { balance(1) + balance(2) }
    /// }
    ///
    /// async fn query(account: i64) -> i64 {
    ///     100 * account
    /// }
    ///
    /// let future = total().drive(async |DbRequest::Balance(account, rest)| {
    ///     rest.resume(query(account).await)
    /// });
    /// # let polled = std::pin::pin!(future).poll(&mut Context::from_waker(Waker::noop()));
    /// # assert_eq!(polled, Poll::Ready(300));
    /// ```
    pub async fn drive(self, mut answer: impl AsyncFnMut(E::Request<Self>) -> Step<E, T>) -> T {
        let mut step = self.step();
        loop {
            match step {
                Step::Done(value) => return value,
                Step::Request(request) => step = answer(request).await,
            }
        }
    }
}

impl<E: Effects, T> Clone for Computation<E, T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<E: Effects, T> Unpin for Computation<E, T> {}

impl<E: Effects, T> fmt::Debug for Computation<E, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("<computation>")
    }
}

impl<E: Effects<Request<Computation<E, T>>: Clone>, T: Clone> Clone for Step<E, T> {
    fn clone(&self) -> Self {
        match self {
            Self::Done(value) => Self::Done(value.clone()),
            Self::Request(request) => Self::Request(request.clone()),
        }
    }
}

impl<E: Effects<Request<Computation<E, T>>: fmt::Debug>, T: fmt::Debug> fmt::Debug for Step<E, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Done(value) => formatter.debug_tuple("Done").field(value).finish(),
            Self::Request(request) => formatter.debug_tuple("Request").field(request).finish(),
        }
    }
}
