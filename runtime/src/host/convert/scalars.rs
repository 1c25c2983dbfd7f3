//! Numbers, booleans and strings. A value that the other side cannot hold is a run-time error.

use super::flavour::Str;
use super::{Place, Pointee, Reads, Shape, Writes};
use crate::failure::fail;
use std::fmt::Debug;
use std::num::NonZero;
use std::rc::Rc;
use std::sync::Arc;

#[cold]
#[inline(never)]
fn out_of_range(value: &dyn Debug, ty: &str, place: Place) -> ! {
    fail(&format!("{value:?} is out of range for `{ty}`, in {place}"), "")
}

macro_rules! shapes {
    ($($Core:ty),*) => {$(
        impl Shape for $Core {
            type Core = Self;
        }

        impl Pointee for $Core {}
    )*};
}

shapes!(i64, f64, bool, Str);

/// Each line gives the Elab type, the Rust type, and the conversion.
macro_rules! reads {
    ($($Core:ty, $Host:ty: |$host:ident, $place:pat_param| $read:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Reads<$Host> for $Core {
            #[inline]
            fn read($host: &$Host, $place: Place) -> Self {
                $read
            }
        }
    )*};
}

macro_rules! writes {
    ($($Core:ty, $Host:ty: |$value:ident, $place:pat_param| $write:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Writes<$Host> for $Core {
            #[inline]
            fn write($value: &Self, $place: Place) -> $Host {
                $write
            }
        }
    )*};
}

macro_rules! integers {
    ($($Host:ident),*) => {$(
        reads! {
            i64, $Host: |host, place| checked(*host, "Int", place);
            i64, NonZero<$Host>: |host, place| checked(host.get(), "Int", place);
        }
        writes! {
            i64, $Host: |value, place| checked(*value, stringify!($Host), place);
            i64, NonZero<$Host>: |value, place| {
                const NAME: &str = concat!("NonZero<", stringify!($Host), ">");
                let number: $Host = checked(*value, NAME, place);
                checked(number, NAME, place)
            };
        }
    )*};
}

#[inline]
fn checked<From: Copy + Debug, To: TryFrom<From>>(number: From, ty: &str, place: Place) -> To {
    To::try_from(number).unwrap_or_else(|_| out_of_range(&number, ty, place))
}

integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

reads! {
    bool, bool: |host, _| *host;
    f64, f64: |host, _| *host;
    f64, f32: |host, _| f64::from(*host);
    Str, Str: |host, _| host.clone();
    Str, str: |host, _| host.into();
    Str, String: |host, _| host.into();
    Str, char: |host, _| Str::from(*host);
}

writes! {
    bool, bool: |value, _| *value;
    f64, f64: |value, _| *value;
    f64, f32: |value, place| match *value as f32 {
        rounded if rounded.is_finite() == value.is_finite() => rounded,
        _ => out_of_range(value, "f32", place),
    };
    Str, Str: |text, _| text.clone();
    Str, String: |text, _| text.as_str().into();
    Str, Box<str>: |text, _| text.as_str().into();
    Str, Rc<str>: |text, _| text.as_str().into();
    Str, Arc<str>: |text, _| text.as_str().into();
    Str, char: |text, place| text.parse().unwrap_or_else(|_| out_of_range(text, "char", place));
}
