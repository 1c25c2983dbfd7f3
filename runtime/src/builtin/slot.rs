//! A mutable place for the state of a handler, which the optimiser shares among its operations.

use crate::memory::Shared;
use std::cell::Cell;

/// It is empty only while a clause has the state.
pub struct Slot<A>(Shared<Cell<Option<A>>>);

impl<A> Clone for Slot<A> {
    #[inline]
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

#[inline]
pub fn slot_new<A: 'static>(state: A) -> Slot<A> {
    Slot(Shared::new(Cell::new(Some(state))))
}

#[inline]
pub fn slot_take<A>(slot: &Slot<A>) -> A {
    Cell::take(&slot.0).expect("no operation reaches a handler while its clause runs")
}

#[inline]
pub fn slot_put<A>(slot: &Slot<A>, state: A) {
    // The cell is empty, which the compiler cannot see.
    std::mem::forget(slot.0.replace(Some(state)));
}
