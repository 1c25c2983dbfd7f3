//! What the links to the host's `extern` types and functions need, beside [`crossing`](super::crossing).

use super::flavour::collections::{Array, Bytes};
use super::flavour::{List, Str};
use std::marker::PhantomData;
use std::ops::Deref;
use std::pin::Pin;
use std::ptr::NonNull;
use std::{rc, sync};

/// Links the marker for an `extern type` to the type, which only the host's scope can name.
pub trait ExternType {
    /// The type that the declaration names.
    type Host: Clone + 'static;
}

/// Like [`ExternType`], for a mirror, whose type needs no `Clone`.
pub trait Mirror {
    /// The type that the declaration names.
    type Host: 'static;
}

/// Gives a type only once rustc has accepted the constant beside it.
pub trait Checked {
    /// The type itself.
    type Host;
}

impl<T> Checked for [T; 0] {
    type Host = T;
}

/// Stands for any value in code that is only checked.
pub fn any<T>() -> T {
    crate::failure::unreachable()
}

/// A type of parameter to which a `T` can be passed with little or no conversion.
pub trait Parameter<'a, T> {
    /// What a reference points to.
    type Storage;

    fn pass(value: T, storage: &'a mut Option<Self::Storage>) -> Self;
}

/// Each line gives the Elab type, the parameter, the storage, and the conversion.
macro_rules! parameters {
    ($($(<$T:ident>)? [$Elab:ty => $Parameter:ty, $Storage:ty] $pass:expr;)*) => {$(
        impl<'a, $($T: Clone)?> Parameter<'a, $Elab> for $Parameter {
            type Storage = $Storage;

            #[inline]
            fn pass(value: $Elab, storage: &'a mut Option<$Storage>) -> Self {
                let pass: fn($Elab, &'a mut Option<$Storage>) -> Self = $pass;
                pass(value, storage)
            }
        }
    )*};
}

parameters! {
    [Str => &'a str, Str] |text, storage| storage.insert(text).as_str();
    [Bytes => &'a [u8], Bytes] |bytes, storage| storage.insert(bytes);
    [Option<Str> => Option<&'a str>, Str] |text, storage| Some(storage.insert(text?).as_str());
    <T> [Array<T> => Vec<T>, ()] |array, _| array.into();
    <T> [Array<T> => &'a [T], Array<T>] |array, storage| storage.insert(array);
    <T> [List<T> => Vec<T>, ()] |list, _| list.into();
    <T> [List<T> => &'a [T], Vec<T>] |list, storage| storage.insert(list.into());
    [List<Str> => Vec<String>, ()] |list, _| strings(list);
    [List<Str> => &'a [String], Vec<String>] |list, storage| storage.insert(strings(list));
}

/// For a generic function of slices, and a collection of mirrors.
impl<'a, T> Parameter<'a, Vec<T>> for &'a [T] {
    type Storage = Vec<T>;

    fn pass(items: Vec<T>, storage: &'a mut Option<Vec<T>>) -> Self {
        storage.insert(items)
    }
}

fn strings(list: List<Str>) -> Vec<String> {
    list.into_iter().map(String::from).collect()
}

/// Lets a function that is declared to return an `extern type` such as `Rc<dyn Shape>` return an
/// `Rc<Circle>`.
///
/// If both types are pointers of one kind, `apply` takes the declared type, and Rust coerces its
/// argument. Otherwise the call falls through to `NoCoercion::apply`, which changes nothing.
pub struct Coercion<Found, Declared>(NoCoercion<Found>, PhantomData<Declared>);

pub struct NoCoercion<Found>(PhantomData<Found>);

impl<Found, Declared> Coercion<Found, Declared> {
    /// The value serves only to infer its type.
    pub fn of(_: &Found) -> Self {
        Self(NoCoercion(PhantomData), PhantomData)
    }
}

impl<Found, Declared> Deref for Coercion<Found, Declared> {
    type Target = NoCoercion<Found>;

    fn deref(&self) -> &NoCoercion<Found> {
        &self.0
    }
}

impl<Found> NoCoercion<Found> {
    pub fn apply(&self, value: Found) -> Found {
        value
    }
}

/// Each line gives the pointer that is found, and the one that is declared.
macro_rules! coercions {
    ($(<$($A:ident $(: ?$Sized:ident)?),*> $Found:ty => $Declared:ty;)*) => {$(
        impl<$($A $(: ?$Sized)?),*> Coercion<$Found, $Declared> {
            /// The argument, which Rust has coerced.
            pub fn apply(&self, value: $Declared) -> $Declared {
                value
            }
        }
    )*};
}

coercions! {
    <A: ?Sized, B: ?Sized> &'static A => &'static B;
    <A: ?Sized, B: ?Sized> *const A => *const B;
    <A: ?Sized, B: ?Sized> *mut A => *mut B;
    <A: ?Sized, B: ?Sized> NonNull<A> => NonNull<B>;
    <A: ?Sized, B: ?Sized> Box<A> => Box<B>;
    <A: ?Sized, B: ?Sized> rc::Rc<A> => rc::Rc<B>;
    <A: ?Sized, B: ?Sized> rc::Weak<A> => rc::Weak<B>;
    <A: ?Sized, B: ?Sized> sync::Arc<A> => sync::Arc<B>;
    <A: ?Sized, B: ?Sized> sync::Weak<A> => sync::Weak<B>;
    <A, B> Pin<A> => Pin<B>;
}
