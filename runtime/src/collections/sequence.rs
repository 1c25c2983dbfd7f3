//! Arrays and double-ended queues.

use super::contents::{Contents, collection};
use super::flavour::memory::Vector;
use super::flavour::rt::{Bridge, enter};
use super::key::{Hasher, Key, hash_all, order_all};
use std::cmp::Ordering;
use std::collections::VecDeque;
use std::fmt;
use std::ops::Deref;

/// An Elab `Array`. It dereferences to a slice, and converts to and from a `Vec`.
pub struct Array<T>(pub(crate) Vector<T>);

/// An Elab `Deque`. It dereferences to a `VecDeque`, and converts to and from one.
pub struct Deque<T>(pub(crate) Contents<VecDeque<T>>);

macro_rules! sequence {
    ($Name:ident, $Inner:ident, $Target:ty) => {
        impl<T> Deref for $Name<T> {
            type Target = $Target;

            #[inline(always)]
            fn deref(&self) -> &$Target {
                &self.0
            }
        }

        impl<T> From<$Inner<T>> for $Name<T> {
            #[inline]
            fn from(items: $Inner<T>) -> Self {
                Self(items.into())
            }
        }

        impl<T: Clone> From<$Name<T>> for $Inner<T> {
            fn from(items: $Name<T>) -> Self {
                items.into_inner()
            }
        }

        impl<T> FromIterator<T> for $Name<T> {
            fn from_iter<Items: IntoIterator<Item = T>>(items: Items) -> Self {
                $Inner::from_iter(items).into()
            }
        }

        impl<T: Clone> IntoIterator for $Name<T> {
            type Item = T;
            type IntoIter = <$Inner<T> as IntoIterator>::IntoIter;

            fn into_iter(self) -> Self::IntoIter {
                self.into_inner().into_iter()
            }
        }

        // An item may hold a collection in turn, to any depth.
        impl<T: fmt::Debug> fmt::Debug for $Name<T> {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                enter(|| self.0.fmt(formatter))
            }
        }

        impl<T: PartialEq> PartialEq for $Name<T> {
            fn eq(&self, other: &Self) -> bool {
                enter(|| *self.0 == *other.0)
            }
        }

        impl<T: PartialOrd> PartialOrd for $Name<T> {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                enter(|| self.0.partial_cmp(&other.0))
            }
        }

        impl<T: Key> Key for $Name<T> {
            fn order(&self, other: &Self) -> Ordering {
                order_all(self.iter(), other.iter())
            }

            fn hash(&self, hasher: &mut Hasher) {
                hash_all(self.iter(), hasher);
            }
        }

        impl<B: Bridge<Host: Clone>> Bridge for $Name<B> {
            type Host = $Name<B::Host>;
            type Core = $Name<B::Core>;

            fn inward(items: Self::Host) -> Self::Core {
                items.into_iter().map(B::inward).collect()
            }

            fn outward(items: Self::Core) -> Self::Host {
                items.into_iter().map(B::outward).collect()
            }
        }
    };
}

sequence!(Array, Vec, [T]);
sequence!(Deque, VecDeque, VecDeque<T>);

collection!(Deque<T>, VecDeque<T>);

impl<T> Clone for Array<T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Default for Array<T> {
    #[inline]
    fn default() -> Self {
        Self(Vector::default())
    }
}

impl<T> Array<T> {
    fn into_inner(self) -> Vec<T>
    where
        T: Clone,
    {
        self.0.into()
    }

    /// Takes the items out, unless something else holds them.
    #[doc(hidden)]
    pub fn drain_unshared(&mut self) -> impl Iterator<Item = T> {
        std::iter::from_fn(|| self.0.pop_unshared())
    }
}

impl<T> Deque<T> {
    fn into_inner(self) -> VecDeque<T>
    where
        T: Clone,
    {
        self.0.take()
    }

    /// Takes the items out, unless something else holds them.
    #[doc(hidden)]
    pub fn drain_unshared(&mut self) -> impl Iterator<Item = T> {
        self.0.unshared().map(std::mem::take).into_iter().flatten()
    }
}
