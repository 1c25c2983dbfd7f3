//! Generators that the optimiser has made state machines.
//!
//! Such a generator is an ordinary [`Computation`] whose body has captured, beside the arguments,
//! the two functions of the machine. They have no size. Iterating takes the captures out again.
//!
//! Everything on the way from [`generator`] to [`Items::next`] is inlined. Where one function of the
//! host makes the generator and iterates it, LLVM therefore knows the machine, and keeps its state in
//! registers.

use super::flavour::effect::{Code, HostClauses, outward};
use super::flavour::memory::Portable;
use super::flavour::{Cx, Eff, Func, Marker};
use super::{Bridge, Items};
use crate::{Computation, Generates};
use std::marker::PhantomData;
use std::mem;

/// Makes the machine from the body of its computation.
pub(crate) type Launch<E, T> = fn(Func<(), T>) -> Box<dyn Items<E>>;

/// Like [`computation`](crate::rt::computation), for a generator whose items `I` converts. `start` and
/// `resume` run it to its next item, and give that with its state `S`.
#[inline(always)]
pub fn generator<E, R, I, A, S>(
    clauses: &'static HostClauses<E, R::Host>,
    arguments: A,
    body: impl Fn(Cx<'_>, A) -> Eff<R::Core> + Copy + Portable + 'static,
    start: impl Fn(A) -> Option<(I::Core, S)> + Copy + Portable + 'static,
    resume: impl Fn(S) -> Option<(I::Core, S)> + Copy + Portable + 'static,
) -> Computation<E, R::Host>
where
    E: Generates<Item = I::Host, Flavour = Marker>,
    R: Bridge,
    I: Bridge,
    A: Clone + Portable + 'static,
    S: Clone + Portable + 'static,
{
    let machine = Machine::<I, A, S, _, _> {
        progress: Progress::AtStart(arguments),
        start,
        resume,
        item: PhantomData,
    };
    let launch = machine.launch();
    let body = Func::with(machine, move |cx, machine, ()| {
        let Progress::AtStart(arguments) = machine.progress else {
            unreachable!("a computation has not started")
        };
        outward::<R>(cx, body(cx, arguments))
    });
    Computation(Code::new(body, clauses, Some(launch)))
}

struct Machine<I, A, S, Start, Resume> {
    progress: Progress<A, S>,
    start: Start,
    resume: Resume,
    item: PhantomData<fn() -> I>,
}

/// A tag of its own is quicker to test than one that is hidden in a field of the state.
#[derive(Clone)]
#[repr(u8)]
enum Progress<A, S> {
    AtStart(A),
    Paused(S),
    Over,
}

impl<I, A: Clone, S: Clone, Start: Copy, Resume: Copy> Clone for Machine<I, A, S, Start, Resume> {
    fn clone(&self) -> Self {
        Self { progress: self.progress.clone(), ..*self }
    }
}

impl<I, A, S, Start, Resume> Machine<I, A, S, Start, Resume> {
    #[inline(always)]
    fn launch<E, T: 'static>(&self) -> Launch<E, T>
    where
        Self: Items<E> + Clone + Portable + 'static,
    {
        #[inline(always)]
        fn launch<M: Items<E> + Clone + Portable + 'static, E, T: 'static>(
            body: Func<(), T>,
        ) -> Box<dyn Items<E>> {
            Box::new(body.captures::<M>())
        }
        launch::<Self, E, T>
    }
}

impl<E, I, A, S, Start, Resume> Items<E> for Machine<I, A, S, Start, Resume>
where
    E: Generates<Item = I::Host>,
    I: Bridge,
    A: Clone + Portable + 'static,
    S: Clone + Portable + 'static,
    Start: Fn(A) -> Option<(I::Core, S)> + Copy + Portable + 'static,
    Resume: Fn(S) -> Option<(I::Core, S)> + Copy + Portable + 'static,
{
    #[inline(always)]
    fn next(&mut self) -> Option<I::Host> {
        let (item, paused) = match mem::replace(&mut self.progress, Progress::Over) {
            Progress::Paused(paused) => (self.resume)(paused)?,
            Progress::AtStart(arguments) => (self.start)(arguments)?,
            Progress::Over => return None,
        };
        // An assignment would test for something to drop.
        mem::forget(mem::replace(&mut self.progress, Progress::Paused(paused)));
        Some(I::outward(item))
    }

    fn duplicate(&self) -> Box<dyn Items<E>> {
        Box::new(self.clone())
    }
}
