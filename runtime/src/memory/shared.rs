//! Reference-counted cells from the pool. A chain of any length is freed without deep recursion.
//!
//! Elab's values cannot form cycles, so counting frees them all. The counts are not atomic, and no cell
//! leaves its thread.

use super::{pool, stack};
use std::alloc::Layout;
use std::cell::{Cell, RefCell};
use std::cmp::Ordering;
use std::fmt;
use std::marker::PhantomData;
use std::mem::{self, ManuallyDrop};
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

/// An immutable value on the heap that its clones share: the fields of a recursive constructor.
///
/// It is like [`std::rc::Rc`], but a chain of any length can be dropped, compared and shown.
///
/// ```
/// # use elab_runtime::Shared;
/// let fields = Shared::new((1, "one"));
/// let (number, name) = &*fields;
/// assert_eq!((*number, *name), (1, "one"));
/// ```
pub struct Shared<T> {
    cell: NonNull<Counted<T>>,
    owns: PhantomData<T>,
}

#[repr(C)]
pub(super) struct Counted<T> {
    pub(super) count: Cell<usize>,
    pub(super) value: T,
}

impl<T> Shared<T> {
    /// Moves `value` to the heap.
    ///
    /// ```
    /// assert_eq!(*elab_runtime::Shared::new(7), 7);
    /// ```
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(value: T) -> Self
    where
        T: 'static,
    {
        Self::allocate::<false>(value)
    }

    /// A frame of a continuation, which counts towards the stack limit.
    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new_frame(value: T) -> Self
    where
        T: 'static,
    {
        Self::allocate::<true>(value)
    }

    #[inline(always)]
    fn allocate<const IS_FRAME: bool>(value: T) -> Self {
        // SAFETY: the count gives the cell a size, and the memory fits the cell.
        unsafe {
            let cell = pool::allocate(const { Layout::new::<Counted<T>>() }, IS_FRAME).as_ptr()
                as *mut Counted<T>;
            cell.write(Counted { count: Cell::new(1), value });
            Self::from_raw(NonNull::new_unchecked(cell))
        }
    }

    /// The value: moved out if nothing else holds it, and cloned otherwise.
    ///
    /// ```
    /// let name = elab_runtime::Shared::new(String::from("one"));
    /// assert_eq!(name.take(), "one");
    /// ```
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take(self) -> T
    where
        T: Clone,
    {
        if self.is_unique() {
            // SAFETY: just checked.
            return unsafe { self.into_unique() };
        }
        let value = T::clone(&self);
        // Should a host's `clone` have dropped the other holders, the cell leaks, which is safe.
        let this = ManuallyDrop::new(self);
        this.count().set(this.count().get() - 1);
        value
    }

    pub(crate) fn is_same(&self, other: &Self) -> bool {
        self.cell == other.cell
    }

    #[inline(always)]
    fn is_unique(&self) -> bool {
        self.count().get() == 1
    }

    /// # Safety
    /// Nothing else holds the cell.
    #[inline(always)]
    unsafe fn into_unique(self) -> T {
        let cell = self.into_raw();
        // SAFETY: the only holder is gone, so the value is read once and the cell is free.
        unsafe {
            let value = (&raw const (*cell.as_ptr()).value).read();
            pool::free(cell.cast(), const { Layout::new::<Counted<T>>() });
            value
        }
    }

    #[inline(always)]
    fn count(&self) -> &Cell<usize> {
        // SAFETY: the cell lives while it has a holder.
        unsafe { &self.cell.as_ref().count }
    }

    #[inline(always)]
    pub(super) fn into_raw(self) -> NonNull<Counted<T>> {
        ManuallyDrop::new(self).cell
    }

    /// # Safety
    /// `cell` came from [`Self::into_raw`], and brings one of its counts along.
    #[inline(always)]
    pub(super) unsafe fn from_raw(cell: NonNull<Counted<T>>) -> Self {
        Self { cell, owns: PhantomData }
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        // SAFETY: the cell lives while it has a holder.
        unsafe { &self.cell.as_ref().value }
    }
}

impl<T> Clone for Shared<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn clone(&self) -> Self {
        count_one_more(self.count());
        Self { cell: self.cell, owns: PhantomData }
    }
}

#[inline(always)]
pub(super) fn count_one_more(count: &Cell<usize>) {
    // Only forgotten clones could overflow the count, and 2^64 of them take centuries.
    if usize::BITS < 64 && count.get() == usize::MAX {
        std::process::abort();
    }
    count.set(count.get() + 1);
}

impl<T> Drop for Shared<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        if self.is_unique() {
            // SAFETY: this was the last holder.
            unsafe { release::<T>(self.cell.cast()) }
        } else {
            self.count().set(self.count().get() - 1);
        }
    }
}

// Dropping a long list would recurse once for each cell. So the release that is nested `NESTING`
// deep starts a loop, which counts from zero again. A release that is as deep inside that loop is
// put off: it is left in a queue for the loop's next turn.
const NESTING: usize = 32;

/// A cell, and the instance of [`release`] for its type.
type Garbage = (NonNull<()>, unsafe fn(NonNull<()>));

thread_local! {
    /// Too high if a host's destructor has switched stacks, which only starts the loop sooner.
    static DEPTH: Cell<usize> = const { Cell::new(0) };
    /// Present while the loop runs. Without a destructor, so that it works while the thread exits.
    static PUT_OFF: ManuallyDrop<RefCell<Option<Vec<Garbage>>>> =
        const { ManuallyDrop::new(RefCell::new(None)) };
}

/// # Safety
/// `cell` is a `Counted<T>` whose last holder is being dropped.
#[inline(never)]
pub(super) unsafe fn release<T>(cell: NonNull<()>) {
    let depth = DEPTH.get();
    if mem::needs_drop::<T>() && depth == NESTING {
        // SAFETY: the caller's promise holds for this cell.
        return unsafe { release_in_loop((cell, release::<T>)) };
    }
    // SAFETY: the caller promises the type, and that nothing else holds the cell.
    let value = unsafe { Shared::<T>::from_raw(cell.cast()).into_unique() };
    if mem::needs_drop::<T>() {
        DEPTH.set(depth + 1);
        let _restore = RestoreDepth(depth);
        drop(value);
    }
}

/// Restores the depth, also when a host's destructor panics.
struct RestoreDepth(usize);

impl Drop for RestoreDepth {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        DEPTH.set(self.0);
    }
}

/// Starts the loop with this cell, or adds the cell to the queue of the loop that is running.
///
/// # Safety
/// The function may be called with the cell, once.
#[cold]
#[inline(never)]
unsafe fn release_in_loop((cell, release): Garbage) {
    let is_put_off = PUT_OFF.with(|queue| {
        let mut queue = queue.borrow_mut();
        queue.as_mut().map(|cells| cells.push((cell, release))).is_some()
    });
    if !is_put_off {
        PUT_OFF.with(|queue| queue.replace(Some(Vec::new())));
        let _rest = ReleaseTheRest;
        DEPTH.set(0);
        // SAFETY: the caller promises it.
        unsafe { release(cell) }
    }
}

/// Empties the queue and ends the loop when it is dropped, so also if a host's destructor panics.
struct ReleaseTheRest;

impl Drop for ReleaseTheRest {
    fn drop(&mut self) {
        while let Some((cell, release)) = PUT_OFF.with(|queue| queue.borrow_mut().as_mut()?.pop()) {
            let after_a_panic = Self;
            DEPTH.set(0);
            // SAFETY: `release_in_loop` was promised this call. The value in a cell borrows nothing,
            // so it may be dropped late.
            unsafe { release(cell) }
            mem::forget(after_a_panic);
        }
        PUT_OFF.with(|queue| queue.take());
        DEPTH.set(NESTING);
    }
}

impl<T: fmt::Debug> fmt::Debug for Shared<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        stack::enter(|| T::fmt(self, formatter))
    }
}

impl<T: PartialEq> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        stack::enter(|| T::eq(self, other))
    }
}

impl<T: PartialOrd> PartialOrd for Shared<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        stack::enter(|| T::partial_cmp(self, other))
    }
}

impl<T: 'static> From<T> for Shared<T> {
    fn from(value: T) -> Self {
        Self::new(value)
    }
}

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
