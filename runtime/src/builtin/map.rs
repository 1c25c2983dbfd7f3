//! Builtins on maps and sets.

use super::failure::{Failure, Fallible};
use super::flavour::collections::{Array, HashMap, HashSet, Key, sorted};

#[inline]
pub fn map_new<K, V>() -> HashMap<K, V> {
    HashMap::default()
}

#[inline]
pub fn map_len<A, V>(map: &HashMap<A, V>) -> i64 {
    map.0.len() as i64
}

pub fn map_items<A: Clone, V: Clone>(map: &HashMap<A, V>) -> Array<(A, V)> {
    map.0.iter().cloned().collect()
}

pub fn map_sorted<K: Key + Clone, V: Clone>(map: &HashMap<K, V>) -> Array<(K, V)> {
    let mut entries = Vec::from_iter(map.0.iter().cloned());
    entries.sort_unstable_by(|left, right| left.0.order(&right.0));
    entries.into()
}

/// One step of a walk whose cursor starts at 0: an entry, and the next cursor.
#[inline]
pub fn map_next<A: Clone, V: Clone>(map: &HashMap<A, V>, cursor: i64) -> Option<((A, V), i64)> {
    map.0.next(cursor as usize).map(|(entry, next)| (entry.clone(), next as i64))
}

#[inline]
pub fn map_get<K: Key + Clone, V: Clone>(map: &HashMap<K, V>, key: &K) -> Option<V> {
    map.get(key).cloned()
}

#[inline]
pub fn map_contains<K: Key, V>(map: &HashMap<K, V>, key: &K) -> bool {
    map.get(key).is_some()
}

#[inline]
pub fn map_index<K: Key + Clone, V: Clone>(map: &HashMap<K, V>, key: &K) -> Fallible<V> {
    map_index_ref(map, key).cloned()
}

#[inline]
pub fn map_index_ref<'a, K: Key, V>(map: &'a HashMap<K, V>, key: &K) -> Fallible<&'a V> {
    map.get(key).ok_or(Failure::AbsentKey)
}

#[inline]
pub fn map_insert<K: Key + Clone, V: Clone>(
    map: HashMap<K, V>,
    key: K,
    value: V,
) -> (HashMap<K, V>, Option<V>) {
    map.update(|table| table.insert(key, value))
}

#[inline]
pub fn map_store<K: Key + Clone, V: Clone>(map: HashMap<K, V>, key: K, value: V) -> HashMap<K, V> {
    map_insert(map, key, value).0
}

#[inline]
pub fn map_remove<K: Key + Clone, V: Clone>(
    map: HashMap<K, V>,
    key: &K,
) -> (HashMap<K, V>, Option<V>) {
    map.update(|table| table.remove(key))
}

#[inline]
pub fn map_lend<K: Key + Clone, V: Clone>(
    map: HashMap<K, V>,
    key: &K,
) -> Fallible<(HashMap<K, V>, V)> {
    let place = map.0.place_of(key).ok_or(Failure::AbsentKey)?;
    Ok(map.update(|table| table.lend(place)))
}

#[inline]
pub fn map_lend_or<K: Key + Clone, V: Clone>(
    map: HashMap<K, V>,
    key: &K,
    default: V,
) -> (HashMap<K, V>, V) {
    map.update(|table| {
        let place = table.place_or_insert(key, default);
        table.lend(place)
    })
}

/// Undoes [`map_lend`], which has noted where the key is.
#[inline]
pub fn map_restore<K: Key + Clone, V: Clone>(
    map: HashMap<K, V>,
    _key: &K,
    value: V,
) -> HashMap<K, V> {
    map.update(|table| table.restore(value)).0
}

#[inline]
pub fn set_new<K>() -> HashSet<K> {
    HashSet::default()
}

#[inline]
pub fn set_len<A>(set: &HashSet<A>) -> i64 {
    set.0.len() as i64
}

pub fn set_items<A: Clone>(set: &HashSet<A>) -> Array<A> {
    set.iter().cloned().collect()
}

pub fn set_sorted<K: Key + Clone>(set: &HashSet<K>) -> Array<K> {
    sorted(set.iter().cloned()).into()
}

/// Like [`map_next`].
#[inline]
pub fn set_next<A: Clone>(set: &HashSet<A>, cursor: i64) -> Option<(A, i64)> {
    set.0.next(cursor as usize).map(|((item, ()), next)| (item.clone(), next as i64))
}

#[inline]
pub fn set_contains<K: Key>(set: &HashSet<K>, item: &K) -> bool {
    set.contains(item)
}

#[inline]
pub fn set_insert<K: Key + Clone>(set: HashSet<K>, item: K) -> (HashSet<K>, bool) {
    set.update(|table| table.insert(item, ()).is_none())
}

#[inline]
pub fn set_remove<K: Key + Clone>(set: HashSet<K>, item: &K) -> (HashSet<K>, bool) {
    set.update(|table| table.remove(item).is_some())
}
