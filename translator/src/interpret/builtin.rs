//! Calls of the runtime's functions, made from the table of builtins.

use super::value::Value;
use crate::builtins::{Builtin, with_builtins};
use crate::typed::KnownTypes;
use elab_runtime::{List, Str, builtin};

/// Gives `None` if the builtin is an intrinsic, or the arguments do not fit it.
pub(super) fn call<'p>(
    builtin: Builtin,
    arguments: &mut [Value<'p>],
    known: KnownTypes,
) -> Option<Value<'p>> {
    use spelling::*;
    let mut arguments = arguments.iter_mut();
    macro_rules! dispatch {
        (Intrinsic $intrinsics:tt Runtime {
            $($behaviour:ident $variant:ident = $name:ident($($param:ty),*) -> $result:ty;)*
        }) => {
            match builtin {
                $(Builtin::$variant => {
                    let result: $result = builtin::$name($(<$param>::from_value(arguments.next()?)?),*);
                    Some(result.into_value(known))
                })*
                _ => None,
            }
        };
    }
    with_builtins!(dispatch)
}

/// What the names in the table stand for here.
mod spelling {
    pub type Int = i64;
    pub type Float = f64;
    pub type Bool = bool;
    pub type String = elab_runtime::Str;
    pub type Maybe<T> = Option<T>;
}

/// The type of a builtin's parameter.
trait FromValue<'v>: Sized {
    fn from_value(value: &'v mut Value<'_>) -> Option<Self>;
}

impl FromValue<'_> for i64 {
    fn from_value(value: &mut Value<'_>) -> Option<Self> {
        if let Value::Int(number) = value { Some(*number) } else { None }
    }
}

impl FromValue<'_> for f64 {
    fn from_value(value: &mut Value<'_>) -> Option<Self> {
        if let Value::Float(number) = value { Some(*number) } else { None }
    }
}

impl<'v> FromValue<'v> for &'v Str {
    fn from_value(value: &'v mut Value<'_>) -> Option<Self> {
        if let Value::String(text) = value { Some(text) } else { None }
    }
}

/// The type of a builtin's result.
trait IntoValue {
    fn into_value<'p>(self, known: KnownTypes) -> Value<'p>;
}

macro_rules! scalars {
    ($($ty:ty => $variant:ident),*) => {$(
        impl IntoValue for $ty {
            fn into_value<'p>(self, _: KnownTypes) -> Value<'p> {
                Value::$variant(self)
            }
        }
    )*};
}

scalars!(i64 => Int, f64 => Float, bool => Bool, Str => String);

impl IntoValue for () {
    fn into_value<'p>(self, _: KnownTypes) -> Value<'p> {
        Value::unit()
    }
}

impl<A: IntoValue, B: IntoValue> IntoValue for (A, B) {
    fn into_value<'p>(self, known: KnownTypes) -> Value<'p> {
        Value::tuple(vec![self.0.into_value(known), self.1.into_value(known)])
    }
}

impl<T: IntoValue> IntoValue for Option<T> {
    fn into_value<'p>(self, known: KnownTypes) -> Value<'p> {
        match self {
            Some(value) => Value::data(known.maybe, 0, vec![value.into_value(known)]),
            None => Value::data(known.maybe, 1, Vec::new()),
        }
    }
}

impl<T: IntoValue, E: IntoValue> IntoValue for Result<T, E> {
    fn into_value<'p>(self, known: KnownTypes) -> Value<'p> {
        match self {
            Ok(value) => Value::data(known.result, 0, vec![value.into_value(known)]),
            Err(reason) => Value::data(known.result, 1, vec![reason.into_value(known)]),
        }
    }
}

impl<T: IntoValue + Clone> IntoValue for List<T> {
    fn into_value<'p>(self, known: KnownTypes) -> Value<'p> {
        Value::list(known.list, 0, 1, self.into_iter().map(|item| item.into_value(known)).collect())
    }
}
