//! Has rustc blame an `extern type` that cannot cross threads once, at its declaration.
//!
//! A bound would fail again at every closure that captures the type. Instead the link names the type as
//! `<T as Checked<{ under_send::<T>() }>>::Type`. If the constant has an error, rustc no longer knows
//! the type, and says no more about it.

pub const fn under_send<T: Send + Sync>() -> bool {
    true
}

pub trait Checked<const IS_FINE: bool> {
    type Type;
}

impl<T> Checked<true> for T {
    type Type = T;
}
