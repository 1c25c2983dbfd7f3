//! Elab's collections, and those of Rust's standard library that they meet.

use super::flavour::List;
use super::flavour::collections::{
    Array, Bytes, Deque, HashMap, HashSet, Hasher, Heap, Key, Smallest, sorted,
};
use super::{Place, Pointee, Reads, Shape, Writes};
use crate::failure::fail;
use std::any::{Any, TypeId};
use std::cmp::Ordering;
use std::collections::{self as rust, BTreeMap, BTreeSet, BinaryHeap, VecDeque};
use std::hash::{BuildHasher, Hash};
use std::rc::Rc;
use std::sync::Arc;

/// The collection itself, if it is Elab's own and its items have nothing to convert.
fn as_it_is<S: Shape, Same: Clone + 'static>(collection: &dyn Any) -> Option<Same> {
    let converts_nothing = TypeId::of::<S>() == TypeId::of::<S::Core>();
    collection.downcast_ref().filter(|_| converts_nothing).cloned()
}

fn exactly<H, const N: usize>(items: Vec<H>, place: Place) -> [H; N] {
    items.try_into().unwrap_or_else(|items: Vec<H>| {
        fail(&format!("{place} has {N} items in Rust, but this value has {}", items.len()), "")
    })
}

/// Reads the collections of items `H`, whose shape is `S`, that have an `iter`.
macro_rules! reads_items {
    ($Elab:ident where $Core:path: $([$($generics:tt)*] $Host:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<S: Reads<H, Core: $Core>, H, $($generics)*> Reads<$Host> for $Elab<S> {
            fn read(host: &$Host, place: Place) -> Self::Core {
                host.iter().map(|item| S::read(item, place)).collect()
            }
        }
    )*};
}

macro_rules! writes_items {
    ($Elab:ident: $([$($generics:tt)*] $Host:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<S: Writes<H>, $($generics)*> Writes<$Host> for $Elab<S> {
            fn write(value: &Self::Core, place: Place) -> $Host {
                value.iter().map(|item| S::write(item, place)).collect()
            }
        }
    )*};
}

macro_rules! shapes {
    ($($Elab:ident<$($S:ident),*>),*) => {$(
        impl<$($S: Shape),*> Shape for $Elab<$($S),*> {
            type Core = $Elab<$($S::Core),*>;
        }

        impl<$($S: Shape),*> Pointee for $Elab<$($S),*> {}
    )*};
}

shapes!(List<S>, Array<S>, Deque<S>, Heap<S>, HashSet<S>, HashMap<K, V>, Bytes<>);

macro_rules! sequences {
    ($($Elab:ident),*) => {$(
        reads_items!($Elab where Sized: [] [H], [] Vec<H>, [] VecDeque<H>, [const N: usize] [H; N]);
        writes_items!($Elab: [H] Vec<H>, [H] VecDeque<H>, [H] Box<[H]>, [H] Rc<[H]>, [H] Arc<[H]>);

        #[diagnostic::do_not_recommend]
        impl<S: Writes<H>, H, const N: usize> Writes<[H; N]> for $Elab<S> {
            fn write(value: &Self::Core, place: Place) -> [H; N] {
                exactly(<Self as Writes<Vec<H>>>::write(value, place), place)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<S: Reads<H>, H: 'static> Reads<$Elab<H>> for $Elab<S> {
            fn read(host: &$Elab<H>, place: Place) -> Self::Core {
                as_it_is::<S, _>(host)
                    .unwrap_or_else(|| host.iter().map(|item| S::read(item, place)).collect())
            }
        }

        #[diagnostic::do_not_recommend]
        impl<S: Writes<H>, H: 'static> Writes<$Elab<H>> for $Elab<S> {
            fn write(value: &Self::Core, place: Place) -> $Elab<H> {
                as_it_is::<S, _>(value)
                    .unwrap_or_else(|| value.iter().map(|item| S::write(item, place)).collect())
            }
        }
    )*};
}

sequences!(List, Array, Deque);

reads_items!(HashSet where Key: [] [H], [] Vec<H>, [] BTreeSet<H>, [const N: usize] [H; N]);
reads_items!(Heap where Key: [] [H], [] Vec<H>, [] BinaryHeap<H>, [const N: usize] [H; N]);
writes_items!(HashSet: [H] Vec<H>, [H: Ord] BTreeSet<H>);
writes_items!(HashSet: [H: Eq + Hash, B: BuildHasher + Default] rust::HashSet<H, B>);
writes_items!(Heap: [H: Ord] BinaryHeap<H>);

#[diagnostic::do_not_recommend]
impl<S: Writes<H, Core: Key>, H> Writes<Vec<H>> for Heap<S> {
    fn write(heap: &Self::Core, place: Place) -> Vec<H> {
        sorted(heap.iter()).into_iter().map(|item| S::write(item, place)).collect()
    }
}

/// Elab code can see the order of a set or a map, and Rust's hash tables have another in each run.
/// So their keys are sorted. A key that holds an `extern type` without an order could make `sort`
/// panic, but not a heap.
fn in_order<K: Key, V>(entries: impl Iterator<Item = (K, V)>) -> impl Iterator<Item = (K, V)> {
    let entries = entries.map(|(key, value)| Smallest(ByKey(key, value)));
    let mut heap = BinaryHeap::from_iter(entries);
    std::iter::from_fn(move || heap.pop().map(|Smallest(ByKey(key, value))| (key, value)))
}

struct ByKey<K, V>(K, V);

impl<K: Key, V> Key for ByKey<K, V> {
    fn order(&self, other: &Self) -> Ordering {
        self.0.order(&other.0)
    }

    fn hash(&self, hasher: &mut Hasher) {
        self.0.hash(hasher);
    }
}

#[diagnostic::do_not_recommend]
impl<S: Reads<H, Core: Key>, H, B> Reads<rust::HashSet<H, B>> for HashSet<S> {
    fn read(host: &rust::HashSet<H, B>, place: Place) -> Self::Core {
        let items = in_order(host.iter().map(|item| (S::read(item, place), ())));
        items.map(|(item, ())| item).collect()
    }
}

/// Each line gives a Rust type with the keys `A` and the values `B`, and what orders its entries.
macro_rules! reads_entries {
    ($([$($generics:tt)*] $Host:ty => $order:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<K: Reads<A, Core: Key>, V: Reads<B>, A, B, $($generics)*> Reads<$Host> for HashMap<K, V> {
            fn read(host: &$Host, place: Place) -> Self::Core {
                let entries = host.iter().map(|(key, value)| (K::read(key, place), V::read(value, place)));
                HashMap::from_iter($order(entries))
            }
        }
    )*};
}

reads_entries! {
    [S] rust::HashMap<A, B, S> => in_order;
    [] BTreeMap<A, B> => std::convert::identity;
    [] Vec<(A, B)> => std::convert::identity;
    [] [(A, B)] => std::convert::identity;
    [const N: usize] [(A, B); N] => std::convert::identity;
}

macro_rules! writes_entries {
    ($([$($generics:tt)*] $Host:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<K: Writes<A>, V: Writes<B>, B, $($generics)*> Writes<$Host> for HashMap<K, V> {
            fn write(map: &Self::Core, place: Place) -> $Host {
                map.iter().map(|(key, value)| (K::write(key, place), V::write(value, place))).collect()
            }
        }
    )*};
}

writes_entries! {
    [A: Eq + Hash, S: BuildHasher + Default] rust::HashMap<A, B, S>;
    [A: Ord] BTreeMap<A, B>;
    [A] Vec<(A, B)>;
}

/// Where Rust has Elab's own map, set, heap or bytes, it has the compiled code's types in them too.
macro_rules! as_they_are {
    ($($Elab:ident<$($S:ident $H:ident),*>),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($S: Shape<Core = $H>, $H: Clone + 'static),*> Reads<$Elab<$($H),*>> for $Elab<$($S),*> {
            fn read(host: &$Elab<$($H),*>, _: Place) -> Self::Core {
                host.clone()
            }
        }

        #[diagnostic::do_not_recommend]
        impl<$($S: Shape<Core = $H>, $H: Clone + 'static),*> Writes<$Elab<$($H),*>> for $Elab<$($S),*> {
            fn write(value: &Self::Core, _: Place) -> $Elab<$($H),*> {
                value.clone()
            }
        }
    )*};
}

as_they_are!(Heap<S H>, HashSet<S H>, HashMap<K A, V B>, Bytes<>);

macro_rules! bytes {
    (from $([$($generics:tt)*] $From:ty),*; into $($Into:ty),*) => {
        $(
            #[diagnostic::do_not_recommend]
            impl<$($generics)*> Reads<$From> for Bytes {
                fn read(host: &$From, _: Place) -> Self {
                    host[..].into()
                }
            }
        )*
        $(
            #[diagnostic::do_not_recommend]
            impl Writes<$Into> for Bytes {
                fn write(bytes: &Self, _: Place) -> $Into {
                    bytes[..].into()
                }
            }
        )*
    };
}

bytes!(from [] [u8], [] Vec<u8>, [const N: usize] [u8; N]; into Vec<u8>, Box<[u8]>, Rc<[u8]>, Arc<[u8]>);

#[diagnostic::do_not_recommend]
impl<const N: usize> Writes<[u8; N]> for Bytes {
    fn write(bytes: &Self, place: Place) -> [u8; N] {
        exactly(bytes.to_vec(), place)
    }
}
