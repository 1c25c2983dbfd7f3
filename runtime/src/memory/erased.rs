//! A `Box<dyn Any>` that keeps small values inline, for what passes from frame to frame.

use super::Unique;
use std::any::TypeId;
use std::marker::PhantomData;
use std::mem::{ManuallyDrop, MaybeUninit};

/// One word, so that an `Erased` travels in two registers.
type Space = MaybeUninit<*const ()>;

/// A value of any type. It lives only while Elab runs, so both flavours use this one.
pub struct Erased {
    kind: &'static Kind,
    /// A `T` if it fits, or else a `Unique<T>`, where `kind` was made for `T`.
    space: Space,
    not_send: PhantomData<*const ()>,
}

struct Kind {
    id: TypeId,
    drop: unsafe fn(Space),
}

const fn fits<T>() -> bool {
    size_of::<T>() <= size_of::<Space>() && align_of::<T>() <= align_of::<Space>()
}

/// # Safety
/// `space` was filled for `T`, and is read once.
#[inline(always)]
unsafe fn read<T: 'static>(space: Space) -> T {
    // SAFETY: this mirrors `Erased::new`.
    unsafe {
        if const { fits::<T>() } {
            space.as_ptr().cast::<T>().read()
        } else {
            space.as_ptr().cast::<Unique<T>>().read().take()
        }
    }
}

impl Erased {
    #[inline(always)]
    pub(crate) fn new<T: 'static>(value: T) -> Self {
        let mut space = Space::uninit();
        // SAFETY: what is written fits the space, and `drop` is called only on that space.
        unsafe {
            if const { fits::<T>() } {
                space.as_mut_ptr().cast::<T>().write(value);
            } else {
                space.as_mut_ptr().cast::<Unique<T>>().write(Unique::new(value));
            }
            let kind =
                &const { Kind { id: TypeId::of::<T>(), drop: |space| drop(read::<T>(space)) } };
            Self { kind, space, not_send: PhantomData }
        }
    }

    #[inline(always)]
    pub(crate) fn take<T: 'static>(self) -> T {
        assert!(
            self.kind.id == TypeId::of::<T>(),
            "a continuation was given a value of another type"
        );
        // SAFETY: the type was just checked, and `self` is not dropped.
        unsafe { read(ManuallyDrop::new(self).space) }
    }
}

impl Drop for Erased {
    fn drop(&mut self) {
        // SAFETY: `kind` was made for what the space holds.
        unsafe { (self.kind.drop)(self.space) }
    }
}
