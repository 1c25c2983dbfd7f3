//! A part of an array, which the optimiser reads where it lies instead of copying it.

use super::failure::{Fallible, place, places};
use super::flavour::collections::Array;

#[derive(Clone)]
pub struct View<A> {
    array: Array<A>,
    start: usize,
    len: usize,
    is_reversed: bool,
}

impl<A> View<A> {
    /// In the array's own order.
    #[inline(always)]
    fn items(&self) -> &[A] {
        &self.array[self.start..][..self.len]
    }
}

#[inline]
pub fn array_view<A>(array: Array<A>) -> View<A> {
    View { start: 0, len: array.len(), array, is_reversed: false }
}

#[inline]
pub fn view_slice<A>(view: View<A>, from: i64, below: i64) -> Fallible<View<A>> {
    let part = places(from, below, view.len)?;
    let skipped = if view.is_reversed { view.len - part.end } else { part.start };
    Ok(View { start: view.start + skipped, len: part.len(), ..view })
}

#[inline]
pub fn view_reverse<A>(view: View<A>) -> View<A> {
    View { is_reversed: !view.is_reversed, ..view }
}

pub fn view_to_array<A: Clone>(view: &View<A>) -> Array<A> {
    let array = Array(view.items().into());
    if view.is_reversed { super::array_reverse(array) } else { array }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn view_len<A>(view: &View<A>) -> i64 {
    view.len as i64
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn view_index<A: Clone>(view: &View<A>, index: i64) -> Fallible<A> {
    view_index_ref(view, index).cloned()
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn view_index_ref<A>(view: &View<A>, index: i64) -> Fallible<&A> {
    let (items, at) = (view.items(), place(index, view.len)?);
    Ok(&items[if view.is_reversed { view.len - 1 - at } else { at }])
}
