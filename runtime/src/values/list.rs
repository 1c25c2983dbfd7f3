//! The list of `std::list`.

use super::flavour::Shared;
use std::cmp::Ordering;
use std::fmt;

/// An Elab `List`: immutable, singly linked, and cheap to clone.
///
/// ```
/// # use elab_runtime::List;
/// let numbers: List<i64> = (1..4).collect();
/// assert_eq!(numbers, List::from(vec![1, 2, 3]));
/// assert_eq!(Vec::from(numbers), [1, 2, 3]);
/// ```
#[derive(Default)]
pub enum List<T> {
    /// The first item and the rest.
    Cons(Shared<(T, List<T>)>),
    /// The empty list.
    #[default]
    Nil,
}

impl<T> List<T> {
    /// The items, in order.
    ///
    /// ```
    /// assert_eq!(elab_runtime::List::from([1, 2]).iter().sum::<i64>(), 3);
    /// ```
    pub fn iter(&self) -> Iter<'_, T> {
        Iter(self)
    }

    /// How many items it has, which takes a walk to its end.
    ///
    /// ```
    /// assert_eq!(elab_runtime::List::from([1, 2]).len(), 2);
    /// ```
    pub fn len(&self) -> usize {
        self.iter().count()
    }

    /// Whether it has no items.
    ///
    /// ```
    /// assert!(elab_runtime::List::<i64>::Nil.is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Nil)
    }

    /// Clones of the items.
    ///
    /// ```
    /// assert_eq!(elab_runtime::List::from([1, 2]).to_vec(), vec![1, 2]);
    /// ```
    pub fn to_vec(&self) -> Vec<T>
    where
        T: Clone,
    {
        self.iter().cloned().collect()
    }
}

/// References to the items of a [`List`].
pub struct Iter<'a, T>(&'a List<T>);

impl<'a, T> Iterator for Iter<'a, T> {
    type Item = &'a T;

    fn next(&mut self) -> Option<&'a T> {
        let List::Cons(cell) = self.0 else { return None };
        self.0 = &cell.1;
        Some(&cell.0)
    }
}

impl<'a, T> IntoIterator for &'a List<T> {
    type Item = &'a T;
    type IntoIter = Iter<'a, T>;

    fn into_iter(self) -> Iter<'a, T> {
        self.iter()
    }
}

impl<T> Clone for List<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn clone(&self) -> Self {
        match self {
            Self::Cons(cell) => Self::Cons(cell.clone()),
            Self::Nil => Self::Nil,
        }
    }
}

impl<T: 'static> From<Vec<T>> for List<T> {
    fn from(items: Vec<T>) -> Self {
        items.into_iter().rfold(Self::Nil, |rest, item| Self::Cons(Shared::new((item, rest))))
    }
}

impl<T: 'static, const N: usize> From<[T; N]> for List<T> {
    fn from(items: [T; N]) -> Self {
        Vec::from(items).into()
    }
}

impl<T: 'static> FromIterator<T> for List<T> {
    fn from_iter<Items: IntoIterator<Item = T>>(items: Items) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<T: Clone> From<List<T>> for Vec<T> {
    fn from(list: List<T>) -> Self {
        list.into_iter().collect()
    }
}

/// The items of a [`List`], moved out where nothing else holds them.
pub struct IntoIter<T>(List<T>);

impl<T: Clone> Iterator for IntoIter<T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        let List::Cons(cell) = std::mem::take(&mut self.0) else { return None };
        let (item, rest) = cell.take();
        self.0 = rest;
        Some(item)
    }
}

impl<T: Clone> IntoIterator for List<T> {
    type Item = T;
    type IntoIter = IntoIter<T>;

    fn into_iter(self) -> IntoIter<T> {
        IntoIter(self)
    }
}

// These go by a loop, but an item may hold a list in turn, to any depth.
impl<T: fmt::Debug> fmt::Debug for List<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        crate::memory::stack::enter(|| formatter.debug_list().entries(self.iter()).finish())
    }
}

impl<T: PartialEq> PartialEq for List<T> {
    fn eq(&self, other: &Self) -> bool {
        crate::memory::stack::enter(|| self.iter().eq(other.iter()))
    }
}

impl<T: PartialEq<U>, U> PartialEq<Vec<U>> for List<T> {
    fn eq(&self, other: &Vec<U>) -> bool {
        self.iter().eq(other)
    }
}

impl<T: PartialEq<U>, U, const N: usize> PartialEq<[U; N]> for List<T> {
    fn eq(&self, other: &[U; N]) -> bool {
        self.iter().eq(other)
    }
}

impl<T: PartialOrd> PartialOrd for List<T> {
    /// As in Elab, `Cons` comes before `Nil`: a list is less than its prefixes.
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        fn marked<T>(list: &List<T>) -> impl Iterator<Item = Result<&T, ()>> {
            list.iter().map(Ok).chain([Err(())])
        }
        crate::memory::stack::enter(|| marked(self).partial_cmp(marked(other)))
    }
}
