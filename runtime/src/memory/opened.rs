//! A vector with one item taken out, while that is updated.
//!
//! Safe code would have to move the last item into the gap, and back again. That hides from LLVM which
//! fields of the item stay as they are.

use super::Vector;
use std::mem::ManuallyDrop;

/// It holds its buffer alone, until `close` fills the gap.
pub struct Opened<T> {
    /// All its items are initialised, but for the one at `gap`.
    vector: ManuallyDrop<Vector<T>>,
    gap: usize,
}

impl<T> Opened<T> {
    /// Panics if there is no item at `gap`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn new(mut vector: Vector<T>, gap: usize) -> (Self, T)
    where
        T: Clone,
    {
        // SAFETY: no other vector names the item, and this one no longer counts it as its own.
        let item = unsafe { std::ptr::read(&vector.items_mut()[gap]) };
        (Self { vector: ManuallyDrop::new(vector), gap }, item)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn close(self, item: T) -> Vector<T> {
        let mut this = ManuallyDrop::new(self);
        // SAFETY: the gap is inside the buffer. Once it is filled the vector is whole, and moves out.
        unsafe {
            this.vector.start.add(this.gap).write(item);
            let vector = ManuallyDrop::take(&mut this.vector);
            std::hint::assert_unchecked(!vector.is_shared());
            vector
        }
    }

    /// # Safety
    /// They are the fields of one that is being dropped. As for `moved`, they come by value so that they
    /// can stay in registers.
    #[cold]
    #[inline(never)]
    unsafe fn release(mut vector: Vector<T>, gap: usize) {
        vector.extent -= 1;
        // SAFETY: the last item moves into the gap, unless it is the gap. That leaves a whole vector.
        unsafe { vector.start.add(gap).copy_from(vector.start.add(vector.len()), 1) }
    }
}

/// A continuation that is resumed twice clones what it holds.
impl<T: Clone> Clone for Opened<T> {
    fn clone(&self) -> Self {
        let (len, gap) = (self.vector.len(), self.gap);
        let mut copy = Vector::with_capacity(len);
        // SAFETY: it reads only the initialised items, and the copy has room for one more. Until the last
        // step, which cannot panic, the copy is a whole vector.
        unsafe {
            for at in (0..len).filter(|&at| at != gap) {
                copy.push_unchecked(self.vector.start.add(at).as_ref().clone());
            }
            copy.start.add(gap + 1).copy_from(copy.start.add(gap), len - 1 - gap);
        }
        copy.extent += 1;
        Self { vector: ManuallyDrop::new(copy), gap }
    }
}

impl<T> Drop for Opened<T> {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: it is being dropped, so the vector is not used again.
        unsafe { Self::release(ManuallyDrop::take(&mut self.vector), self.gap) }
    }
}
