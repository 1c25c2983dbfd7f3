//! One stack for each thread, which never grows.

use std::cell::Cell;

thread_local! {
    /// Zero on a host's thread, whose size is not known. Recursion there is not checked.
    static FLOOR: Cell<usize> = const { Cell::new(0) };
}

#[inline(always)]
pub(super) fn is_low(pointer: usize) -> bool {
    pointer < FLOOR.get()
}

#[inline(always)]
pub(super) fn deeper<R>(_: impl FnOnce() -> R) -> R {
    super::exceeded()
}

/// Says that this thread's stack has `size` bytes left, and [`super::RESERVE`] beyond them.
pub(crate) fn adopt_this_thread(size: usize) {
    FLOOR.set(super::pointer().saturating_sub(size));
}
