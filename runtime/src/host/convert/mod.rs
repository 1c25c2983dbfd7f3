//! Converts between Elab's values and Rust types that the compiler cannot see.
//!
//! The macro knows that a field is declared as `Array[Int]`, but not that Rust has it as a
//! `Vec<u32>`. So it writes `<Array<i64> as Reads<_>>::read(field, ..)`, and rustc picks the
//! conversion. The type on the left is a [`Shape`], which is mostly the type of the Elab value itself.
//!
//! Conversions go by reference, so the host's type needs no `Clone`, and may have a destructor.

mod collections;
mod parameters;
mod scalars;

pub use parameters::{Listed, Meets, Sequence};

use super::flavour::memory::Portable;
use super::flavour::{Eff, Func};
use super::{Bridge, Same, flavour};
use std::borrow::Cow;
use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::Arc;

/// The field or the parameter to name if a value does not fit.
pub type Place = &'static str;

/// Stands for a declared Elab type.
pub trait Shape: 'static {
    /// What the compiled code sees.
    type Core: Clone + Portable + 'static;
}

/// An Elab value can be made from an `H`.
#[diagnostic::on_unimplemented(
    message = "Rust has the type `{H}` here, which does not fit the declaration",
    label = "declared as another type"
)]
pub trait Reads<H: ?Sized>: Shape {
    /// Fails if a number is out of range.
    fn read(host: &H, place: Place) -> Self::Core;
}

/// An `H` can be made from an Elab value.
#[diagnostic::on_unimplemented(
    message = "Rust takes the type `{H}` here, which cannot be made from the declared one",
    label = "declared as another type"
)]
pub trait Writes<H>: Shape {
    /// Fails if a number is out of range, or an array has another length.
    fn write(value: &Self::Core, place: Place) -> H;
}

/// A shape whose Rust type is no pointer, so that any pointer can be seen through.
pub trait Pointee: Shape {}

/// The bridge between the shape `S` and one Rust type for it.
pub struct Via<S, H>(PhantomData<fn(S, H)>);

impl<S: Reads<H> + Writes<H>, H: Portable + 'static> Bridge for Via<S, H> {
    type Host = H;
    type Core = S::Core;

    #[inline]
    fn inward(value: H) -> S::Core {
        S::read(&value, "a value")
    }

    #[inline]
    fn outward(value: S::Core) -> H {
        S::write(&value, "a value")
    }
}

/// The shape of a type that Rust can only have as `H`, which crosses the bridge `B`.
pub struct Exactly<H, B = Same<H>>(PhantomData<fn(H, B)>);

impl<H: 'static, B: Bridge> Shape for Exactly<H, B> {
    type Core = B::Core;
}

#[diagnostic::do_not_recommend]
impl<H: Clone + 'static, B: Bridge<Host = H>> Reads<H> for Exactly<H, B> {
    fn read(host: &H, _: Place) -> B::Core {
        B::inward(host.clone())
    }
}

#[diagnostic::do_not_recommend]
impl<H: 'static, B: Bridge<Host = H>> Writes<H> for Exactly<H, B> {
    fn write(value: &B::Core, _: Place) -> H {
        B::outward(value.clone())
    }
}

/// `Exactly` is no [`Pointee`], since its `H` may be a pointer itself. It sees through one more.
macro_rules! read_through {
    ($($Pointer:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<S: Pointee + Reads<H>, H: ?Sized> Reads<$Pointer> for S {
            #[inline]
            fn read(host: &$Pointer, place: Place) -> S::Core {
                S::read(&**host, place)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<H: Clone + 'static, B: Bridge<Host = H>> Reads<$Pointer> for Exactly<H, B> {
            fn read(host: &$Pointer, _: Place) -> B::Core {
                B::inward(H::clone(host))
            }
        }
    )*};
}

macro_rules! write_through {
    ($($Pointer:ident),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<S: Pointee + Writes<H>, H> Writes<$Pointer<H>> for S {
            #[inline]
            fn write(value: &S::Core, place: Place) -> $Pointer<H> {
                $Pointer::new(S::write(value, place))
            }
        }

        #[diagnostic::do_not_recommend]
        impl<H: 'static, B: Bridge<Host = H>> Writes<$Pointer<H>> for Exactly<H, B> {
            fn write(value: &B::Core, _: Place) -> $Pointer<H> {
                $Pointer::new(B::outward(value.clone()))
            }
        }
    )*};
}

read_through!(&H, Box<H>, Rc<H>, Arc<H>);
write_through!(Box, Rc, Arc);

#[diagnostic::do_not_recommend]
impl<S: Pointee + Reads<H>, H: ToOwned + ?Sized> Reads<Cow<'_, H>> for S {
    fn read(host: &Cow<'_, H>, place: Place) -> S::Core {
        S::read(&**host, place)
    }
}

#[diagnostic::do_not_recommend]
impl<'a, S: Pointee + Writes<H::Owned>, H: ToOwned + ?Sized> Writes<Cow<'a, H>> for S {
    fn write(value: &S::Core, place: Place) -> Cow<'a, H> {
        Cow::Owned(S::write(value, place))
    }
}

impl<S: Shape> Shape for Option<S> {
    type Core = Option<S::Core>;
}

impl<S: Shape> Pointee for Option<S> {}

#[diagnostic::do_not_recommend]
impl<S: Reads<H>, H> Reads<Option<H>> for Option<S> {
    fn read(host: &Option<H>, place: Place) -> Self::Core {
        host.as_ref().map(|host| S::read(host, place))
    }
}

#[diagnostic::do_not_recommend]
impl<S: Writes<H>, H> Writes<Option<H>> for Option<S> {
    fn write(value: &Self::Core, place: Place) -> Option<H> {
        value.as_ref().map(|value| S::write(value, place))
    }
}

impl<S: Shape, F: Shape> Shape for Result<S, F> {
    type Core = Result<S::Core, F::Core>;
}

impl<S: Shape, F: Shape> Pointee for Result<S, F> {}

#[diagnostic::do_not_recommend]
impl<S: Reads<H>, F: Reads<E>, H, E> Reads<Result<H, E>> for Result<S, F> {
    fn read(host: &Result<H, E>, place: Place) -> Self::Core {
        host.as_ref().map(|host| S::read(host, place)).map_err(|host| F::read(host, place))
    }
}

#[diagnostic::do_not_recommend]
impl<S: Writes<H>, F: Writes<E>, H, E> Writes<Result<H, E>> for Result<S, F> {
    fn write(value: &Self::Core, place: Place) -> Result<H, E> {
        value.as_ref().map(|value| S::write(value, place)).map_err(|value| F::write(value, place))
    }
}

impl<A: Shape, R: Shape> Shape for Func<A, R> {
    type Core = Func<A::Core, R::Core>;
}

#[diagnostic::do_not_recommend]
impl<A: Writes<P>, R: Reads<H>, P: 'static, H: 'static> Reads<Func<P, H>> for Func<A, R> {
    fn read(function: &Func<P, H>, _: Place) -> Self::Core {
        Func::with(function.clone(), |cx, function, arguments| {
            let result = function.call(cx, A::write(&arguments, "an argument of a function"));
            result.bind(cx, |_, result| Eff::Pure(R::read(&result, "the result of a function")))
        })
    }
}

#[diagnostic::do_not_recommend]
impl<A: Reads<P>, R: Writes<H>, P: 'static, H: 'static> Writes<Func<P, H>> for Func<A, R> {
    fn write(function: &Self::Core, _: Place) -> Func<P, H> {
        Func::with(function.clone(), |cx, function, arguments| {
            let result = function.call(cx, A::read(&arguments, "an argument of a function"));
            result.bind(cx, |_, result| Eff::Pure(R::write(&result, "the result of a function")))
        })
    }
}

macro_rules! tuples {
    () => {};
    ($S:ident $H:ident $item:ident $(, $Ss:ident $Hs:ident $items:ident)*) => {
        tuples!(@ $S $H $item $(, $Ss $Hs $items)*);
        tuples!($($Ss $Hs $items),*);
    };
    (@ $($S:ident $H:ident $item:ident),*) => {
        impl<$($S: Shape),*> Shape for ($($S,)*) {
            type Core = ($($S::Core,)*);
        }

        impl<$($S: Shape),*> Pointee for ($($S,)*) {}

        #[diagnostic::do_not_recommend]
        #[allow(unused_variables, clippy::unused_unit, reason = "one of the tuples is empty")]
        impl<$($S: Reads<$H>, $H),*> Reads<($($H,)*)> for ($($S,)*) {
            fn read(($($item,)*): &($($H,)*), place: Place) -> Self::Core {
                ($($S::read($item, place),)*)
            }
        }

        #[diagnostic::do_not_recommend]
        #[allow(unused_variables, clippy::unused_unit, reason = "one of the tuples is empty")]
        impl<$($S: Writes<$H>, $H),*> Writes<($($H,)*)> for ($($S,)*) {
            fn write(($($item,)*): &Self::Core, place: Place) -> ($($H,)*) {
                ($($S::write($item, place),)*)
            }
        }
    };
}

tuples!(@);
tuples!(A M a, B N b, C O c, D P d, E Q e, F R f, G S g, H T h, I U i, J V j, K W k, L X l);
