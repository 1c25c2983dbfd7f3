//! `collect`, `for_each`, `extend`, `sort` and the `map` of arrays, in forms that cost little to compile.
//!
//! Every user of the macro compiles this crate. The standard library's versions are specialised for
//! speed, and bring a dozen or more functions with each use: over a quarter of the code that rustc made.
#![allow(clippy::while_let_on_iterator, reason = "`for` would bring an `into_iter` for each use")]

use std::cmp::Ordering;

pub trait Consume: Iterator + Sized {
    fn collect_vec(mut self) -> Vec<Self::Item> {
        let mut items = Vec::new();
        while let Some(item) = self.next() {
            items.push(item);
        }
        items
    }

    fn each(mut self, mut visit: impl FnMut(Self::Item)) {
        while let Some(item) = self.next() {
            visit(item);
        }
    }
}

impl<I: Iterator> Consume for I {}

pub trait PushAll<T> {
    fn push_all(&mut self, items: impl IntoIterator<Item = T>);
}

impl<T> PushAll<T> for Vec<T> {
    fn push_all(&mut self, items: impl IntoIterator<Item = T>) {
        for item in items {
            self.push(item);
        }
    }
}

/// `map` for the short arrays that are taken apart again at once.
pub trait MapEach<T, const N: usize> {
    fn map_each<U>(self, map: impl FnMut(T) -> U) -> [U; N];
}

impl<T> MapEach<T, 2> for [T; 2] {
    fn map_each<U>(self, mut map: impl FnMut(T) -> U) -> [U; 2] {
        let [first, second] = self;
        [map(first), map(second)]
    }
}

impl<T> MapEach<T, 3> for [T; 3] {
    fn map_each<U>(self, mut map: impl FnMut(T) -> U) -> [U; 3] {
        let [first, second, third] = self;
        [map(first), map(second), map(third)]
    }
}

/// Both sorts are stable.
pub trait Sort<T> {
    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K);

    fn order(&mut self)
    where
        T: Ord;
}

impl<T> Sort<T> for [T] {
    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        let places = sorted_places(self.len(), &|a, b| key(&self[a]).cmp(&key(&self[b])));
        arrange(self, places);
    }

    fn order(&mut self)
    where
        T: Ord,
    {
        let places = sorted_places(self.len(), &|a, b| self[a].cmp(&self[b]));
        arrange(self, places);
    }
}

fn sorted_places(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut places = (0..count).collect_vec();
    places.sort_by(|&a, &b| compare(a, b));
    places
}

/// Moves the item at `sources[place]` to each `place`, one cycle of the permutation at a time.
fn arrange<T>(items: &mut [T], mut sources: Vec<usize>) {
    for start in 0..items.len() {
        let mut place = start;
        while sources[place] != start {
            items.swap(place, sources[place]);
            place = std::mem::replace(&mut sources[place], place);
        }
        sources[place] = place;
    }
}

#[cfg(test)]
mod tests {
    use super::{Consume, Sort};

    #[test]
    fn sorts_as_the_standard_library_does() {
        for length in 0..60 {
            let mut ours = (0..length).map(|at| (at * 37 % 11, at)).collect_vec();
            let mut model = ours.clone();
            ours.order_by_key(|item| item.0);
            model.sort_by_key(|item| item.0);
            assert_eq!(ours, model);
            ours.reverse();
            ours.order();
            assert_eq!(ours, model);
        }
    }
}
