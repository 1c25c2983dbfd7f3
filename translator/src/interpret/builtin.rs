//! The table from the names of builtins to the runtime's functions.

use super::value::Value;
use crate::typed::KnownTypes;

/// Gives `None` if there is no such builtin for these arguments.
pub(super) fn call<'p>(name: &str, arguments: &[Value<'p>], _: KnownTypes) -> Option<Value<'p>> {
    match (name, arguments) {
        ("length", [Value::String(text)]) => Some(Value::Int(elab_runtime::builtin::length(text))),
        _ => None,
    }
}
