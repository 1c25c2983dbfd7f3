//! The bounds on the parameters of exported functions that take collections.

use super::flavour::List;
use super::{Place, Reads, Shape};

/// A Rust collection, or a reference to one, from which a value of the shape `S` can be made.
#[diagnostic::on_unimplemented(message = "`{Self}` does not fit this parameter's Elab type")]
pub trait Meets<S: Shape> {
    /// The Elab value.
    fn meet(self, place: Place) -> S::Core;
}

#[diagnostic::do_not_recommend]
impl<S: Reads<H>, H> Meets<S> for H {
    fn meet(self, place: Place) -> S::Core {
        S::read(&self, place)
    }
}

/// The items of a `List`: any iterator of `T`, or a reference to a slice, a vector or an array.
///
/// `Way` tells the two apart. An iterator of `impl Borrow<T>` would cover both, but then rustc could
/// not infer the type of `vec![]`.
#[diagnostic::on_unimplemented(message = "`{Self}` is neither an iterator nor a slice of `{T}`")]
pub trait Listed<T, Way> {
    /// Copies nothing if it is a list already.
    fn into_list(self) -> List<T>;
}

pub enum ByValue {}
pub enum ByReference {}

#[diagnostic::do_not_recommend]
impl<T: 'static, All: IntoIterator<Item = T>> Listed<T, ByValue> for All {
    #[inline]
    fn into_list(self) -> List<T> {
        super::flavour::memory::list(self, |item| item)
    }
}

#[diagnostic::do_not_recommend]
impl<'a, T: Clone + 'static, All: ?Sized> Listed<T, ByReference> for &'a All
where
    &'a All: IntoIterator<Item = &'a T>,
{
    fn into_list(self) -> List<T> {
        self.into_iter().cloned().collect()
    }
}

/// Like [`Listed`], for items that are converted by reference, and so need no `Clone`.
#[diagnostic::on_unimplemented(message = "`{Self}` is neither an iterator nor a slice of `{T}`")]
pub trait Sequence<T, Way> {
    /// A collection of the items, each through `read`.
    fn read_each<Item, All: FromIterator<Item>>(self, read: impl FnMut(&T) -> Item) -> All;
}

#[diagnostic::do_not_recommend]
impl<T, Items: IntoIterator<Item = T>> Sequence<T, ByValue> for Items {
    fn read_each<Item, All: FromIterator<Item>>(self, mut read: impl FnMut(&T) -> Item) -> All {
        self.into_iter().map(|item| read(&item)).collect()
    }
}

#[diagnostic::do_not_recommend]
impl<'a, T: 'a, Items: ?Sized> Sequence<T, ByReference> for &'a Items
where
    &'a Items: IntoIterator<Item = &'a T>,
{
    fn read_each<Item, All: FromIterator<Item>>(self, read: impl FnMut(&T) -> Item) -> All {
        self.into_iter().map(read).collect()
    }
}

#[diagnostic::do_not_recommend]
impl<T> Sequence<T, ByReference> for std::slice::Iter<'_, T> {
    fn read_each<Item, All: FromIterator<Item>>(self, read: impl FnMut(&T) -> Item) -> All {
        self.map(read).collect()
    }
}
