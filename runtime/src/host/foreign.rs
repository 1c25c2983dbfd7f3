//! Values of an opaque `extern type`, as the compiled code holds them.

use super::Bridge;
use super::flavour::Shared;
use super::flavour::collections::{Hasher, Key};
use super::flavour::memory::Portable;
use crate::failure::unreachable;
use std::cmp::Ordering;
use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;

/// The host's `T` behind a counted pointer, so that Elab can use it twice without cloning it.
/// It is its own bridge: the value is cloned only if Rust takes it while Elab still holds it.
pub struct Foreign<T, Traits>(Shared<T>, PhantomData<fn() -> Traits>);

/// The traits that an `extern type` declares. The compiler rejects a use of any other.
pub trait Traits<T>: 'static {
    /// By `PartialEq`.
    fn equal(_: &T, _: &T) -> bool {
        unreachable()
    }

    /// Without an order, this still tells the keys of a map apart.
    fn compare(left: &T, right: &T) -> Option<Ordering> {
        Some(if Self::equal(left, right) { Ordering::Equal } else { Ordering::Less })
    }

    /// By `Hash`.
    fn hash(_: &T, _: &mut Hasher) {
        unreachable()
    }

    /// By `Debug`, or else by `Display`.
    fn show(_: &T, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        unreachable()
    }
}

impl<T, Traits> Clone for Foreign<T, Traits> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<T, Traits> Foreign<T, Traits> {
    pub(super) fn get(&self) -> &T {
        &self.0
    }
}

impl<T: Clone + Portable + 'static, Traits: 'static> Bridge for Foreign<T, Traits> {
    type Host = T;
    type Core = Self;

    #[inline]
    fn inward(value: T) -> Self {
        Self(Shared::new(value), PhantomData)
    }

    #[inline]
    fn outward(value: Self) -> T {
        value.0.take()
    }
}

impl<T, Has: Traits<T>> PartialEq for Foreign<T, Has> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        Has::equal(self.get(), other.get())
    }
}

impl<T, Has: Traits<T>> PartialOrd for Foreign<T, Has> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Has::compare(self.get(), other.get())
    }
}

impl<T, Has: Traits<T>> Key for Foreign<T, Has> {
    #[inline]
    fn order(&self, other: &Self) -> Ordering {
        let is_unordered = |value: &Self| value.partial_cmp(value).is_none();
        self.partial_cmp(other).unwrap_or_else(|| is_unordered(self).cmp(&is_unordered(other)))
    }

    #[inline]
    fn hash(&self, hasher: &mut Hasher) {
        Has::hash(self.get(), hasher);
    }
}

impl<T, Has: Traits<T>> fmt::Debug for Foreign<T, Has> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        Has::show(self.get(), formatter)
    }
}

/// Shows a field with its `Debug` if it has one, and otherwise as a placeholder.
///
/// Generated code cannot know which, so `shown` is found on this type or on its `Deref` target.
pub struct Showing<'a, T>(&'a T, Placeholder);

pub struct Placeholder(&'static str);

impl<'a, T> Showing<'a, T> {
    /// `placeholder` is what to show without `Debug`.
    pub fn new(field: &'a T, placeholder: &'static str) -> Self {
        Self(field, Placeholder(placeholder))
    }
}

impl<T: fmt::Debug> Showing<'_, T> {
    /// The field itself.
    pub fn shown(&self) -> &dyn fmt::Debug {
        self.0
    }
}

impl<T> Deref for Showing<'_, T> {
    type Target = Placeholder;

    fn deref(&self) -> &Placeholder {
        &self.1
    }
}

impl Placeholder {
    pub fn shown(&self) -> &dyn fmt::Debug {
        self
    }
}

impl fmt::Debug for Placeholder {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.0)
    }
}
