//! `collect` and `sort` in forms that cost little to compile.
//!
//! Every user of the macro compiles this crate. The standard library's versions are specialised for
//! speed, and bring a dozen or more functions with each use: a third of all the code that rustc made.

use std::cmp::Ordering;

pub trait Collect: Iterator + Sized {
    fn collect_vec(self) -> Vec<Self::Item> {
        let mut items = Vec::new();
        for item in self {
            items.push(item);
        }
        items
    }
}

impl<I: Iterator> Collect for I {}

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
    use super::{Collect, Sort};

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
