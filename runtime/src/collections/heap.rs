//! Priority queues.

use super::contents::{Contents, collection};
use super::key::{Hasher, Key, hash_unordered, order_all, sorted};
use crate::memory::stack::enter;
use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::fmt;

/// An Elab `Heap`, which gives its smallest item first.
pub struct Heap<T>(pub(crate) Contents<Items<T>>);

/// Absent until the first push, because in Rust 1.91 even an empty `BinaryHeap` needs an order.
type Items<T> = Option<BinaryHeap<Smallest<T>>>;

collection!(Heap<T>, Items<T>);

impl<T> Heap<T> {
    /// The items, in no particular order.
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.iter().flatten().map(|item| &item.0)
    }

    /// Takes the items out, unless something else holds them.
    #[doc(hidden)]
    pub fn drain_unshared(&mut self) -> impl Iterator<Item = T> {
        self.0.unshared().and_then(Option::take).into_iter().flatten().map(|item| item.0)
    }
}

impl<T: Key> FromIterator<T> for Heap<T> {
    fn from_iter<Items: IntoIterator<Item = T>>(items: Items) -> Self {
        Self(Contents::new(Some(items.into_iter().map(Smallest).collect())))
    }
}

impl<T: fmt::Debug> fmt::Debug for Heap<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        enter(|| formatter.debug_list().entries(self.iter()).finish())
    }
}

impl<T: Key> Key for Heap<T> {
    fn order(&self, other: &Self) -> Ordering {
        order_all(sorted(self.iter()), sorted(other.iter()))
    }

    fn hash(&self, hasher: &mut Hasher) {
        hash_unordered(self.iter(), hasher);
    }
}

/// An item that is the greater, to a `BinaryHeap`, the smaller it is.
#[derive(Clone)]
pub(crate) struct Smallest<T>(pub(crate) T);

impl<T: Key> Ord for Smallest<T> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.order(&self.0)
    }
}

impl<T: Key> PartialOrd for Smallest<T> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }

    #[inline]
    fn le(&self, other: &Self) -> bool {
        !self.0.precedes(&other.0)
    }

    #[inline]
    fn ge(&self, other: &Self) -> bool {
        !other.0.precedes(&self.0)
    }
}

impl<T: Key> PartialEq for Smallest<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0.is_same(&other.0)
    }
}

impl<T: Key> Eq for Smallest<T> {}
