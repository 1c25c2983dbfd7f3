//! The table from the names of builtins to the runtime's functions.

use super::value::Value;
use crate::typed::KnownTypes;
use elab_runtime::{List, Str, builtin};

/// Gives `None` if there is no such builtin for these arguments.
pub(super) fn call<'p>(
    name: &str,
    arguments: &[Value<'p>],
    known: KnownTypes,
) -> Option<Value<'p>> {
    macro_rules! table {
        ($($function:ident($($param:ident),*))*) => {
            match (name, arguments) {
                $((stringify!($function), [$($param),*]) => {
                    Some(builtin::$function($(FromValue::from_value($param)?),*).into_value(known))
                })*
                _ => None,
            }
        };
    }
    table! {
        length(text) take(count, text) drop(count, text) explode(text) lines(text) words(text)
        is_prefix(prefix, text) is_suffix(suffix, text) split_once(separator, text)
        char_code(text) from_char_code(code) is_letter(text) is_space(text)
        trim_start(text) trim_end(text) to_upper(text) to_lower(text)

        parse_int(text) parse_float(text) show_fixed(digits, x) to_float(n) to_int(x)
        abs_float(x) floor(x) round(x) sqrt(x) pow_float(base, exponent) exp(x) ln(x)
        sin(angle) cos(angle) tan(angle) atan2(y, x)

        bit_and(a, b) bit_or(a, b) bit_xor(a, b) count_ones(n)
        shift_left(n, places) shift_right(n, places)

        real_print(text) real_eprint(text) real_read_line() real_env_var(name)
        real_read_file(path) real_write_file(path, text) real_append_file(path, text)
        real_remove_file(path) real_file_exists(path) real_list_directory(path)
    }
}

/// The type of a builtin's parameter.
trait FromValue<'v>: Sized {
    fn from_value(value: &'v Value<'_>) -> Option<Self>;
}

impl FromValue<'_> for i64 {
    fn from_value(value: &Value<'_>) -> Option<Self> {
        if let Value::Int(number) = value { Some(*number) } else { None }
    }
}

impl FromValue<'_> for f64 {
    fn from_value(value: &Value<'_>) -> Option<Self> {
        if let Value::Float(number) = value { Some(*number) } else { None }
    }
}

impl<'v> FromValue<'v> for &'v Str {
    fn from_value(value: &'v Value<'_>) -> Option<Self> {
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
