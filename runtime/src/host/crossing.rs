//! Fits the arguments and the result of an `extern fn` to the Rust function's own types.
//!
//! The macro cannot see that function's signature. For `extern fn half(Int) Int`, it writes:
//!
//! ```text
//! let slot = IntCrossing::slot();
//! let call = |argument| half(slot.holds(argument));        // rustc learns the parameter's type
//! let result = call(slot.pass(number, &mut None, ".."));
//! IntCrossing::found(&result).take(result, "..")
//! ```
//!
//! A trait alone could choose `pass` for a `u32`, but not for a generic function such as `cmp::max`,
//! whose parameter could be any integer. So the choices are *tiers*: each is an inherent method of a
//! type that dereferences to the next, and rustc takes the first that can apply. The first tier is
//! the type that an exported function would have, which a generic function therefore gets.

use super::convert::{Place, Reads, Shape, Writes};
use super::externs::Parameter;
use super::flavour::Str;
use super::foreign::Foreign;
use super::{Bridge, Same};
use std::borrow::Cow;
use std::marker::PhantomData;
use std::ops::Deref;

/// An Elab type, by its bridge, its shape, and the bridge's Rust type.
pub struct Crossing<B, S, H>(PhantomData<(B, S, H)>);

type Invariant<T> = PhantomData<fn(T) -> T>;

/// The ways to pass a value of that type to a parameter of type `P`.
pub struct Slot<const TIER: u8, B, S, H, P>(Invariant<(B, S, H, P)>);

/// The ways to make a value of that type from a result of type `R`.
pub struct Found<const TIER: u8, B, S, H, R>(Invariant<(B, S, H, R)>);

impl<B: Bridge, S, H> Crossing<B, S, H> {
    /// For a parameter whose type is yet to be inferred.
    #[inline(always)]
    pub fn slot<P>() -> Slot<0, B, S, H, P> {
        Slot(PhantomData)
    }

    /// The result serves only to infer its type.
    #[inline(always)]
    pub fn found<R>(_: &R) -> Found<0, B, S, H, R> {
        Found(PhantomData)
    }

    /// An array or a deque of the items, each through `convert`.
    #[inline]
    pub fn collect<All: IntoIterator, T>(items: All, convert: impl FnMut(All::Item) -> T) -> B::Core
    where
        B::Core: FromIterator<T>,
    {
        items.into_iter().map(convert).collect()
    }
}

impl<B, S, H, P> Slot<0, B, S, H, P> {
    #[inline(always)]
    pub fn holds(&self, argument: P) -> P {
        argument
    }
}

macro_rules! tiers {
    ($Choice:ident: $($tier:literal => $next:literal),*) => {$(
        impl<B, S, H, P> Deref for $Choice<$tier, B, S, H, P> {
            type Target = $Choice<$next, B, S, H, P>;

            #[inline(always)]
            fn deref(&self) -> &Self::Target {
                &$Choice(PhantomData)
            }
        }
    )*};
}

tiers!(Slot: 0 => 1, 1 => 2, 2 => 3, 3 => 4, 4 => 5, 5 => 6, 6 => 7);
tiers!(Found: 0 => 1, 1 => 2);

// In each `pass`, `storage` is a temporary that a reference can point to.

impl<B: Bridge<Host = H>, S, H> Slot<0, B, S, H, H> {
    #[inline]
    pub fn pass(&self, value: B::Core, _: &mut Option<()>, _: Place) -> H {
        B::outward(value)
    }
}

impl<'a, H, Traits, S> Slot<1, Foreign<H, Traits>, S, H, &'a H> {
    #[inline]
    pub fn pass(
        &self,
        value: Foreign<H, Traits>,
        storage: &'a mut Option<Foreign<H, Traits>>,
        _: Place,
    ) -> &'a H {
        storage.insert(value).get()
    }
}

impl<'a, H, Traits, S> Slot<1, Option<Foreign<H, Traits>>, S, Option<H>, Option<&'a H>> {
    #[inline]
    pub fn pass(
        &self,
        value: Option<Foreign<H, Traits>>,
        storage: &'a mut Option<Foreign<H, Traits>>,
        _: Place,
    ) -> Option<&'a H> {
        Some(storage.insert(value?).get())
    }
}

impl<'a, B: Bridge<Host = H>, S, H> Slot<2, B, S, H, &'a H> {
    #[inline]
    pub fn pass(&self, value: B::Core, storage: &'a mut Option<H>, _: Place) -> &'a H {
        storage.insert(B::outward(value))
    }
}

impl<'a, B: Bridge<Host = H>, S, H, P: Parameter<'a, H>> Slot<3, B, S, H, P> {
    #[inline]
    pub fn pass(&self, value: B::Core, storage: &'a mut Option<P::Storage>, _: Place) -> P {
        P::pass(B::outward(value), storage)
    }
}

impl<'a, S, H: 'a> Slot<4, Same<H>, S, H, &'a [&'a str]>
where
    &'a H: IntoIterator<Item = &'a Str>,
{
    pub fn pass(
        &self,
        value: H,
        storage: &'a mut Option<(H, Vec<&'a str>)>,
        _: Place,
    ) -> &'a [&'a str] {
        let (texts, lent) = storage.insert((value, Vec::new()));
        lent.extend((&*texts).into_iter().map(Str::as_str));
        lent
    }
}

impl<'a, B, S: Shape, H, T: Lent + ?Sized> Slot<5, B, S, H, &'a T> {
    pub fn pass(&self, value: S::Core, storage: &'a mut Option<T::Owner>, place: Place) -> &'a T
    where
        S: Writes<T::Owner>,
    {
        T::of(storage.insert(S::write(&value, place)))
    }
}

impl<'a, B, S: Shape, H, T: Lent + ?Sized> Slot<6, B, Option<S>, H, Option<&'a T>> {
    pub fn pass(
        &self,
        value: Option<S::Core>,
        storage: &'a mut Option<T::Owner>,
        place: Place,
    ) -> Option<&'a T>
    where
        S: Writes<T::Owner>,
    {
        Some(T::of(storage.insert(S::write(&value?, place))))
    }
}

impl<B, S, H, P> Slot<7, B, S, H, P> {
    /// rustc quotes this signature if a declaration is wrong, so it is kept to one line.
    #[inline]
    #[rustfmt::skip]
    pub fn pass(&self, value: S::Core, _: &mut Option<()>, place: Place) -> P where S: Writes<P> {
        S::write(&value, place)
    }
}

// `lend` is `pass` for an opaque value that the compiled code holds as it is, and may still need.

impl<S, H: Clone> Slot<0, Same<H>, S, H, H> {
    #[inline]
    pub fn lend(&self, value: Cow<'_, H>, _: &mut Option<()>, _: Place) -> H {
        value.into_owned()
    }
}

impl<'a, S, H: Clone> Slot<1, Same<H>, S, H, &'a H> {
    #[inline]
    pub fn lend<'b>(
        &self,
        value: Cow<'b, H>,
        storage: &'a mut Option<Cow<'b, H>>,
        _: Place,
    ) -> &'a H {
        storage.insert(value)
    }
}

impl<'a, S, H: Clone, T: Lent + ?Sized> Slot<2, Same<H>, S, H, &'a T> {
    pub fn lend(&self, value: Cow<'_, H>, storage: &'a mut Option<T::Owner>, place: Place) -> &'a T
    where
        S: Writes<T::Owner, Core = H>,
    {
        T::of(storage.insert(S::write(&value, place)))
    }
}

impl<S, H: Clone, P> Slot<3, Same<H>, S, H, P> {
    pub fn lend(&self, value: Cow<'_, H>, _: &mut Option<()>, place: Place) -> P
    where
        S: Writes<P, Core = H>,
    {
        S::write(&value, place)
    }
}

/// What a reference can point to. Unlike `ToOwned`, it needs no `Clone`.
pub trait Lent {
    type Owner;

    fn of(owner: &Self::Owner) -> &Self;
}

impl<T> Lent for T {
    type Owner = T;

    fn of(owner: &T) -> &T {
        owner
    }
}

impl<T> Lent for [T] {
    type Owner = Vec<T>;

    fn of(owner: &Vec<T>) -> &[T] {
        owner
    }
}

impl Lent for str {
    type Owner = String;

    fn of(owner: &String) -> &str {
        owner
    }
}

impl<B: Bridge<Host = H>, S, H> Found<0, B, S, H, H> {
    #[inline]
    pub fn take(&self, result: H, _: Place) -> B::Core {
        B::inward(result)
    }
}

impl<S, R: Into<Str>> Found<1, Same<Str>, S, Str, R> {
    #[inline]
    pub fn take(&self, result: R, _: Place) -> Str {
        result.into()
    }
}

impl<B, S, H, R> Found<2, B, S, H, R> {
    #[inline]
    #[rustfmt::skip]
    pub fn take(&self, result: R, place: Place) -> S::Core where S: Reads<R> {
        S::read(&result, place)
    }
}
