//! Maps and sets.

use super::contents::{Contents, collection};
use super::key::{Hasher, Key, hash_unordered, order_all, sorted};
use super::table::Table;
use crate::memory::stack::enter;
use std::cmp::Ordering;
use std::fmt;

/// An Elab `HashMap`, which keeps its keys in the order of their insertion.
pub struct HashMap<K, V>(pub(crate) Contents<Table<K, V>>);

/// An Elab `HashSet`, which keeps its items in the order of their insertion.
pub struct HashSet<K>(pub(crate) Contents<Table<K, ()>>);

collection!(HashMap<K, V>, Table<K, V>);
collection!(HashSet<K>, Table<K, ()>);

impl<K, V> HashMap<K, V> {
    /// The keys and their values, oldest key first.
    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        self.0.iter().map(|(key, value)| (key, value))
    }

    /// How many keys it has.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether it has no keys.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The value of a key.
    #[inline]
    pub fn get(&self, key: &K) -> Option<&V>
    where
        K: Key,
    {
        self.0.get(key)
    }

    /// Takes the entries out, unless something else holds them.
    #[doc(hidden)]
    pub fn drain_unshared(&mut self) -> impl Iterator<Item = (K, V)> {
        self.0.unshared().map(std::mem::take).unwrap_or_default().into_entries()
    }
}

impl<K> HashSet<K> {
    /// The items, oldest first.
    pub fn iter(&self) -> impl Iterator<Item = &K> {
        self.0.iter().map(|(item, ())| item)
    }

    /// How many items it has.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether it has no items.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether it has the item.
    #[inline]
    pub fn contains(&self, item: &K) -> bool
    where
        K: Key,
    {
        self.0.get(item).is_some()
    }

    /// Takes the items out, unless something else holds them.
    #[doc(hidden)]
    pub fn drain_unshared(&mut self) -> impl Iterator<Item = K> {
        self.0.unshared().map(std::mem::take).unwrap_or_default().into_entries().map(|it| it.0)
    }
}

impl<K: Key, V> FromIterator<(K, V)> for HashMap<K, V> {
    fn from_iter<Entries: IntoIterator<Item = (K, V)>>(entries: Entries) -> Self {
        let mut table = Table::default();
        entries.into_iter().for_each(|(key, value)| _ = table.insert(key, value));
        Self(Contents::new(table))
    }
}

impl<K: Key> FromIterator<K> for HashSet<K> {
    fn from_iter<Items: IntoIterator<Item = K>>(items: Items) -> Self {
        Self(HashMap::from_iter(items.into_iter().map(|item| (item, ()))).0)
    }
}

impl<K: fmt::Debug, V: fmt::Debug> fmt::Debug for HashMap<K, V> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        enter(|| formatter.debug_map().entries(self.iter()).finish())
    }
}

impl<K: fmt::Debug> fmt::Debug for HashSet<K> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        enter(|| formatter.debug_set().entries(self.iter()).finish())
    }
}

/// The order of insertion makes no difference to a comparison.
macro_rules! unordered_key {
    ($Name:ident<$($T:ident),*>) => {
        impl<$($T: Key),*> Key for $Name<$($T),*> {
            fn order(&self, other: &Self) -> Ordering {
                order_all(sorted(self.iter()), sorted(other.iter()))
            }

            fn hash(&self, hasher: &mut Hasher) {
                hash_unordered(self.iter(), hasher);
            }
        }
    };
}

unordered_key!(HashMap<K, V>);
unordered_key!(HashSet<K>);
