//! Boxes for what lives only while Elab runs, and so never changes threads.

use super::Shared;
use std::ops::{Deref, DerefMut};

/// A `Box` from the pool.
pub(crate) struct Unique<T>(Shared<T>);

impl<T: 'static> Unique<T> {
    #[inline(always)]
    pub(crate) fn new(value: T) -> Self {
        Self(Shared::new(value))
    }

    #[inline(always)]
    pub(crate) fn take(self) -> T {
        // SAFETY: a `Unique` is never cloned.
        unsafe { self.0.into_unique() }
    }
}

impl<T> Deref for Unique<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Unique<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: a `Unique` is never cloned.
        unsafe { &mut self.0.cell.as_mut().value }
    }
}
