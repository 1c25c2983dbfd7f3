//! Builtins on arrays. One that updates takes the array, and gives it back first.

use super::failure::{Failure, Fallible, affordable, place, places};
use crate::collections::{Array, Key};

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
    let (array, stored) =
        array.update(|items| place(index, items.len()).map(|at| items[at] = item));
    stored.map(|()| array)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn array_swap_remove<A: Clone>(array: Array<A>, index: i64) -> Fallible<(Array<A>, A)> {
    let (array, item) =
        array.update(|items| place(index, items.len()).map(|at| items.swap_remove(at)));
    Ok((array, item?))
}

/// Undoes [`array_swap_remove`].
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn array_restore<A: Clone>(array: Array<A>, index: i64, item: A) -> Array<A> {
    array
        .update(|items| {
            let last = items.len();
            items.push(item);
            items.swap(index as usize, last);
        })
        .0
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
    Ok(array.update(|items| items.swap(first, second)).0)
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

pub fn array_extend<A: Clone>(array: Array<A>, more: &Array<A>) -> Array<A> {
    array.update(|items| items.extend_from_slice(more)).0
}

pub fn array_slice<A: Clone>(array: &Array<A>, from: i64, below: i64) -> Fallible<Array<A>> {
    Ok(array[places(from, below, array.len())?].to_vec().into())
}

pub fn array_reverse<A: Clone>(array: Array<A>) -> Array<A> {
    array.update(|items| items.reverse()).0
}

pub fn array_sort<K: Key + Clone>(array: Array<K>) -> Array<K> {
    array.update(|items| items.sort_by(K::order)).0
}

/// Sorts stably, with one key for each item.
pub fn array_sort_by_keys<A: Clone, K: Key + Clone>(array: Array<A>, keys: Array<K>) -> Array<A> {
    let mut pairs = Vec::from_iter(keys.into_iter().zip(array));
    pairs.sort_by(|left, right| left.0.order(&right.0));
    pairs.into_iter().map(|(_, item)| item).collect()
}
