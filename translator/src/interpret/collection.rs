//! Collections as values. They are the runtime's own, with the interpreter's values as their items.

use super::value::Value;
use crate::builtins::Style;
use elab_runtime::builtin;
use elab_runtime::collections::{Array, Bytes, Deque, HashMap, HashSet, Heap};

#[derive(Clone)]
pub enum Collection<'p> {
    Array(Array<Value<'p>>),
    Deque(Deque<Value<'p>>),
    Heap(Heap<Value<'p>>),
    HashSet(HashSet<Value<'p>>),
    HashMap(HashMap<Value<'p>, Value<'p>>),
    Bytes(Bytes),
}

impl<'p> Collection<'p> {
    /// The items in the order in which they are shown. Those of a map are pairs.
    pub fn shown(&self) -> (Style, Array<Value<'p>>) {
        match self {
            Self::Array(array) => (Style::List, array.clone()),
            Self::Deque(deque) => (Style::List, builtin::deque_items(deque)),
            Self::Heap(heap) => (Style::List, builtin::heap_sorted(heap)),
            Self::HashSet(set) => (Style::Set, builtin::set_items(set)),
            Self::HashMap(map) => (Style::Map, pairs(builtin::map_items(map))),
            Self::Bytes(bytes) => {
                (Style::List, bytes.iter().map(|&it| Value::Int(it.into())).collect())
            }
        }
    }

    /// The items in an order that is the same for equal collections.
    pub(super) fn compared(&self) -> Array<Value<'p>> {
        match self {
            Self::HashSet(set) => builtin::set_sorted(set),
            Self::HashMap(map) => pairs(elab_runtime::rt::enter(|| builtin::map_sorted(map))),
            Self::Array(_) | Self::Deque(_) | Self::Heap(_) | Self::Bytes(_) => self.shown().1,
        }
    }

    /// Hands over the items that only this value kept alive.
    pub(super) fn release(self, each: impl FnMut(Value<'p>)) {
        match self {
            Self::Array(mut array) => array.drain_unshared().for_each(each),
            Self::Deque(mut deque) => deque.drain_unshared().for_each(each),
            Self::Heap(mut heap) => heap.drain_unshared().for_each(each),
            Self::HashSet(mut set) => set.drain_unshared().for_each(each),
            Self::HashMap(mut map) => map.drain_unshared().flat_map(<[_; 2]>::from).for_each(each),
            Self::Bytes(_) => {}
        }
    }
}

pub(super) fn pairs<'p>(entries: Array<(Value<'p>, Value<'p>)>) -> Array<Value<'p>> {
    entries.into_iter().map(|(key, value)| Value::tuple(vec![key, value])).collect()
}
