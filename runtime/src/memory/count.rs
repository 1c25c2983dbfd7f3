//! Reference counts for values that stay on one thread. `send::count` has the atomic ones.

use std::cell::Cell;

pub(crate) use std::rc::Rc;

/// What a closure may capture. Every type is: only [`send`](crate::send) asks for more.
pub trait Portable {}

impl<T: ?Sized> Portable for T {}

/// The content of an [`Rc`] that can be downcast.
pub(crate) type AnyValue = dyn std::any::Any;

/// The number of holders of a cell or a buffer.
pub(crate) struct Count(Cell<usize>);

impl Count {
    #[inline(always)]
    pub(crate) fn one() -> Self {
        Self(Cell::new(1))
    }

    /// The count of a continuation's new frame. Here the pool keeps track of frames.
    #[inline(always)]
    pub(crate) fn one_for_frame(_size: usize) -> Self {
        Self::one()
    }

    /// Says that the cell, which has this size, is about to be freed.
    #[inline(always)]
    pub(crate) fn retire(&self, _size: usize) {}

    #[inline(always)]
    pub(crate) fn is_unique(&self) -> bool {
        self.0.get() == 1
    }

    #[inline(always)]
    pub(crate) fn add_holder(&self) {
        // Only forgotten clones could overflow the count, and 2^64 of them take centuries.
        if usize::BITS < 64 && self.0.get() == usize::MAX {
            std::process::abort();
        }
        self.0.set(self.0.get() + 1);
    }

    /// Removes a holder that was found not to be unique, and says whether it has become the last
    /// since. Only a host's `clone` could bring that about, and the cell then leaks, which is safe.
    ///
    /// # Safety
    /// The count is alive, and the caller is one of its holders.
    #[inline(always)]
    pub(crate) unsafe fn remove_holder(this: *const Self) -> bool {
        // SAFETY: the caller promises it.
        let count = unsafe { &(*this).0 };
        count.set(count.get() - 1);
        false
    }
}

/// Where the used bytes of a string's buffer end, or those that are known to be ASCII.
pub(crate) struct End(Cell<u32>);

impl End {
    #[inline(always)]
    pub(crate) fn new(end: u32) -> Self {
        Self(Cell::new(end))
    }

    #[inline(always)]
    pub(crate) fn get(&self) -> u32 {
        self.0.get()
    }

    #[inline(always)]
    pub(crate) fn set(&self, end: u32) {
        self.0.set(end);
    }

    /// Moves it from `old` to `new`, unless it is somewhere else.
    #[inline(always)]
    pub(crate) fn claim(&self, old: u32, new: u32) -> bool {
        let is_there = self.0.get() == old;
        if is_there {
            self.0.set(new);
        }
        is_there
    }
}
