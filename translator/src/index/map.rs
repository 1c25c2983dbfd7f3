//! Hash maps and sets that keep their order of insertion, so that the output never depends on hashes.
//!
//! Every user of the macro compiles this crate. It has some ninety kinds of map, and with the standard
//! library's those were a quarter of its code; here nearly all the work is in [`Slots`], compiled once.

use super::slots::Slots;
use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};

/// Removing an entry moves the last one into its place.
#[derive(Clone)]
pub struct Map<K, V> {
    entries: Vec<(K, V)>,
    slots: Slots,
}

fn hash<Q: Hash + ?Sized>(key: &Q) -> u32 {
    rustc_hash::FxBuildHasher.hash_one(key) as u32
}

impl<K, V> Map<K, V> {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> + Clone {
        self.entries.iter().map(|(key, value)| (key, value))
    }

    pub fn keys(&self) -> impl Iterator<Item = &K> + Clone {
        self.entries.iter().map(|(key, _)| key)
    }

    pub fn values(&self) -> impl Iterator<Item = &V> + Clone {
        self.entries.iter().map(|(_, value)| value)
    }
}

impl<K: Hash + Eq, V> Map<K, V> {
    fn place<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<usize>
    where
        K: Borrow<Q>,
    {
        self.slots.find(hash(key), &|place| self.entries[place].0.borrow() == key)
    }

    fn push(&mut self, key: K, value: V) -> usize {
        self.slots.push(hash(&key), self.entries.len());
        self.entries.push((key, value));
        self.entries.len() - 1
    }

    fn remove_at(&mut self, place: usize) -> (K, V) {
        let last = self.entries.len() - 1;
        self.slots.swap_remove(
            (hash(&self.entries[place].0), place),
            (hash(&self.entries[last].0), last),
        );
        self.entries.swap_remove(place)
    }

    pub fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        Some(&self.entries[self.place(key)?].1)
    }

    pub fn get_mut<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Option<&mut V>
    where
        K: Borrow<Q>,
    {
        let place = self.place(key)?;
        Some(&mut self.entries[place].1)
    }

    pub fn contains_key<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.place(key).is_some()
    }

    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        if let Some(place) = self.place(&key) {
            return Some(std::mem::replace(&mut self.entries[place].1, value));
        }
        self.push(key, value);
        None
    }

    pub fn remove<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
    {
        let place = self.place(key)?;
        Some(self.remove_at(place).1)
    }

    pub fn entry(&mut self, key: K) -> Entry<'_, K, V> {
        Entry { map: self, key }
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&K, &mut V) -> bool) {
        for (key, mut value) in std::mem::take(self).entries {
            if keep(&key, &mut value) {
                self.push(key, value);
            }
        }
    }
}

pub struct Entry<'a, K, V> {
    map: &'a mut Map<K, V>,
    key: K,
}

impl<'a, K: Hash + Eq, V> Entry<'a, K, V> {
    pub fn or_insert_with(self, make: impl FnOnce() -> V) -> &'a mut V {
        let place = match self.map.place(&self.key) {
            Some(place) => place,
            None => self.map.push(self.key, make()),
        };
        &mut self.map.entries[place].1
    }

    pub fn and_modify(self, change: impl FnOnce(&mut V)) -> Self {
        if let Some(value) = self.map.get_mut(&self.key) {
            change(value);
        }
        self
    }

    pub fn or_insert(self, value: V) -> &'a mut V {
        self.or_insert_with(|| value)
    }

    pub fn or_default(self) -> &'a mut V
    where
        V: Default,
    {
        self.or_insert_with(V::default)
    }
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self { entries: Vec::new(), slots: Slots::default() }
    }
}

impl<K: std::fmt::Debug, V: std::fmt::Debug> std::fmt::Debug for Map<K, V> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_map().entries(self.iter()).finish()
    }
}

impl<K: Hash + Eq + Borrow<Q>, Q: Hash + Eq + ?Sized, V> std::ops::Index<&Q> for Map<K, V> {
    type Output = V;

    fn index(&self, key: &Q) -> &V {
        self.get(key).expect("the key is in the map")
    }
}

impl<K: Hash + Eq, V> Extend<(K, V)> for Map<K, V> {
    fn extend<Entries: IntoIterator<Item = (K, V)>>(&mut self, entries: Entries) {
        for (key, value) in entries {
            self.insert(key, value);
        }
    }
}

impl<K: Hash + Eq, V> FromIterator<(K, V)> for Map<K, V> {
    fn from_iter<Entries: IntoIterator<Item = (K, V)>>(entries: Entries) -> Self {
        let mut map = Self::default();
        map.extend(entries);
        map
    }
}

impl<K, V> IntoIterator for Map<K, V> {
    type Item = (K, V);
    type IntoIter = std::vec::IntoIter<(K, V)>;

    fn into_iter(self) -> Self::IntoIter {
        self.entries.into_iter()
    }
}

#[derive(Clone, Debug)]
pub struct Set<T>(Map<T, ()>);

impl<T> Set<T> {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> <&Self as IntoIterator>::IntoIter {
        self.into_iter()
    }
}

impl<T: Hash + Eq> Set<T> {
    pub fn contains<Q: Hash + Eq + ?Sized>(&self, item: &Q) -> bool
    where
        T: Borrow<Q>,
    {
        self.0.contains_key(item)
    }

    /// Says whether it is new.
    pub fn insert(&mut self, item: T) -> bool {
        self.0.insert(item, ()).is_none()
    }

    pub fn remove<Q: Hash + Eq + ?Sized>(&mut self, item: &Q) -> bool
    where
        T: Borrow<Q>,
    {
        self.0.remove(item).is_some()
    }

    pub fn clear(&mut self) {
        *self = Self::default();
    }

    pub fn pop(&mut self) -> Option<T> {
        Some(self.0.remove_at(self.len().checked_sub(1)?).0)
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&T) -> bool) {
        self.0.retain(|item, ()| keep(item));
    }
}

impl<T> Default for Set<T> {
    fn default() -> Self {
        Self(Map::default())
    }
}

impl<T: Hash + Eq> Extend<T> for Set<T> {
    fn extend<Items: IntoIterator<Item = T>>(&mut self, items: Items) {
        for item in items {
            self.insert(item);
        }
    }
}

impl<'a, T: Hash + Eq + Copy> Extend<&'a T> for Set<T> {
    fn extend<Items: IntoIterator<Item = &'a T>>(&mut self, items: Items) {
        for item in items {
            self.insert(*item);
        }
    }
}

impl<T: Hash + Eq> FromIterator<T> for Set<T> {
    fn from_iter<Items: IntoIterator<Item = T>>(items: Items) -> Self {
        let mut set = Self::default();
        set.extend(items);
        set
    }
}

impl<T> IntoIterator for Set<T> {
    type Item = T;
    type IntoIter = std::iter::Map<std::vec::IntoIter<(T, ())>, fn((T, ())) -> T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.entries.into_iter().map(|(item, ())| item)
    }
}

impl<'a, T> IntoIterator for &'a Set<T> {
    type Item = &'a T;
    type IntoIter = std::iter::Map<std::slice::Iter<'a, (T, ())>, fn(&(T, ())) -> &T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.entries.iter().map(|(item, ())| item)
    }
}

#[cfg(test)]
mod tests {
    use super::Map;
    use std::collections::HashMap;

    #[test]
    fn behaves_as_the_standard_map_does() {
        let (mut ours, mut model, mut seed) = (Map::default(), HashMap::new(), 1_u64);
        for turn in 0..50_000 {
            seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            let key = (seed >> 40) % (1 + turn / 100);
            match (seed >> 30) % 3 {
                0 => assert_eq!(ours.remove(&key), model.remove(&key)),
                1 => assert_eq!(ours.insert(key, turn), model.insert(key, turn)),
                _ => assert_eq!(ours.get(&key), model.get(&key)),
            }
        }
        assert_eq!(ours.into_iter().collect::<HashMap<_, _>>(), model);
    }

    #[test]
    fn keeps_the_order_of_insertion() {
        let map: Map<_, _> = ["c", "a", "b", "a"].into_iter().zip(0..).collect();
        assert_eq!(Vec::from_iter(map), [("c", 0), ("a", 3), ("b", 2)]);
    }
}
