//! Calls of the runtime's functions, made from the table of builtins.

use super::collection::{Collection, pairs};
use super::value::Value;
use crate::builtins::{Builtin, with_builtins};
use crate::typed::KnownTypes;
use elab_runtime::builtin::{self, Fallible};
use elab_runtime::collections::{Array, Bytes, Deque, HashMap, HashSet, Heap};
use elab_runtime::{List, Str};

/// Gives `None` if the builtin is an intrinsic, or the arguments do not fit it.
pub(super) fn call<'p>(
    builtin: Builtin,
    arguments: &mut [Value<'p>],
    known: KnownTypes,
) -> Option<Fallible<Value<'p>>> {
    use spelling::*;
    let mut arguments = arguments.iter_mut();
    macro_rules! fallible {
        (Fails, $result:expr) => {
            $result
        };
        ($behaviour:ident, $result:expr) => {
            Ok($result)
        };
    }
    macro_rules! dispatch {
        (Intrinsic $intrinsics:tt Runtime {
            $($behaviour:ident $variant:ident = $name:ident($($param:ty),*) -> $result:ty;)*
        } Merged $merged:tt) => {
            match builtin {
                $(Builtin::$variant => {
                    let result = builtin::$name($(<$param>::from_value(arguments.next()?)?),*);
                    let result: Fallible<$result> = fallible!($behaviour, result);
                    Some(result.map(|result| result.into_value(known)))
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
    pub type A<'p> = super::Value<'p>;
    pub type K<'p> = super::Value<'p>;
    pub type V<'p> = super::Value<'p>;
}

/// The type of a builtin's parameter. One that is no reference takes the argument away.
trait FromValue<'v, 'p>: Sized {
    fn from_value(value: &'v mut Value<'p>) -> Option<Self>;
}

/// The type of a builtin's result.
pub(super) trait IntoValue<'p> {
    fn into_value(self, known: KnownTypes) -> Value<'p>;
}

impl<'p> FromValue<'_, 'p> for Value<'p> {
    fn from_value(value: &mut Value<'p>) -> Option<Self> {
        Some(std::mem::replace(value, Value::Int(0)))
    }
}

impl<'v, 'p> FromValue<'v, 'p> for &'v Value<'p> {
    fn from_value(value: &'v mut Value<'p>) -> Option<Self> {
        Some(value)
    }
}

impl<'p> IntoValue<'p> for Value<'p> {
    fn into_value(self, _: KnownTypes) -> Value<'p> {
        self
    }
}

/// Each line gives a type, and how a value holds it.
macro_rules! variants {
    ($p:lifetime, $inner:ident: $($ty:ty => ($($value:tt)*);)*) => {$(
        impl<$p> FromValue<'_, $p> for $ty {
            fn from_value(value: &mut Value<$p>) -> Option<Self> {
                if let $($value)* = Value::from_value(value)? { Some($inner) } else { None }
            }
        }

        impl<'v, $p> FromValue<'v, $p> for &'v $ty {
            fn from_value(value: &'v mut Value<$p>) -> Option<Self> {
                if let $($value)* = value { Some($inner) } else { None }
            }
        }

        impl<$p> IntoValue<$p> for $ty {
            fn into_value(self, _: KnownTypes) -> Value<$p> {
                let $inner = self;
                $($value)*
            }
        }
    )*};
}

variants! {
    'p, it:
    i64 => (Value::Int(it));
    f64 => (Value::Float(it));
    bool => (Value::Bool(it));
    Str => (Value::String(it));
    Bytes => (Value::Collection(Collection::Bytes(it)));
    Array<Value<'p>> => (Value::Collection(Collection::Array(it)));
    Deque<Value<'p>> => (Value::Collection(Collection::Deque(it)));
    Heap<Value<'p>> => (Value::Collection(Collection::Heap(it)));
    HashSet<Value<'p>> => (Value::Collection(Collection::HashSet(it)));
    HashMap<Value<'p>, Value<'p>> => (Value::Collection(Collection::HashMap(it)));
}

impl<'p> IntoValue<'p> for Array<Str> {
    fn into_value(self, known: KnownTypes) -> Value<'p> {
        Array::from_iter(self.into_iter().map(Value::String)).into_value(known)
    }
}

impl<'p> IntoValue<'p> for Array<(Value<'p>, Value<'p>)> {
    fn into_value(self, known: KnownTypes) -> Value<'p> {
        pairs(self).into_value(known)
    }
}

impl<'p> IntoValue<'p> for () {
    fn into_value(self, _: KnownTypes) -> Value<'p> {
        Value::unit()
    }
}

impl<'p, A: IntoValue<'p>, B: IntoValue<'p>> IntoValue<'p> for (A, B) {
    fn into_value(self, known: KnownTypes) -> Value<'p> {
        Value::tuple(vec![self.0.into_value(known), self.1.into_value(known)])
    }
}

impl<'p, T: IntoValue<'p>> IntoValue<'p> for Option<T> {
    fn into_value(self, known: KnownTypes) -> Value<'p> {
        match self {
            Some(value) => Value::data(known.maybe, 0, vec![value.into_value(known)]),
            None => Value::data(known.maybe, 1, Vec::new()),
        }
    }
}

impl<'p, T: IntoValue<'p>, E: IntoValue<'p>> IntoValue<'p> for Result<T, E> {
    fn into_value(self, known: KnownTypes) -> Value<'p> {
        match self {
            Ok(value) => Value::data(known.result, 0, vec![value.into_value(known)]),
            Err(reason) => Value::data(known.result, 1, vec![reason.into_value(known)]),
        }
    }
}

impl<'p, T: IntoValue<'p> + Clone> IntoValue<'p> for List<T> {
    fn into_value(self, known: KnownTypes) -> Value<'p> {
        Value::list(known.list, 0, 1, self.into_iter().map(|item| item.into_value(known)).collect())
    }
}
