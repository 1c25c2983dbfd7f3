//! Converts between the host's types and those of polymorphic Elab code.
//!
//! The macro cannot see at which types Rust will call `pub fn first(items: List[a])`. So it compiles the
//! function once, with [`Opaque`](super::Opaque) for `a`, and exports a generic wrapper. The wrapper
//! converts `List<A>` *inward* to `List<Opaque>`, and the result *outward* again. A [`Bridge`] is such a
//! pair of conversions.

use super::flavour::memory::Portable;
use super::flavour::{Eff, Func, List, Str};
use std::convert::Infallible;
use std::marker::PhantomData;

/// A conversion, written as a type of the same shape as the values: `List<Variable<A, ..>>`
/// converts between `List<A>` and `List<Opaque>`.
pub trait Bridge: 'static {
    /// What the host sees.
    type Host: Portable + 'static;
    /// What the compiled code sees.
    type Core: Clone + Portable + 'static;

    /// From the host.
    fn inward(value: Self::Host) -> Self::Core;
    /// To the host.
    fn outward(value: Self::Core) -> Self::Host;

    /// For the result of an operation: what unwinds its continuation, if the program has a `defer`.
    fn unwinding() -> Option<Self::Core> {
        None
    }
}

/// A type without variables crosses as it is.
pub struct Same<T>(PhantomData<T>);

impl<T: Clone + Portable + 'static> Bridge for Same<T> {
    type Host = T;
    type Core = T;

    #[inline(always)]
    fn inward(value: T) -> T {
        value
    }

    #[inline(always)]
    fn outward(value: T) -> T {
        value
    }
}

/// The result of an operation such as `fail() a`, which no handler can give.
pub struct Never<T>(PhantomData<T>);

impl<T: Clone + Portable + 'static> Bridge for Never<T> {
    type Host = Infallible;
    type Core = T;

    fn inward(never: Infallible) -> T {
        match never {}
    }

    fn outward(_: T) -> Infallible {
        unreachable!("results only go inward")
    }
}

/// The result of an operation that may be answered with an unwinding, of type `U`. The default
/// one belongs to no Elab handler, so it travels all the way to the host.
pub struct Answered<B, U>(PhantomData<(B, U)>);

impl<B: Bridge, U: Clone + Default + Portable + 'static> Bridge for Answered<B, U> {
    type Host = B::Host;
    type Core = Result<B::Core, U>;

    fn inward(answer: B::Host) -> Self::Core {
        Ok(B::inward(answer))
    }

    fn outward(_: Self::Core) -> B::Host {
        unreachable!("results only go inward")
    }

    fn unwinding() -> Option<Self::Core> {
        Some(Err(U::default()))
    }
}

impl<B: Bridge<Host: Clone>> Bridge for List<B> {
    type Host = List<B::Host>;
    type Core = List<B::Core>;

    fn inward(list: Self::Host) -> Self::Core {
        list.into_iter().map(B::inward).collect()
    }

    fn outward(list: Self::Core) -> Self::Host {
        list.into_iter().map(B::outward).collect()
    }
}

impl<B: Bridge> Bridge for Option<B> {
    type Host = Option<B::Host>;
    type Core = Option<B::Core>;

    fn inward(option: Self::Host) -> Self::Core {
        option.map(B::inward)
    }

    fn outward(option: Self::Core) -> Self::Host {
        option.map(B::outward)
    }
}

impl<B: Bridge, E: Bridge> Bridge for Result<B, E> {
    type Host = Result<B::Host, E::Host>;
    type Core = Result<B::Core, E::Core>;

    fn inward(result: Self::Host) -> Self::Core {
        result.map(B::inward).map_err(E::inward)
    }

    fn outward(result: Self::Core) -> Self::Host {
        result.map(B::outward).map_err(E::outward)
    }
}

impl<A: Bridge, R: Bridge> Bridge for Func<A, R> {
    type Host = Func<A::Host, R::Host>;
    type Core = Func<A::Core, R::Core>;

    fn inward(function: Self::Host) -> Self::Core {
        Func::with(function, |cx, function, arguments| {
            let result = function.call(cx, A::outward(arguments));
            result.bind(cx, |_, result| Eff::Pure(R::inward(result)))
        })
    }

    fn outward(function: Self::Core) -> Self::Host {
        Func::with(function, |cx, function, arguments| {
            let result = function.call(cx, A::inward(arguments));
            result.bind(cx, |_, result| Eff::Pure(R::outward(result)))
        })
    }
}

macro_rules! tuple_bridge {
    ($($Item:ident $item:ident),*) => {
        #[allow(clippy::unused_unit, reason = "one of the tuples is empty")]
        impl<$($Item: Bridge),*> Bridge for ($($Item,)*) {
            type Host = ($($Item::Host,)*);
            type Core = ($($Item::Core,)*);

            #[inline]
            fn inward(($($item,)*): Self::Host) -> Self::Core {
                ($($Item::inward($item),)*)
            }

            #[inline]
            fn outward(($($item,)*): Self::Core) -> Self::Host {
                ($($Item::outward($item),)*)
            }
        }
    };
}
super::for_each_tuple!(tuple_bridge);

/// Any of Rust's strings as Elab's.
#[inline]
pub fn text(text: impl Into<Str>) -> Str {
    text.into()
}
