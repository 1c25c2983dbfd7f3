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

pub enum Moved {}
pub enum Cloned {}

#[diagnostic::do_not_recommend]
impl<T: 'static, All: IntoIterator<Item = T>> Listed<T, Moved> for All {
    #[inline]
    fn into_list(self) -> List<T> {
        super::flavour::memory::list(self, |item| item)
    }
}

#[diagnostic::do_not_recommend]
impl<'a, T: Clone + 'static, All: ?Sized> Listed<T, Cloned> for &'a All
where
    &'a All: IntoIterator<Item = &'a T>,
{
    fn into_list(self) -> List<T> {
        self.into_iter().cloned().collect()
    }
}
