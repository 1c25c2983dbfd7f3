//! The effects and handlers that the tests share. Their values are on the heap, so that one that is
//! dropped twice or never shows.

use std::marker::PhantomData;

use elab_runtime::{Clause, Cx, Eff, Effect, Func, Handle, List, Op, Str, rt};

pub const CX: Cx<'static> = Cx::empty();

pub fn call<A: 'static, R: 'static>(function: Func<A, R>, arguments: A) -> R {
    function.call(CX, arguments).value(CX)
}

/// Runs `first`, then `second`, and joins their results.
pub fn join(cx: Cx<'_>, first: Code, second: Code) -> Eff<Str> {
    first(cx.inner()).bind(cx, move |cx, left| {
        second(cx.inner()).bind(cx, move |_, right| Eff::pure(left.append(&right)))
    })
}

pub type Code = fn(Cx<'_>) -> Eff<Str>;

/// Declares a handler without captures or a `return` clause.
macro_rules! handler {
    ($name:ident, $state:ty, $($clause:expr),+) => {
        #[derive(Clone)]
        struct $name;

        impl elab_runtime::Handle for $name {
            type State = $state;
            type Input = Str;
            type Output = Str;

            const CLAUSES: &[Clause<Self>] = &[$($clause),+];

            fn on_return(self, _: Cx<'_>, _: $state, value: Str) -> Eff<Str> {
                Eff::pure(value)
            }
        }
    };
}

pub(crate) use handler;

pub static READER: Effect = Effect::new("Reader");
pub static ASK: Op<(), Str> = Op::new(&READER, "ask");

pub fn ask(cx: Cx<'_>) -> Eff<Str> {
    cx.perform(&ASK, ())
}

handler!(
    Answer,
    Str,
    Clause::in_place(&ASK, |_, _, text: Str, ()| Eff::pure((text.clone(), text)))
);

/// Answers every `ask` with `text`.
pub fn answering(cx: Cx<'_>, text: &str, body: impl FnOnce(Cx<'_>) -> Eff<Str>) -> Eff<Str> {
    rt::handle(cx, Answer, text.into(), body)
}

pub static INPUT: Effect = Effect::new("Input");
pub static READ: Op<(), Str> = Op::new(&INPUT, "read");

pub fn read(cx: Cx<'_>) -> Eff<Str> {
    cx.perform(&READ, ())
}

/// A computation that stops at each `read`.
#[derive(Clone)]
pub enum Paused<T> {
    Done(T),
    Reading(Func<(Str, ()), Paused<T>>),
}

#[derive(Clone)]
struct Pause<T>(PhantomData<T>);

impl<T: Clone + 'static> Handle for Pause<T> {
    type State = ();
    type Input = T;
    type Output = Paused<T>;

    const CLAUSES: &[Clause<Self>] =
        &[Clause::control(&READ, |_, _, (), (), resume| Eff::pure(Paused::Reading(resume)))];

    fn on_return(self, _: Cx<'_>, (): (), value: T) -> Eff<Paused<T>> {
        Eff::pure(Paused::Done(value))
    }
}

impl<T: Clone + 'static> Paused<T> {
    pub fn start(body: impl FnOnce(Cx<'_>) -> Eff<T>) -> Self {
        Self::start_in(CX, body)
    }

    pub fn start_in(cx: Cx<'_>, body: impl FnOnce(Cx<'_>) -> Eff<T>) -> Self {
        rt::handle(cx, Pause(PhantomData), (), body).value(cx)
    }

    pub fn give(self, cx: Cx<'_>, text: &str) -> Self {
        let Self::Reading(resume) = self else { panic!("it reads no more") };
        resume.call(cx, (text.into(), ())).value(cx)
    }

    pub fn result(self) -> T {
        let Self::Done(value) = self else { panic!("it is still reading") };
        value
    }

    /// The results of giving "a" and "b" to every `read`. Each continuation runs once while it is
    /// shared, and once as the last holder.
    pub fn outcomes(self) -> List<T> {
        match self {
            Self::Done(value) => List::from([value]),
            reading => {
                let first = reading.clone().give(CX, "a").outcomes();
                first.into_iter().chain(reading.give(CX, "b").outcomes()).collect()
            }
        }
    }
}
