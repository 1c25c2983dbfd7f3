//! How the host's own functions and types meet their `extern` declarations.

use crate::{List, Str};

/// Links the marker for an `extern type` to the type, which only the host's scope can name.
pub trait ExternType {
    /// The type that the declaration names.
    type Host: Clone + 'static;
}

/// A type of parameter to which the Elab value `T` can be passed.
#[diagnostic::on_unimplemented(
    message = "the `extern fn` is declared to take `{T}`, but the Rust function takes `{Self}`",
    label = "the Rust function does not match this declaration"
)]
pub trait Parameter<'a, T> {
    /// What a reference points to.
    type Storage;

    fn pass(value: T, storage: &'a mut Option<Self::Storage>) -> Self;
}

/// The value as the parameter that the function turns out to have. `storage` is a temporary.
#[inline]
pub fn argument<'a, T, P: Parameter<'a, T>>(value: T, storage: &'a mut Option<P::Storage>) -> P {
    P::pass(value, storage)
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
    <T> [T => T, ()] |value, _| value;
    <T> [T => &'a T, T] |value, storage| storage.insert(value);
    [Str => &'a str, Str] |text, storage| storage.insert(text).as_str();
    [Str => String, ()] |text, _| text.into();
    [Option<Str> => Option<&'a str>, Str] |text, storage| Some(storage.insert(text?).as_str());
    [Option<Str> => Option<String>, ()] |text, _| text.map(String::from);
    <T> [List<T> => Vec<T>, ()] |list, _| list.into();
    <T> [List<T> => &'a [T], Vec<T>] |list, storage| storage.insert(list.into());
    [List<Str> => Vec<String>, ()] |list, _| strings(list);
    [List<Str> => &'a [String], Vec<String>] |list, storage| storage.insert(strings(list));
}

fn strings(list: List<Str>) -> Vec<String> {
    list.into_iter().map(String::from).collect()
}
