//! The link from what is compiled once to what is compiled for each flavour: see [`crate::send`].

use super::{Computation, Effects, Generates, Step};
use crate::collections::Bytes;
use crate::memory::Erased;
use crate::{List, Str};
use std::convert::Infallible;
use std::fmt::Debug;

/// A kind of values: `()` for those that stay on one thread, or [`Sendable`](crate::send::Sendable).
pub trait Flavour: 'static {
    /// What a computation holds.
    type Code<E: Effects, T: 'static>: Clone;
    /// What a generator holds once it is iterated.
    type Items<E: Generates>: Clone;
    /// `i64`, for a request of `std::io` that would otherwise not mention its flavour.
    type Int: Copy + Debug + Into<i64>;
    /// Elab's `String`, for the requests of `std::io`.
    type Str: Clone + Debug + AsRef<str> + From<Str>;
    /// Likewise `List[String]`.
    type Strings: Clone + Debug + From<List<Str>>;
    /// Likewise `Bytes`.
    type Bytes: Clone + Debug + From<Bytes> + Into<Bytes>;

    /// Runs to the value, or to the first request if there are no handlers. Like `resume`, it gives
    /// `None` if the computation ends by being unwound.
    fn start<E: Effects, T>(
        code: Self::Code<E, T>,
        handlers: Option<E::Handlers<'_>>,
    ) -> Option<Step<E, T>>;

    /// Runs a computation that has paused, to its value or its next request.
    fn resume<E: Effects, T>(code: Self::Code<E, T>, answer: Erased) -> Option<Step<E, T>>;

    /// The answer that unwinds a computation that has paused, if it can have cleanup.
    fn unwinding<E: Effects, T>(code: &Self::Code<E, T>) -> Option<Erased>;

    /// Prepares a generator for [`Self::next`].
    fn iterate<E: Generates<Flavour = Self>, T>(generator: Computation<E, T>) -> Self::Items<E>;

    /// Runs a generator to its next item.
    fn next<E: Generates>(items: &mut Self::Items<E>) -> Option<E::Item>;
}

/// The type of a parameter of a method in [`crate::io`].
pub trait Parameter<'a, F: Flavour> {
    /// What a request has in its place.
    type Field;

    fn lend(field: &'a Self::Field) -> Self;
}

impl<'a, F: Flavour> Parameter<'a, F> for &'a str {
    type Field = F::Str;

    fn lend(field: &'a F::Str) -> Self {
        field.as_ref()
    }
}

impl<F: Flavour> Parameter<'_, F> for i64 {
    type Field = F::Int;

    fn lend(field: &F::Int) -> Self {
        (*field).into()
    }
}

impl<F: Flavour> Parameter<'_, F> for Bytes {
    type Field = F::Bytes;

    fn lend(field: &F::Bytes) -> Self {
        field.clone().into()
    }
}

/// The type of the result of such a method.
pub trait Adopt<F: Flavour> {
    /// What a request's continuation takes in its place.
    type Adopted;

    fn adopt(self) -> Self::Adopted;
}

macro_rules! adopted {
    ($($Result:ty => $Adopted:ty),*) => {$(
        impl<F: Flavour> Adopt<F> for $Result {
            type Adopted = $Adopted;

            fn adopt(self) -> $Adopted {
                self.into()
            }
        }
    )*};
}

adopted!(() => (), bool => bool, i64 => i64, Infallible => Infallible);
adopted!(Str => F::Str, List<Str> => F::Strings, Bytes => F::Bytes);

impl<F: Flavour, T: Adopt<F>> Adopt<F> for Option<T> {
    type Adopted = Option<T::Adopted>;

    fn adopt(self) -> Self::Adopted {
        self.map(T::adopt)
    }
}

impl<F: Flavour, T: Adopt<F>, E: Adopt<F>> Adopt<F> for Result<T, E> {
    type Adopted = Result<T::Adopted, E::Adopted>;

    fn adopt(self) -> Self::Adopted {
        self.map(T::adopt).map_err(E::adopt)
    }
}
