//! Reference-counted cells from the pool. A chain of any length is freed without deep recursion.
//!
//! Elab's values cannot form cycles, so counting frees them all.

use super::{Count, pool, stack};
use std::alloc::Layout;
use std::cell::{Cell, RefCell};
use std::cmp::Ordering;
use std::fmt;
use std::marker::PhantomData;
use std::mem::{self, ManuallyDrop};
use std::ops::Deref;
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
    pub(super) cell: NonNull<Counted<T>>,
    owns: PhantomData<T>,
}

#[repr(C)]
pub(super) struct Counted<T> {
    pub(super) count: Count,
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
        let size = size_of::<Counted<T>>();
        let count = if IS_FRAME { Count::one_for_frame(size) } else { Count::one() };
        // SAFETY: the count gives the cell a size, and the memory fits the cell.
        unsafe {
            let cell = pool::allocate(const { Layout::new::<Counted<T>>() }, IS_FRAME).as_ptr()
                as *mut Counted<T>;
            cell.write(Counted { count, value });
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
        // SAFETY: it is not used again.
        unsafe { ManuallyDrop::new(self).leave() };
        value
    }

    pub(crate) fn is_same(&self, other: &Self) -> bool {
        self.cell == other.cell
    }

    #[inline(always)]
    fn is_unique(&self) -> bool {
        self.count().is_unique()
    }

    /// Gives up a cell that was found to be shared.
    ///
    /// # Safety
    /// `self` is neither used nor dropped afterwards.
    #[inline(always)]
    unsafe fn leave(&self) {
        // SAFETY: this is a holder, and the cell is released only if it was the last.
        unsafe {
            if Count::remove_holder(self.count()) {
                release::<T>(self.cell.cast());
            }
        }
    }

    /// # Safety
    /// Nothing else holds the cell.
    #[inline(always)]
    pub(super) unsafe fn into_unique(self) -> T {
        let cell = self.into_raw();
        // SAFETY: the only holder is gone, so the value is read once and the cell is free.
        unsafe {
            cell.as_ref().count.retire(size_of::<Counted<T>>());
            let value = (&raw const (*cell.as_ptr()).value).read();
            pool::free(cell.cast(), const { Layout::new::<Counted<T>>() });
            value
        }
    }

    #[inline(always)]
    fn count(&self) -> &Count {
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
        self.count().add_holder();
        Self { cell: self.cell, owns: PhantomData }
    }
}

impl<T> Drop for Shared<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        if self.is_unique() {
            // SAFETY: this was the last holder.
            unsafe { release::<T>(self.cell.cast()) }
        } else {
            // SAFETY: it is being dropped.
            unsafe { self.leave() }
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
