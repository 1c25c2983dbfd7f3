//! Builtins on arrays. One that updates takes the array, and gives it back first.

use super::failure::{Failure, Fallible, affordable, place, places};
use crate::collections::{Array, Key};
use std::mem::needs_drop;

#[inline]
pub fn array_new<A>() -> Array<A> {
    Array::default()
}

#[inline]
pub fn array_with_capacity<A>(capacity: i64) -> Fallible<Array<A>> {
    Ok(Vec::with_capacity(affordable::<A>(capacity)?).into())
}

#[inline]
pub fn array_filled<A: Clone>(len: i64, item: A) -> Fallible<Array<A>> {
    Ok(vec![item; affordable::<A>(len)?].into())
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn array_len<A>(array: &Array<A>) -> i64 {
    array.len() as i64
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn array_index<A: Clone>(array: &Array<A>, index: i64) -> Fallible<A> {
    array_index_ref(array, index).cloned()
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn array_index_ref<A>(array: &Array<A>, index: i64) -> Fallible<&A> {
    Ok(&array[place(index, array.len())?])
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn array_store<A: Clone>(array: Array<A>, index: i64, item: A) -> Fallible<Array<A>> {
    let at = place(index, array.len())?;
    Ok(array.update_items(|items| items[at] = item))
}

/// `rows[outer][inner] = item`
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn array_store_nested<A: Clone>(
    mut rows: Array<Array<A>>,
    outer: i64,
    inner: i64,
    item: A,
) -> Fallible<Array<Array<A>>> {
    let outer = place(outer, rows.len())?;
    let inner = place(inner, rows[outer].len())?;
    rows.0.items_mut()[outer].0.items_mut()[inner] = item;
    Ok(rows)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn array_swap_remove<A: Clone>(array: Array<A>, index: i64) -> Fallible<(Array<A>, A)> {
    let at = place(index, array.len())?;
    Ok(array.update(|items| items.swap_remove(at)))
}

/// Takes an item out until [`array_restore`]. One that owns nothing is simply copied.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn array_lend<A: Clone>(array: Array<A>, index: i64) -> Fallible<(Array<A>, A)> {
    if needs_drop::<A>() {
        return array_swap_remove(array, index);
    }
    array_index(&array, index).map(|item| (array, item))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn array_restore<A: Clone>(array: Array<A>, index: i64, item: A) -> Array<A> {
    if !needs_drop::<A>() {
        return array.update_items(|items| items[index as usize] = item);
    }
    let put_back = |items: &mut Vec<A>| {
        let last = match items.get_mut(index as usize) {
            Some(place) => std::mem::replace(place, item),
            None => item,
        };
        items.push(last);
    };
    array.update(put_back).0
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn array_push<A: Clone>(array: Array<A>, item: A) -> Array<A> {
    array.update(|items| items.push(item)).0
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn array_pop<A: Clone>(array: Array<A>) -> (Array<A>, Option<A>) {
    array.update(Vec::pop)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn array_swap<A: Clone>(array: Array<A>, first: i64, second: i64) -> Fallible<Array<A>> {
    let (first, second) = (place(first, array.len())?, place(second, array.len())?);
    Ok(array.update_items(|items| items.swap(first, second)))
}

pub fn array_insert<A: Clone>(array: Array<A>, index: i64, item: A) -> Fallible<Array<A>> {
    let len = array.len();
    let at = place(index, len + 1).or(Err(Failure::Index { index, len }))?;
    Ok(array.update(|items| items.insert(at, item)).0)
}

pub fn array_remove<A: Clone>(array: Array<A>, index: i64) -> Fallible<(Array<A>, A)> {
    let at = place(index, array.len())?;
    Ok(array.update(|items| items.remove(at)))
}

pub fn array_resize<A: Clone>(array: Array<A>, len: i64, item: A) -> Fallible<Array<A>> {
    let len = affordable::<A>(len)?;
    Ok(array.update(|items| items.resize(len, item)).0)
}

#[inline]
pub fn array_truncate<A: Clone>(array: Array<A>, len: i64) -> Fallible<Array<A>> {
    let len = u64::try_from(len).or(Err(Failure::Size(len)))?.min(array.len() as u64);
    Ok(array.update(|items| items.truncate(len as usize)).0)
}

/// Keeps the room that it has, unless something else holds the items.
#[inline]
pub fn array_clear<A: Clone>(mut array: Array<A>) -> Array<A> {
    let mut items = array.0.take_unshared().unwrap_or_default();
    items.clear();
    items.into()
}

pub fn array_extend<A: Clone>(array: Array<A>, more: &Array<A>) -> Array<A> {
    array.update(|items| items.extend_from_slice(more)).0
}

pub fn array_slice<A: Clone>(array: &Array<A>, from: i64, below: i64) -> Fallible<Array<A>> {
    Ok(array[places(from, below, array.len())?].to_vec().into())
}

pub fn array_reverse<A: Clone>(array: Array<A>) -> Array<A> {
    array.update_items(<[A]>::reverse)
}

pub fn array_sort<K: Key + Clone>(array: Array<K>) -> Array<K> {
    array.update_items(|items| items.sort_by(K::order))
}

/// Sorts stably, with one key for each item.
pub fn array_sort_by_keys<A: Clone, K: Key + Clone>(array: Array<A>, keys: Array<K>) -> Array<A> {
    let mut pairs = Vec::from_iter(keys.into_iter().zip(array));
    pairs.sort_by(|left, right| left.0.order(&right.0));
    pairs.into_iter().map(|(_, item)| item).collect()
}
