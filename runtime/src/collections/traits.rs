//! Rust's own traits for lists and collections, so that a host can derive them for data that holds one.
//!
//! A map, a set or a heap is compared and hashed by its items in Elab's order, so the order of their
//! insertion makes no difference.

use super::flavour::{List, Shared};
use super::key::{Key, sorted};
use super::{Array, Bytes, Deque, HashMap, HashSet, Heap};
use crate::memory::stack::enter;
use std::cmp::Ordering;
use std::collections::VecDeque;
use std::hash::{Hash, Hasher};

/// Hashes the length too, so that two collections side by side do not run into each other.
fn hash_all<T: Hash>(items: impl Iterator<Item = T>, hasher: &mut impl Hasher) {
    let count = enter(|| items.map(|item| item.hash(hasher)).count());
    hasher.write_usize(count);
}

/// Completes `PartialEq` and `PartialOrd`. Each line gives what is hashed, item by item.
macro_rules! total {
    ($([$($generics:tt)*] $Type:ty where $($T:ident),* => |$this:ident| $items:expr;)*) => {$(
        impl<$($generics)*> Eq for $Type where $($T: Eq),* {}

        impl<$($generics)*> Ord for $Type where $($T: Ord),* {
            fn cmp(&self, other: &Self) -> Ordering {
                self.partial_cmp(other).expect("the items have a total order")
            }
        }

        impl<$($generics)*> Hash for $Type where $($T: Hash),* {
            fn hash<H: Hasher>(&self, hasher: &mut H) {
                let $this = self;
                hash_all($items, hasher);
            }
        }
    )*};
}

total! {
    [T] Shared<T> where T => |cell| std::iter::once(&**cell);
    [T] List<T> where T => |list| list.iter();
    [T] Array<T> where T => |array| array.iter();
    [T] Deque<T> where T => |deque| deque.iter();
    [T: Key] Heap<T> where T => |heap| sorted(heap.iter()).into_iter();
    [T: Key] HashSet<T> where T => |set| sorted(set.iter()).into_iter();
    [K: Key, V] HashMap<K, V> where K, V => |map| entries(map).into_iter();
}

impl Eq for Bytes {}

impl Ord for Bytes {
    fn cmp(&self, other: &Self) -> Ordering {
        self[..].cmp(&other[..])
    }
}

impl Hash for Bytes {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self[..].hash(hasher);
    }
}

fn entries<K: Key, V>(map: &HashMap<K, V>) -> Vec<(&K, &V)> {
    let mut entries = Vec::from_iter(map.iter());
    enter(|| entries.sort_by(|left, right| left.0.order(right.0)));
    entries
}

impl<K: Key, V: PartialEq> PartialEq for HashMap<K, V> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len()
            && enter(|| self.iter().all(|(key, value)| other.get(key) == Some(value)))
    }
}

impl<K: Key + PartialOrd, V: PartialOrd> PartialOrd for HashMap<K, V> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        enter(|| entries(self).partial_cmp(&entries(other)))
    }
}

impl<T: Key> PartialEq for HashSet<T> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && enter(|| self.iter().all(|item| other.contains(item)))
    }
}

impl<T: Key> PartialEq for Heap<T> {
    fn eq(&self, other: &Self) -> bool {
        self.is_same(other)
    }
}

macro_rules! by_sorted_items {
    ($($Name:ident),*) => {$(
        impl<T: Key + PartialOrd> PartialOrd for $Name<T> {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                enter(|| sorted(self.iter()).partial_cmp(&sorted(other.iter())))
            }
        }
    )*};
}

by_sorted_items!(HashSet, Heap);

/// What lets a sequence be passed, and be compared, as Rust's own are.
macro_rules! like_a_vector {
    ($($Name:ident),*) => {$(
        impl<T, const N: usize> From<[T; N]> for $Name<T> {
            fn from(items: [T; N]) -> Self {
                items.into_iter().collect()
            }
        }

        like_a_vector!(@ $Name: [] [T], [] Vec<T>, [const N: usize] [T; N]);

        impl<T: PartialEq<U>, U> PartialEq<Vec<U>> for $Name<T> {
            fn eq(&self, other: &Vec<U>) -> bool {
                self.iter().eq(other)
            }
        }

        impl<T: PartialEq<U>, U, const N: usize> PartialEq<[U; N]> for $Name<T> {
            fn eq(&self, other: &[U; N]) -> bool {
                self.iter().eq(other)
            }
        }
    )*};
    (@ $Name:ident: $([$($generics:tt)*] $Lent:ty),*) => {$(
        impl<T: Clone, $($generics)*> From<&$Lent> for $Name<T> {
            fn from(items: &$Lent) -> Self {
                items.iter().cloned().collect()
            }
        }
    )*};
}

like_a_vector!(Array, Deque);

impl<T> From<Vec<T>> for Deque<T> {
    fn from(items: Vec<T>) -> Self {
        VecDeque::from(items).into()
    }
}

impl<T> From<&Self> for Array<T> {
    fn from(array: &Self) -> Self {
        array.clone()
    }
}

impl<T> AsRef<[T]> for Array<T> {
    fn as_ref(&self) -> &[T] {
        self
    }
}

impl<'a, T> IntoIterator for &'a Array<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl AsRef<[u8]> for Bytes {
    fn as_ref(&self) -> &[u8] {
        self
    }
}

macro_rules! like_bytes {
    ($([$($generics:tt)*] $Other:ty),*) => {$(
        impl<$($generics)*> PartialEq<$Other> for Bytes {
            fn eq(&self, other: &$Other) -> bool {
                self[..] == other[..]
            }
        }
    )*};
    (from $([$($generics:tt)*] $Other:ty),*) => {$(
        impl<$($generics)*> From<$Other> for Bytes {
            fn from(bytes: $Other) -> Self {
                bytes[..].into()
            }
        }
    )*};
}

like_bytes!([] Vec<u8>, [] [u8], [] &[u8], [const N: usize] [u8; N], [const N: usize] &[u8; N]);
like_bytes!(from [] &Vec<u8>, [const N: usize] [u8; N], [const N: usize] &[u8; N]);

impl From<&Self> for Bytes {
    fn from(bytes: &Self) -> Self {
        bytes.clone()
    }
}
