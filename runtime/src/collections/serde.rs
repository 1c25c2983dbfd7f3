//! `Serialize` and `Deserialize`, with the feature `serde`. Each type has the form of its counterpart
//! in Rust's standard library, so that either can read what the other wrote.

use super::flavour::{List, Shared, Str};
use super::key::{Key, sorted};
use super::{Array, Bytes, Deque, HashMap, HashSet, Heap};
use crate::memory::stack::enter;
use ::serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use ::serde::ser::{Serialize, Serializer};
use std::fmt;
use std::marker::PhantomData;

// An item may hold a collection in turn, to any depth, so each of these sees to its own stack.

macro_rules! sequences {
    ($($Name:ident $(: $Key:ident)? => |$this:ident| $items:expr;)*) => {$(
        impl<T: Serialize $(+ $Key)?> Serialize for $Name<T> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let $this = self;
                enter(|| serializer.collect_seq($items))
            }
        }

        impl<'de, T: Deserialize<'de> + 'static $(+ $Key)?> Deserialize<'de> for $Name<T> {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                enter(|| Vec::<T>::deserialize(deserializer)).map(Self::from_iter)
            }
        }
    )*};
}

// A format such as bincode needs the length first, which only these iterators know.
sequences! {
    Array => |array| array.iter();
    Deque => |deque| deque.iter();
    List => |list| Vec::from_iter(list);
    HashSet: Key => |set| Vec::from_iter(set.iter());
    Heap: Key => |heap| sorted(heap.iter());
}

/// Each line gives a type, what it is written as, and what it is read as.
macro_rules! like {
    ($($Type:ty: $Written:ty, $Read:ty;)*) => {$(
        impl Serialize for $Type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                <$Written>::serialize(self, serializer)
            }
        }

        impl<'de> Deserialize<'de> for $Type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                <$Read>::deserialize(deserializer).map(Self::from)
            }
        }
    )*};
}

like! {
    Str: str, String;
    Bytes: [u8], Vec<u8>;
}

impl<T: Serialize> Serialize for Shared<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        enter(|| T::serialize(self, serializer))
    }
}

impl<'de, T: Deserialize<'de> + 'static> Deserialize<'de> for Shared<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        enter(|| T::deserialize(deserializer)).map(Self::new)
    }
}

impl<K: Serialize, V: Serialize> Serialize for HashMap<K, V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        enter(|| serializer.collect_map(Vec::from_iter(self.iter())))
    }
}

impl<'de, K: Deserialize<'de> + Key, V: Deserialize<'de>> Deserialize<'de> for HashMap<K, V> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        enter(|| deserializer.deserialize_map(Entries(PhantomData)))
    }
}

/// Keeps the order in which they were written.
struct Entries<K, V>(PhantomData<(K, V)>);

impl<'de, K: Deserialize<'de> + Key, V: Deserialize<'de>> Visitor<'de> for Entries<K, V> {
    type Value = HashMap<K, V>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a map")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}
