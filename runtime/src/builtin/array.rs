//! Builtins on arrays. One that updates takes the array, and gives it back first.

use super::failure::{Failure, Fallible, affordable, place, places};
use super::flavour::collections::{Array, Key};
use super::flavour::memory::Vector;
pub use super::flavour::memory::{Opened, Unshared};
use std::mem::needs_drop;

/// The nearest number from 0 to `len`.
#[inline]
pub fn clamped(index: i64, len: i64) -> i64 {
    index.min(len).max(0)
}

#[inline]
pub fn array_new<A>() -> Array<A> {
    Array::default()
}

#[inline]
pub fn array_with_capacity<A>(capacity: i64) -> Fallible<Array<A>> {
    Ok(Array(Vector::with_capacity(affordable::<A>(capacity)?)))
}

#[inline]
pub fn array_filled<A: Clone>(len: i64, item: A) -> Fallible<Array<A>> {
    let len = affordable::<A>(len)?;
    let mut items = Vector::with_capacity(len);
    items.extend(len, std::iter::repeat_n(item, len));
    Ok(Array(items))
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
pub fn array_store<A: Clone>(mut array: Array<A>, index: i64, item: A) -> Fallible<Array<A>> {
    let at = place(index, array.len())?;
    array.0.items_mut()[at] = item;
    Ok(array)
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
pub fn array_swap_remove<A: Clone>(mut array: Array<A>, index: i64) -> Fallible<(Array<A>, A)> {
    let (at, last) = (place(index, array.len())?, array.0.pop().expect("it has an item"));
    let item = match array.0.items_mut().get_mut(at) {
        Some(place) => std::mem::replace(place, last),
        None => last,
    };
    Ok((array, item))
}

/// Takes an item out until [`array_restore`]. One that owns nothing is simply copied.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn array_lend<A: Clone>(mut array: Array<A>, index: i64) -> Fallible<(Array<A>, A)> {
    if needs_drop::<A>() {
        return array_swap_remove(array, index);
    }
    // Read from where it will be written, a record has only its changed fields written back.
    let at = place(index, array.len())?;
    let item = array.0.items_mut()[at].clone();
    Ok((array, item))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn array_restore<A: Clone>(mut array: Array<A>, index: i64, item: A) -> Array<A> {
    if !needs_drop::<A>() {
        array.0.items_mut()[index as usize] = item;
        return array;
    }
    let last = match array.0.items_mut().get_mut(index as usize) {
        Some(place) => std::mem::replace(place, item),
        None => item,
    };
    array_push(array, last)
}

/// Like [`array_lend`], until [`opened_close`].
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn array_open<A: Clone>(array: Array<A>, index: i64) -> Fallible<(Opened<A>, A)> {
    let at = place(index, array.len())?;
    Ok(Opened::new(array.0, at))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn opened_close<A>(array: Opened<A>, item: A) -> Array<A> {
    Array(array.close(item))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn array_push<A: Clone>(mut array: Array<A>, item: A) -> Array<A> {
    array.0.push(item);
    array
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn array_pop<A: Clone>(mut array: Array<A>) -> (Array<A>, Option<A>) {
    let last = array.0.pop();
    (array, last)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn array_swap<A: Clone>(mut array: Array<A>, first: i64, second: i64) -> Fallible<Array<A>> {
    let (first, second) = (place(first, array.len())?, place(second, array.len())?);
    array.0.items_mut().swap(first, second);
    Ok(array)
}

pub fn array_insert<A: Clone>(mut array: Array<A>, index: i64, item: A) -> Fallible<Array<A>> {
    let len = array.len();
    let at = place(index, len + 1).or(Err(Failure::Index { index, len }))?;
    array.0.push(item);
    array.0.items_mut()[at..].rotate_right(1);
    Ok(array)
}

pub fn array_remove<A: Clone>(mut array: Array<A>, index: i64) -> Fallible<(Array<A>, A)> {
    let at = place(index, array.len())?;
    array.0.items_mut()[at..].rotate_left(1);
    let item = array.0.pop().expect("it has an item");
    Ok((array, item))
}

pub fn array_resize<A: Clone>(mut array: Array<A>, len: i64, item: A) -> Fallible<Array<A>> {
    let len = affordable::<A>(len)?;
    array.0.truncate(len);
    let more = len - array.len();
    array.0.extend(more, std::iter::repeat_n(item, more));
    Ok(array)
}

#[inline]
pub fn array_truncate<A: Clone>(mut array: Array<A>, len: i64) -> Fallible<Array<A>> {
    let len = u64::try_from(len).or(Err(Failure::Size(len)))?;
    array.0.truncate(len.try_into().unwrap_or(usize::MAX));
    Ok(array)
}

pub fn array_extend<A: Clone>(mut array: Array<A>, more: &Array<A>) -> Array<A> {
    array.0.extend(more.len(), more.iter().cloned());
    array
}

pub fn array_slice<A: Clone>(array: &Array<A>, from: i64, below: i64) -> Fallible<Array<A>> {
    Ok(Array(array[places(from, below, array.len())?].into()))
}

pub fn array_reverse<A: Clone>(mut array: Array<A>) -> Array<A> {
    array.0.items_mut().reverse();
    array
}

pub fn array_sort<K: Key + Clone>(mut array: Array<K>) -> Array<K> {
    array.0.items_mut().sort_by(K::order);
    array
}

/// Sorts stably, with one key for each item.
pub fn array_sort_by_keys<A: Clone, K: Key + Clone>(array: Array<A>, keys: Array<K>) -> Array<A> {
    let mut pairs = Vec::from_iter(keys.into_iter().zip(array));
    pairs.sort_by(|left, right| left.0.order(&right.0));
    pairs.into_iter().map(|(_, item)| item).collect()
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn array_is_unshared<A>(array: &Array<A>) -> bool {
    !array.0.is_shared()
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn array_unshare<A: Clone>(array: Array<A>) -> Unshared<A> {
    Unshared::new(array.0)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn unshared_release<A>(array: Unshared<A>) -> Array<A> {
    Array(array.release())
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn unshared_len<A>(array: &Unshared<A>) -> i64 {
    array.items().len() as i64
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn unshared_index<A: Clone>(array: &Unshared<A>, index: i64) -> Fallible<A> {
    unshared_index_ref(array, index).cloned()
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn unshared_index_ref<A>(array: &Unshared<A>, index: i64) -> Fallible<&A> {
    Ok(&array.items()[place(index, array.items().len())?])
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn unshared_store<A>(mut array: Unshared<A>, index: i64, item: A) -> Fallible<Unshared<A>> {
    let at = place(index, array.items().len())?;
    array.items_mut()[at] = item;
    Ok(array)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn unshared_swap<A>(mut array: Unshared<A>, first: i64, second: i64) -> Fallible<Unshared<A>> {
    let len = array.items().len();
    let (first, second) = (place(first, len)?, place(second, len)?);
    array.items_mut().swap(first, second);
    Ok(array)
}
