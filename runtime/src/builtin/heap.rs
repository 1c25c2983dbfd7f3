//! Builtins on priority queues.

use super::flavour::collections::{Array, Heap, Key, Smallest, sorted};

#[inline]
pub fn heap_new<K>() -> Heap<K> {
    Heap::default()
}

#[inline]
pub fn heap_len<A>(heap: &Heap<A>) -> i64 {
    heap.0.as_ref().map_or(0, |items| items.len() as i64)
}

pub fn heap_sorted<K: Key + Clone>(heap: &Heap<K>) -> Array<K> {
    sorted(heap.iter().cloned()).into()
}

#[inline]
pub fn heap_peek<A: Clone>(heap: &Heap<A>) -> Option<A> {
    heap.0.as_ref()?.peek().map(|item| item.0.clone())
}

#[inline]
pub fn heap_push<K: Key + Clone>(heap: Heap<K>, item: K) -> Heap<K> {
    heap.update(|items| items.get_or_insert_default().push(Smallest(item))).0
}

#[inline]
pub fn heap_pop<K: Key + Clone>(heap: Heap<K>) -> (Heap<K>, Option<K>) {
    heap.update(|items| items.as_mut()?.pop().map(|item| item.0))
}
