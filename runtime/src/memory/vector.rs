//! A vector that is copied on write: two words, which name the items of a counted buffer.
//!
//! ```text
//! start, extent ──────────────┐
//!                             ▼
//!          | count, capacity | item, item, item, room.. |
//! ```
//!
//! An `Rc<Vec<T>>` would do the same in safe code. But LLVM must assume that storing an item changes
//! any `Vec` on the heap, so a loop would load the address and the length again after each store.
//! Here both stay in registers. It takes exactly two words for that: rustc moves a larger value
//! through memory.
//!
//! Only a vector that has its buffer to itself changes it. So all that share one agree on how many
//! items there are, and the buffer need not say. The exception is a vector that `IS_SLICED`, which
//! may name any part of its buffer, and so is only for items that need no drop.

// This file is compiled under two paths, and the attribute means the same under both.
#[path = "opened.rs"]
mod opened;

pub use opened::Opened;

use super::{Count, pool, stack};
use std::alloc::Layout;
use std::marker::PhantomData;
use std::mem::{ManuallyDrop, needs_drop};
use std::ops::{Deref, Range};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::NonNull;

pub(crate) struct Vector<T, const IS_SLICED: bool = false> {
    /// The first of `len()` initialised items, which is `offset()` items into its buffer.
    start: NonNull<T>,
    /// The length. If it `IS_SLICED`, that is the low half, and the high half is the offset.
    extent: u64,
    owns: PhantomData<T>,
}

/// Stands at the start of a buffer.
struct Header {
    count: Count,
    /// In items.
    capacity: usize,
}

impl<T, const IS_SLICED: bool> Vector<T, IS_SLICED> {
    /// From the header to the first item of a buffer, in bytes. It is a multiple of both alignments.
    const GAP: usize = size_of::<Header>().next_multiple_of(align_of::<T>());
    const LONGEST: usize = if IS_SLICED { u32::MAX as usize } else { isize::MAX as usize };

    #[inline]
    fn layout(capacity: usize) -> Layout {
        let size = capacity.saturating_mul(size_of::<T>()).saturating_add(Self::GAP);
        let layout = Layout::from_size_align(size, align_of::<T>().max(align_of::<Header>()));
        layout.ok().filter(|_| capacity <= Self::LONGEST).unwrap_or_else(|| too_long(IS_SLICED))
    }

    #[inline]
    pub(crate) fn with_capacity(capacity: usize) -> Self {
        // SAFETY: the header gives the buffer a size.
        unsafe { Self::in_buffer(pool::allocate(Self::layout(capacity), false), capacity, 0) }
    }

    /// # Safety
    /// `buffer` has the layout for `capacity` and holds `len` items, and nothing else uses it.
    #[inline]
    unsafe fn in_buffer(buffer: NonNull<u8>, capacity: usize, len: usize) -> Self {
        // SAFETY: the layout has room for the header, and for the gap.
        unsafe {
            buffer.cast().write(Header { count: Count::one(), capacity });
            Self::from_words(buffer.add(Self::GAP).cast(), len as u64)
        }
    }

    /// # Safety
    /// They are the fields of a vector. Unless it is never dropped, it brings its count along.
    #[inline(always)]
    unsafe fn from_words(start: NonNull<T>, extent: u64) -> Self {
        Self { start, extent, owns: PhantomData }
    }

    #[inline(always)]
    fn len(&self) -> usize {
        if IS_SLICED { self.extent as u32 as usize } else { self.extent as usize }
    }

    #[inline(always)]
    fn offset(&self) -> usize {
        if IS_SLICED { (self.extent >> 32) as usize } else { 0 }
    }

    #[inline(always)]
    fn buffer(&self) -> NonNull<u8> {
        // SAFETY: the invariant of `start`.
        unsafe { self.start.sub(self.offset()).cast::<u8>().sub(Self::GAP) }
    }

    #[inline(always)]
    fn header(&self) -> &Header {
        // SAFETY: the buffer lives while it has a holder.
        unsafe { self.buffer().cast().as_ref() }
    }

    #[inline(always)]
    pub(crate) fn is_shared(&self) -> bool {
        !self.header().count.is_unique()
    }

    /// How many more items fit after the last.
    #[inline(always)]
    fn room(&self) -> usize {
        self.header().capacity - self.offset() - self.len()
    }

    /// # Safety
    /// It is not shared, and has room.
    #[inline(always)]
    unsafe fn push_unchecked(&mut self, item: T) {
        // SAFETY: the place is inside the buffer, and no other vector names it.
        unsafe { self.start.add(self.len()).write(item) };
        self.extent += 1;
    }

    /// Takes the last item out, unless it is empty or shared.
    #[inline(always)]
    pub(crate) fn pop_unshared(&mut self) -> Option<T> {
        if self.is_empty() || self.is_shared() {
            return None;
        }
        self.extent -= 1;
        // SAFETY: it was an item, and no vector names it any longer.
        Some(unsafe { self.start.add(self.len()).read() })
    }

    /// # Safety
    /// They are the fields of the last holder of a buffer, which is being dropped.
    #[inline(never)]
    unsafe fn release(start: NonNull<T>, extent: u64) {
        // SAFETY: nothing else names the items or the buffer, which has the layout for its capacity.
        unsafe {
            let this = ManuallyDrop::new(Self::from_words(start, extent));
            if needs_drop::<T>() {
                // An item may hold a vector in turn, to any depth.
                stack::enter(|| NonNull::slice_from_raw_parts(start, this.len()).drop_in_place());
            }
            pool::free(this.buffer(), Self::layout(this.header().capacity));
        }
    }
}

impl<T: Clone, const IS_SLICED: bool> Vector<T, IS_SLICED> {
    /// Makes it unshared, with room for `more` items.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn reserve(&mut self, more: usize) {
        if self.is_shared() || self.room() < more {
            // SAFETY: the result takes the place of this vector, which stays whole if a clone panics.
            self.start = unsafe { Self::moved(self.start, self.extent, more) };
            // Inlined, this shows LLVM that the length stays.
            self.extent = self.len() as u64;
        }
        // This lets LLVM drop the test from an update that follows.
        // SAFETY: it was not shared, or has just got a buffer of its own.
        unsafe { std::hint::assert_unchecked(!self.is_shared()) }
    }

    /// Gives the start of an unshared buffer with these items, and room for `more`. It takes words,
    /// since a reference would force the vector out of its registers in a loop that never gets here.
    ///
    /// # Safety
    /// They are the fields of a vector, whose count this gives up once it returns.
    #[cold]
    #[inline(never)]
    unsafe fn moved(start: NonNull<T>, extent: u64, more: usize) -> NonNull<T> {
        // SAFETY: it is dropped only after all that can panic.
        let old = ManuallyDrop::new(unsafe { Self::from_words(start, extent) });
        let (len, needed) = (old.len(), old.len().saturating_add(more));
        let doubled = len.saturating_mul(2).clamp(4, Self::LONGEST);
        let capacity = if more == 0 { len } else { needed.max(doubled) };
        if !old.is_shared() && old.offset() == 0 {
            let layouts = (Self::layout(old.header().capacity), Self::layout(capacity));
            // SAFETY: the buffer is this vector's alone, and both layouts have room for its items.
            let new = unsafe {
                Self::in_buffer(pool::reallocate(old.buffer(), layouts.0, layouts.1), capacity, len)
            };
            return ManuallyDrop::new(new).start;
        }
        let mut new = Self::with_capacity(capacity);
        // SAFETY: it is new, and has room for them all.
        old.iter().for_each(|item| unsafe { new.push_unchecked(item.clone()) });
        // The other holders may have gone in the meantime. A host's destructor must then not unwind
        // from here, since the caller's vector still names the old buffer.
        let old = AssertUnwindSafe(ManuallyDrop::into_inner(old));
        if let Err(panic) = catch_unwind(move || drop(old)) {
            std::mem::forget(panic);
        }
        ManuallyDrop::new(new).start
    }

    /// The items, which are first copied if they are shared.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn items_mut(&mut self) -> &mut [T] {
        self.reserve(0);
        // SAFETY: the invariant of `start`, and no other vector names them.
        unsafe { NonNull::slice_from_raw_parts(self.start, self.len()).as_mut() }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn push(&mut self, item: T) {
        self.reserve(1);
        // SAFETY: just seen to.
        unsafe { self.push_unchecked(item) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn pop(&mut self) -> Option<T> {
        self.reserve(0);
        self.pop_unshared()
    }

    /// Adds the first `count` items, or as many as there are.
    #[inline]
    pub(crate) fn extend(&mut self, count: usize, items: impl Iterator<Item = T>) {
        self.reserve(count);
        // SAFETY: there is room for so many, and the iterator cannot reach this vector to share it.
        items.take(count).for_each(|item| unsafe { self.push_unchecked(item) });
    }

    #[inline]
    pub(crate) fn truncate(&mut self, len: usize) {
        if self.is_shared() && len < self.len() {
            *self = Self::from(&self[..len]);
        }
        while self.len() > len && self.pop_unshared().is_some() {}
    }
}

/// A vector that has its buffer to itself, and so can change it without a test. A loop over one can be
/// vectorised.
pub struct Unshared<T>(Vector<T>);

impl<T> Unshared<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn new(mut vector: Vector<T>) -> Self
    where
        T: Clone,
    {
        vector.reserve(0);
        Self(vector)
    }

    #[inline(always)]
    pub(crate) fn release(self) -> Vector<T> {
        self.0
    }

    #[inline(always)]
    pub(crate) fn items(&self) -> &[T] {
        &self.0
    }

    #[inline(always)]
    pub(crate) fn items_mut(&mut self) -> &mut [T] {
        // SAFETY: `new` has made it unshared, and nothing can reach the vector to clone it.
        unsafe { NonNull::slice_from_raw_parts(self.0.start, self.0.len()).as_mut() }
    }
}

impl<T: Clone> Clone for Unshared<T> {
    fn clone(&self) -> Self {
        Self(self.items().into())
    }
}

impl Vector<u8, true> {
    /// The bytes in a range, which share the buffer. Panics where a slice would.
    #[inline]
    pub(crate) fn part(&self, range: Range<usize>) -> Self {
        let (len, mut part) = (self[range.clone()].len(), self.clone());
        // SAFETY: indexing has checked the range.
        part.start = unsafe { self.start.add(range.start) };
        part.extent = ((self.offset() + range.start) as u64) << 32 | len as u64;
        part
    }
}

#[cold]
fn too_long(is_bytes: bool) -> ! {
    let message =
        if is_bytes { "`Bytes` cannot hold 4 GiB" } else { "an array has outgrown memory" };
    crate::failure::fail(message, "")
}

impl<T, const IS_SLICED: bool> Deref for Vector<T, IS_SLICED> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: the invariant of `start`. No vector changes them while this one shares them.
        unsafe { NonNull::slice_from_raw_parts(self.start, self.len()).as_ref() }
    }
}

impl<T, const IS_SLICED: bool> Clone for Vector<T, IS_SLICED> {
    #[inline(always)]
    fn clone(&self) -> Self {
        self.header().count.add_holder();
        // SAFETY: it has just been counted.
        unsafe { Self::from_words(self.start, self.extent) }
    }
}

impl<T, const IS_SLICED: bool> Drop for Vector<T, IS_SLICED> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        // SAFETY: only the last holder releases the buffer.
        unsafe {
            if !self.is_shared() || Count::remove_holder(&self.header().count) {
                Self::release(self.start, self.extent);
            }
        }
    }
}

impl<T, const IS_SLICED: bool> Default for Vector<T, IS_SLICED> {
    #[inline]
    fn default() -> Self {
        Self::with_capacity(0)
    }
}

impl<T: Clone, const IS_SLICED: bool> From<&[T]> for Vector<T, IS_SLICED> {
    fn from(items: &[T]) -> Self {
        let mut vector = Self::with_capacity(items.len());
        vector.extend(items.len(), items.iter().cloned());
        vector
    }
}

impl<T, const IS_SLICED: bool> From<Vec<T>> for Vector<T, IS_SLICED> {
    fn from(items: Vec<T>) -> Self {
        let mut vector = Self::with_capacity(items.len());
        // SAFETY: it is new, and has room for them all.
        items.into_iter().for_each(|item| unsafe { vector.push_unchecked(item) });
        vector
    }
}

/// Moves the items out if nothing else holds them, and clones them otherwise.
impl<T: Clone, const IS_SLICED: bool> From<Vector<T, IS_SLICED>> for Vec<T> {
    fn from(mut vector: Vector<T, IS_SLICED>) -> Self {
        if vector.is_shared() || IS_SLICED {
            return vector.to_vec();
        }
        let len = vector.len();
        let mut items =
            Vec::from_iter((0..len).map(|_| vector.pop_unshared().expect("it has so many")));
        items.reverse();
        items
    }
}
