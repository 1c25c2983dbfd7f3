//! The functions of `crate::memory::pool`, over the global allocator, since any thread may free a block.
//!
//! The frames of continuations count towards the stack limit. One thread may make a frame and another
//! free it, so the count is for the whole process. Each thread adds to it in batches.

use super::stack;
use std::alloc::{self, Layout};
use std::cell::Cell;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicIsize, Ordering};

const BATCH: usize = 64 * 1024;

static FRAME_BYTES: AtomicIsize = AtomicIsize::new(0);

/// The change of `FRAME_BYTES` that this thread has yet to make.
struct Unreported(Cell<isize>);

impl Drop for Unreported {
    fn drop(&mut self) {
        FRAME_BYTES.fetch_add(self.0.get(), Ordering::Relaxed);
    }
}

thread_local!(static UNREPORTED: Unreported = const { Unreported(Cell::new(0)) });

/// Counts a frame that is about to be made, or with a negative size one that is freed.
#[inline]
pub(super) fn count_frame_bytes(size: isize) {
    let is_noted = UNREPORTED.try_with(|Unreported(change)| {
        let sum = change.get() + size;
        let is_small = sum.unsigned_abs() < BATCH;
        if is_small {
            change.set(sum);
        }
        is_small
    });
    if is_noted != Ok(true) {
        report(size);
    }
}

#[cold]
fn report(size: isize) {
    let change = UNREPORTED.try_with(|unreported| unreported.0.take()).unwrap_or(0) + size;
    let total = FRAME_BYTES.fetch_add(change, Ordering::Relaxed) + change;
    if size > 0 && usize::try_from(total).is_ok_and(|total| total > stack::limit()) {
        // This frame is not made after all.
        FRAME_BYTES.fetch_sub(size, Ordering::Relaxed);
        stack::exceeded();
    }
}

/// Uninitialised memory for `layout`.
///
/// # Safety
/// The size is not zero.
#[inline(always)]
pub(crate) unsafe fn allocate(layout: Layout, _is_frame: bool) -> NonNull<u8> {
    // SAFETY: the caller promises a size.
    NonNull::new(unsafe { alloc::alloc(layout) })
        .unwrap_or_else(|| alloc::handle_alloc_error(layout))
}

/// # Safety
/// `memory` came from [`allocate`] with this layout, and is not used again.
#[inline(always)]
pub(crate) unsafe fn free(memory: NonNull<u8>, layout: Layout) {
    // SAFETY: the caller promises it.
    unsafe { alloc::dealloc(memory.as_ptr(), layout) }
}

/// Memory for `new` that starts with as many of the old bytes as fit.
///
/// # Safety
/// As for [`free`] with `old`. The new size is not zero, and the alignment is the same.
pub(crate) unsafe fn reallocate(memory: NonNull<u8>, old: Layout, new: Layout) -> NonNull<u8> {
    // SAFETY: the caller promises it.
    NonNull::new(unsafe { alloc::realloc(memory.as_ptr(), old, new.size()) })
        .unwrap_or_else(|| alloc::handle_alloc_error(new))
}

/// Does nothing: no thread keeps blocks of this flavour.
pub(crate) struct ReleaseOnDrop;
