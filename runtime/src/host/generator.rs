//! Generators as iterators.

use super::answering::{Alone, Answers, Awaits, One, Tries};
use super::flavours::Adopt;
use super::std_effects::fallible_traits;
use super::{Computation, Effects, Flavour, HandledBy, Operation, Reply, Waiting};
use crate::Continuation;
use std::cell::RefCell;
use std::fmt;
use std::iter::FusedIterator;
use std::marker::PhantomData;

/// An effect with one operation, which takes one argument and gives `()`. A computation with only
/// such an effect is [`IntoIterator`].
///
/// ```
/// use elab::{Computation, Generates};
///
/// elab::elab! {
///     pub effect Emit { emit(Int) () }
///     pub fn two() { emit(1); emit(2) }
/// }
///
/// fn count<E: Generates>(generator: Computation<E, ()>) -> usize {
///     generator.into_iter().count()
/// }
///
/// assert_eq!(count(two()), 2);
/// ```
pub trait Generates: Effects {
    /// The operation's argument.
    type Item;

    #[doc(hidden)]
    fn split<C: 'static>(request: Self::Request<C>) -> (Self::Item, Continuation<(), C>);
}

/// The items of a generator. It runs only as far as it is asked to, and its value is dropped.
///
/// ```
/// elab::elab! {
///     use std::generator;
///     pub fn from(n) <Yield[Int]> () { yield(n); from(n + 1) }
/// }
///
/// let odd = from(1).into_iter().filter(|n| n % 2 == 1);
/// assert_eq!(odd.take(3).collect::<Vec<_>>(), [1, 3, 5]);
/// ```
#[must_use = "iterators are lazy"]
pub struct Generator<E: Generates, T: 'static> {
    items: <E::Flavour as Flavour>::Items<E>,
    value: PhantomData<Computation<E, T>>,
}

impl<E: Generates, T> IntoIterator for Computation<E, T> {
    type Item = E::Item;
    type IntoIter = Generator<E, T>;

    #[inline(always)]
    fn into_iter(self) -> Generator<E, T> {
        Generator { items: E::Flavour::iterate(self), value: PhantomData }
    }
}

impl<E: Generates, T> Iterator for Generator<E, T> {
    type Item = E::Item;

    #[inline(always)]
    fn next(&mut self) -> Option<E::Item> {
        E::Flavour::next(&mut self.items)
    }
}

impl<E: Generates, T> Unpin for Generator<E, T> {}

impl<E: Generates, T> FusedIterator for Generator<E, T> {}

impl<E: Generates, T> Clone for Generator<E, T> {
    fn clone(&self) -> Self {
        Self { items: self.items.clone(), value: PhantomData }
    }
}

impl<E: Generates, T> fmt::Debug for Generator<E, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("<generator>")
    }
}

impl<A: 'static, F: Flavour> Generates for Operation<(A,), (), F> {
    type Item = A;

    fn split<C: 'static>(((item,), rest): Self::Request<C>) -> (A, Continuation<(), C>) {
        (item, rest)
    }
}

/// The effect `Yield[a]` of `std::generator`.
///
/// ```
/// struct Sum(i64);
///
/// impl elab::Yield<i64> for Sum {
///     fn r#yield(&mut self, item: i64) {
///         self.0 += item;
///     }
/// }
///
/// let mut sum = Sum(0);
/// elab::elab!(<Yield[Int]> { use std::generator; yield(1); yield(2) }).run(&mut sum);
/// assert_eq!(sum.0, 3);
/// ```
pub trait Yield<A> {
    /// Takes the next item.
    fn r#yield(&mut self, item: A);
}

/// A request for the operation of [`Yield`].
///
/// ```
/// use elab::{Step, YieldRequest};
///
/// let one = elab::elab!(<Yield[Int]> { use std::generator; yield(1) });
/// assert!(matches!(one.step(), Step::Request(YieldRequest::Yield(1, _))));
/// ```
#[derive(Clone, Debug)]
pub enum YieldRequest<A, C = ()> {
    /// The next item.
    Yield(A, Continuation<(), C>),
}

impl<A, H: Yield<A> + ?Sized> Yield<A> for &mut H {
    fn r#yield(&mut self, item: A) {
        H::r#yield(self, item);
    }
}

macro_rules! moved {
    ($item:ident: $Type:ty) => {
        $item
    };
}

// As the name of its effect, the enum has no continuation, and holds the flavour in that place.
fallible_traits! {
    Yield<A>, TryYield, AsyncYield, YieldRequest, lend: moved;
    name: YieldRequest<A, F>, request: YieldRequest<A, C>;
    Yield: fn r#yield(item: A) -> ();
}

impl<A: 'static, H: Yield<A>, F: Flavour> HandledBy<H> for YieldRequest<A, F> {
    fn lend(handler: &RefCell<H>) -> Self::Handlers<'_> {
        handler
    }
}

impl<A: 'static, F: Flavour> Generates for YieldRequest<A, F> {
    type Item = A;

    fn split<C: 'static>(request: Self::Request<C>) -> (A, Continuation<(), C>) {
        let YieldRequest::Yield(item, rest) = request;
        (item, rest)
    }
}
