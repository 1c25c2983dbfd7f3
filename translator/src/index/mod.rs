//! Typed indices, the tables that they index, and maps.

mod map;
mod slots;

use crate::lean::Consume;
use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

pub use map::{Map, Set};

pub trait Id: Copy {
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
}

/// Declares index types.
macro_rules! ids {
    ($($(#[$meta:meta])* $name:ident),* $(,)?) => {$(
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub u32);

        impl $crate::index::Id for $name {
            fn new(index: usize) -> Self {
                Self(index as u32)
            }
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}
pub(crate) use ids;

/// Declares constants for the first items of a table, and a function that lists those items. The
/// table starts with that list, so a constant cannot disagree with the place of its item.
macro_rules! first_items {
    (fn $list:ident() -> $id:ident => $item:ty { $($(#[$meta:meta])* $name:ident = $value:expr;)* }) => {
        fn $list() -> Vec<$item> {
            vec![$($value),*]
        }
        first_items!(@number $id, 0, $($(#[$meta])* $name)*);
    };
    (@number $id:ident, $place:expr,) => {};
    (@number $id:ident, $place:expr, $(#[$meta:meta])* $name:ident $($rest:tt)*) => {
        $(#[$meta])*
        pub const $name: $id = $id($place);
        first_items!(@number $id, $place + 1, $($rest)*);
    };
}
pub(crate) use first_items;

/// A vector indexed by one kind of [`Id`].
#[derive(Clone, Debug)]
pub struct Table<I, T>(Vec<T>, PhantomData<fn(I)>);

impl<I: Id, T> Table<I, T> {
    pub fn push(&mut self, item: T) -> I {
        self.0.push(item);
        I::new(self.0.len() - 1)
    }

    pub fn next_id(&self) -> I {
        I::new(self.0.len())
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get(&self, id: I) -> Option<&T> {
        self.0.get(id.index())
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = I> + use<I, T> {
        (0..self.0.len()).map(I::new)
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (I, &T)> {
        self.0.iter().enumerate().map(|(index, item)| (I::new(index), item))
    }

    pub fn map<U>(self, map: impl FnMut(T) -> U) -> Table<I, U> {
        self.0.into_iter().map(map).collect()
    }

    pub fn values(&self) -> std::slice::Iter<'_, T> {
        self.0.iter()
    }

    pub fn values_mut(&mut self) -> std::slice::IterMut<'_, T> {
        self.0.iter_mut()
    }
}

impl<I, T> Default for Table<I, T> {
    fn default() -> Self {
        Self(Vec::new(), PhantomData)
    }
}

impl<I, T> FromIterator<T> for Table<I, T> {
    fn from_iter<Items: IntoIterator<Item = T>>(items: Items) -> Self {
        Self(items.into_iter().collect_vec(), PhantomData)
    }
}

impl<I: Id, T> Index<I> for Table<I, T> {
    type Output = T;
    fn index(&self, id: I) -> &T {
        &self.0[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for Table<I, T> {
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.0[id.index()]
    }
}

/// A table in which equal items have one index.
#[derive(Clone, Debug)]
pub struct Interner<I, T> {
    items: Table<I, T>,
    known: Map<T, I>,
}

impl<I: Id, T: Clone + Eq + std::hash::Hash> Interner<I, T> {
    pub fn intern(&mut self, item: T) -> I {
        if let Some(&id) = self.known.get(&item) {
            return id;
        }
        let id = self.items.push(item.clone());
        self.known.insert(item, id);
        id
    }

    pub fn find(&self, item: &T) -> Option<I> {
        self.known.get(item).copied()
    }
}

impl<I, T> Default for Interner<I, T> {
    fn default() -> Self {
        Self { items: Table::default(), known: Map::default() }
    }
}

impl<I, T> std::ops::Deref for Interner<I, T> {
    type Target = Table<I, T>;
    fn deref(&self) -> &Table<I, T> {
        &self.items
    }
}
