//! Atomic reference counts, with the methods of those in `crate::memory`.
//!
//! The orderings are those of `Arc`. A holder gives up its count with `Release`, and whoever then finds
//! itself unique has read the count with `Acquire`. So all that other threads did with the contents
//! happens before they are changed or freed.

use super::pool;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};
use std::sync::atomic::{AtomicU32, AtomicUsize};

pub(crate) use std::sync::Arc as Rc;

/// What a closure may capture, and an `Opaque` hold.
pub trait Portable: Send + Sync {}

impl<T: Send + Sync + ?Sized> Portable for T {}

/// The content of an [`Rc`] that can be downcast.
pub(crate) type AnyValue = dyn std::any::Any + Send + Sync;

/// The number of holders of a cell or a buffer, in units of [`HOLDER`], and the bit [`FRAME`].
pub(crate) struct Count(AtomicUsize);

/// Marks the frame of a continuation, so that any thread can take it off the stack limit again.
const FRAME: usize = 1;
const HOLDER: usize = 2;

impl Count {
    #[inline(always)]
    pub(crate) fn one() -> Self {
        Self(AtomicUsize::new(HOLDER))
    }

    /// The count of a continuation's new frame, which has this size.
    #[inline(always)]
    pub(crate) fn one_for_frame(size: usize) -> Self {
        pool::count_frame_bytes(size.cast_signed());
        Self(AtomicUsize::new(HOLDER | FRAME))
    }

    /// Says that the cell, which has this size, is about to be freed.
    #[inline(always)]
    pub(crate) fn retire(&self, size: usize) {
        if self.0.load(Relaxed) & FRAME != 0 {
            pool::count_frame_bytes(-size.cast_signed());
        }
    }

    /// Once true, it stays so until the caller clones. But false can turn true at any time.
    #[inline(always)]
    pub(crate) fn is_unique(&self) -> bool {
        self.0.load(Acquire) < 2 * HOLDER
    }

    #[inline(always)]
    pub(crate) fn add_holder(&self) {
        let before = self.0.fetch_add(HOLDER, Relaxed);
        // Only forgotten clones could overflow the count, and 2^63 of them take centuries.
        if usize::BITS < 64 && before > isize::MAX as usize {
            std::process::abort();
        }
    }

    /// Removes a holder that was found not to be unique, and says whether it has become the last
    /// since. If not, another thread may free the count at once, which is why this takes a pointer.
    ///
    /// # Safety
    /// The count is alive, and the caller is one of its holders.
    #[inline(always)]
    pub(crate) unsafe fn remove_holder(this: *const Self) -> bool {
        // SAFETY: the caller promises it.
        unsafe { (*this).0.fetch_sub(HOLDER, AcqRel) < 2 * HOLDER }
    }
}

/// Where the used bytes of a string's buffer end, or those that are known to be ASCII.
pub(crate) struct End(AtomicU32);

impl End {
    #[inline(always)]
    pub(crate) fn new(end: u32) -> Self {
        Self(AtomicU32::new(end))
    }

    #[inline(always)]
    pub(crate) fn get(&self) -> u32 {
        self.0.load(Relaxed)
    }

    /// Only a unique holder may set the end of the used bytes. Any may set that of the ASCII, since
    /// whichever store comes last is true.
    #[inline(always)]
    pub(crate) fn set(&self, end: u32) {
        self.0.store(end, Relaxed);
    }

    /// Moves it from `old` to `new`, unless it is somewhere else. While the buffer is shared it only
    /// grows, so each byte is claimed once. No ordering is needed: other threads read those bytes only
    /// through a string that the claimant has handed to them.
    #[inline(always)]
    pub(crate) fn claim(&self, old: u32, new: u32) -> bool {
        self.0.compare_exchange(old, new, Relaxed, Relaxed).is_ok()
    }
}
