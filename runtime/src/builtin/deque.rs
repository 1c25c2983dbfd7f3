//! Builtins on double-ended queues.

use super::failure::{Fallible, place};
use super::flavour::collections::{Array, Deque};
use std::collections::VecDeque;

#[inline]
pub fn deque_new<A>() -> Deque<A> {
    Deque::default()
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn deque_len<A>(deque: &Deque<A>) -> i64 {
    deque.len() as i64
}

pub fn deque_items<A: Clone>(deque: &Deque<A>) -> Array<A> {
    deque.iter().cloned().collect()
}

#[inline]
pub fn deque_index<A: Clone>(deque: &Deque<A>, index: i64) -> Fallible<A> {
    deque_index_ref(deque, index).cloned()
}

#[inline]
pub fn deque_index_ref<A>(deque: &Deque<A>, index: i64) -> Fallible<&A> {
    Ok(&deque[place(index, deque.len())?])
}

#[inline]
pub fn deque_store<A: Clone>(deque: Deque<A>, index: i64, item: A) -> Fallible<Deque<A>> {
    let at = place(index, deque.len())?;
    Ok(deque.update(|items| items[at] = item).0)
}

#[inline]
pub fn deque_lend<A: Clone>(deque: Deque<A>, index: i64) -> Fallible<(Deque<A>, A)> {
    let at = place(index, deque.len())?;
    Ok(deque.update(|items| items.swap_remove_back(at).expect("the index is in range")))
}

/// Undoes [`deque_lend`].
#[inline]
pub fn deque_restore<A: Clone>(deque: Deque<A>, index: i64, item: A) -> Deque<A> {
    deque
        .update(|items| {
            items.push_back(item);
            items.swap(index as usize, items.len() - 1);
        })
        .0
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn deque_push_back<A: Clone>(deque: Deque<A>, item: A) -> Deque<A> {
    deque.update(|items| items.push_back(item)).0
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn deque_push_front<A: Clone>(deque: Deque<A>, item: A) -> Deque<A> {
    deque.update(|items| items.push_front(item)).0
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn deque_pop_back<A: Clone>(deque: Deque<A>) -> (Deque<A>, Option<A>) {
    deque.update(VecDeque::pop_back)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn deque_pop_front<A: Clone>(deque: Deque<A>) -> (Deque<A>, Option<A>) {
    deque.update(VecDeque::pop_front)
}
