//! A shared vector, with the address and the length of its items beside the pointer to it.
//!
//! LLVM must assume that storing an item changes any vector on the heap. So a loop over a plain
//! `Rc<Vec<T>>` loads both again after each store, where with this type they stay in registers.

use crate::collections::Contents;
use std::ops::{Deref, Range};
use std::ptr::NonNull;

pub(crate) struct SharedSlice<T> {
    /// Changes only while it is unshared, and `items` is then set anew.
    vector: Contents<Vec<T>>,
    /// A part of the vector's items, and all of them unless [`Self::part`] made it. Its address
    /// comes from `as_mut_ptr`, so it may be written through.
    items: NonNull<[T]>,
}

#[inline(always)]
fn items_of<T>(vector: &mut Vec<T>) -> NonNull<[T]> {
    // SAFETY: the pointer of a vector is never null.
    NonNull::slice_from_raw_parts(
        unsafe { NonNull::new_unchecked(vector.as_mut_ptr()) },
        vector.len(),
    )
}

impl<T> SharedSlice<T> {
    #[inline]
    pub(crate) fn new(mut vector: Vec<T>) -> Self {
        Self { items: items_of(&mut vector), vector: Contents::new(vector) }
    }

    /// The whole vector, if nothing else holds it. That leaves this empty.
    pub(crate) fn take_unshared(&mut self) -> Option<Vec<T>> {
        let vector = self.vector.unshared()?;
        let taken = std::mem::take(vector);
        self.items = items_of(vector);
        Some(taken)
    }
}

impl<T: Clone> SharedSlice<T> {
    /// Runs `update` on the whole vector, or on a copy if something else holds that.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn update<R>(self, update: impl FnOnce(&mut Vec<T>) -> R) -> (Self, R) {
        let (vector, (result, items)) =
            self.vector.update(|vector| (update(vector), items_of(vector)));
        (Self { vector, items }, result)
    }

    /// The items, which are first copied if something else holds the vector.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn items_mut(&mut self) -> &mut [T] {
        if self.vector.is_shared() {
            let (vector, start) = Self::copy_of(self);
            // Inlined, this shows LLVM that the length stays.
            self.items = NonNull::slice_from_raw_parts(start, self.items.len());
            std::mem::replace(&mut self.vector, vector).release();
        }
        // SAFETY: the items are in the vector, and no other value can reach that.
        unsafe { self.items.as_mut() }
    }

    /// Gives two words, not a `Self`, which would have to be in memory for the call.
    #[cold]
    #[inline(never)]
    fn copy_of(items: &[T]) -> (Contents<Vec<T>>, NonNull<T>) {
        let copy = Self::new(items.to_vec());
        (copy.vector, copy.items.cast())
    }

    /// The whole vector: moved out if nothing else holds it, and cloned otherwise.
    pub(crate) fn into_vector(self) -> Vec<T> {
        self.vector.take()
    }
}

impl SharedSlice<u8> {
    /// The bytes in a range, which share the vector. Panics where a slice would.
    #[inline]
    pub(crate) fn part(&self, range: Range<usize>) -> Self {
        let len = self[range.clone()].len();
        // SAFETY: indexing has checked the range.
        let start = unsafe { self.items.cast::<u8>().add(range.start) };
        Self { vector: self.vector.clone(), items: NonNull::slice_from_raw_parts(start, len) }
    }

    /// Where the bytes lie in the vector, if nothing else holds that.
    #[inline]
    pub(crate) fn unshared_range(&self) -> Option<Range<usize>> {
        let start = self.items.addr().get() - self.vector.as_ptr().addr();
        (!self.vector.is_shared()).then(|| start..start + self.len())
    }
}

impl<T> Deref for SharedSlice<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: the items are in the vector, which nothing changes while this is borrowed.
        unsafe { self.items.as_ref() }
    }
}

impl<T> Clone for SharedSlice<T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self { vector: self.vector.clone(), items: self.items }
    }
}

impl<T> Default for SharedSlice<T> {
    fn default() -> Self {
        Self::new(Vec::new())
    }
}
