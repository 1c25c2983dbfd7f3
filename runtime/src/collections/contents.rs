//! Copy on write.

use super::flavour::memory::Rc;
use crate::memory::stack::enter;
use std::ops::Deref;

/// The contents of a collection, which its clones share until one of them is updated.
///
/// Unlike [`Shared`](crate::Shared) it may hold borrowed values, as the interpreter's are.
#[derive(Default)]
pub(crate) struct Contents<C: Default>(Rc<Owner<C>>);

#[derive(Clone, Default)]
struct Owner<C: Default>(C);

impl<C: Default> Drop for Owner<C> {
    /// An item may hold a collection in turn, to any depth.
    fn drop(&mut self) {
        enter(|| drop(std::mem::take(&mut self.0)));
    }
}

impl<C: Default> Contents<C> {
    #[inline]
    pub(crate) fn new(contents: C) -> Self {
        Self(Rc::new(Owner(contents)))
    }

    /// The contents for an update, if nothing else holds them.
    #[inline(always)]
    pub(crate) fn unshared(&mut self) -> Option<&mut C> {
        Rc::get_mut(&mut self.0).map(|owner| &mut owner.0)
    }
}

impl<C: Default + Clone> Contents<C> {
    /// Runs `update` on the contents, or on a copy if something else holds them.
    ///
    /// The pointer goes in and out by value. A `&mut` to it that reached the copying would force it
    /// out of its register, also in a loop that never copies.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn update<R>(mut self, update: impl FnOnce(&mut C) -> R) -> (Self, R) {
        loop {
            if let Some(contents) = self.unshared() {
                let result = update(contents);
                return (self, result);
            }
            self = self.copied();
        }
    }

    #[cold]
    #[inline(never)]
    fn copied(self) -> Self {
        Self::new(C::clone(&self))
    }

    /// The contents: moved out if nothing else holds them, and cloned otherwise.
    pub(crate) fn take(self) -> C {
        self.update(std::mem::take).1
    }
}

impl<C: Default> From<C> for Contents<C> {
    fn from(contents: C) -> Self {
        Self::new(contents)
    }
}

impl<C: Default> Clone for Contents<C> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self(Rc::clone(&self.0))
    }
}

impl<C: Default> Deref for Contents<C> {
    type Target = C;

    #[inline(always)]
    fn deref(&self) -> &C {
        &self.0.0
    }
}

/// Implements what every collection whose one field is its contents has in common.
macro_rules! collection {
    ($Name:ident<$($T:ident),*>, $Inner:ty) => {
        impl<$($T),*> Clone for $Name<$($T),*> {
            #[inline(always)]
            fn clone(&self) -> Self {
                Self(self.0.clone())
            }
        }

        impl<$($T),*> Default for $Name<$($T),*> {
            fn default() -> Self {
                Self(Default::default())
            }
        }

        impl<$($T: Clone),*> $Name<$($T),*> {
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub(crate) fn update<R>(self, update: impl FnOnce(&mut $Inner) -> R) -> (Self, R) {
                let (contents, result) = self.0.update(update);
                (Self(contents), result)
            }
        }
    };
}
pub(super) use collection;
