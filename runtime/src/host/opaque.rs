//! Values whose type one side of the boundary does not know.

use super::Bridge;
use super::flavour::memory::{AnyValue, Portable, Rc};
use std::any::Any;
use std::cmp::Ordering;
use std::fmt;
use std::marker::PhantomData;

/// A value of a type that only the caller of an operation knows, in a request for an operation
/// with type variables of its own. It can be cloned, and given back where that variable stands.
///
/// ```
/// use elab::Step;
///
/// elab::elab! {
///     pub effect Pick { pick(a, a) a }
///     pub fn greeting() { pick("hello", "goodbye") }
/// }
///
/// let Step::Request(PickRequest::Pick(_, second, rest)) = greeting().step() else { panic!() };
/// assert!(matches!(rest.resume(second), Step::Done(word) if word == "goodbye"));
/// ```
#[derive(Clone)]
pub struct Opaque(Rc<dyn Value>);

impl Opaque {
    /// The host's value, if it is a `T`.
    pub(crate) fn downcast<T: 'static>(&self) -> Option<&T> {
        self.0.inner().downcast_ref()
    }
}

trait Value: Any + Portable {
    fn inner(&self) -> &dyn Any;
    fn compare(&self, other: &dyn Any) -> Option<Ordering>;
    fn show(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result;
}

/// The bridge for a type variable of an exported function, and the box for its values.
/// `Order` and `Show` say whether the function compares and shows them.
pub struct Variable<A, Order, Show>(A, PhantomData<fn(Order, Show)>);

/// The variable has the Rust trait for it.
pub struct With;
/// The compiled code never needs it.
pub struct Without;

pub trait Orders<A>: 'static {
    fn compare(_: &A, _: &A) -> Option<Ordering> {
        None
    }
}

impl<A> Orders<A> for Without {}

impl<A: PartialOrd> Orders<A> for With {
    fn compare(left: &A, right: &A) -> Option<Ordering> {
        left.partial_cmp(right)
    }
}

pub trait Shows<A>: 'static {
    fn show(_: &A, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("<opaque>")
    }
}

impl<A> Shows<A> for Without {}

impl<A: fmt::Debug> Shows<A> for With {
    fn show(value: &A, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        value.fmt(formatter)
    }
}

impl<A: Portable + 'static, Order: Orders<A>, Show: Shows<A>> Value for Variable<A, Order, Show> {
    fn inner(&self) -> &dyn Any {
        &self.0
    }

    fn compare(&self, other: &dyn Any) -> Option<Ordering> {
        Order::compare(&self.0, &other.downcast_ref::<Self>()?.0)
    }

    fn show(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        Show::show(&self.0, formatter)
    }
}

impl<A: Clone + Portable + 'static, Order: Orders<A>, Show: Shows<A>> Bridge
    for Variable<A, Order, Show>
{
    type Host = A;
    type Core = Opaque;

    fn inward(value: A) -> Opaque {
        Opaque(Rc::new(Self(value, PhantomData)))
    }

    fn outward(Opaque(value): Opaque) -> A {
        let value = (value as Rc<AnyValue>).downcast::<Self>();
        let Ok(value) = value else { panic!("an `Opaque` was given back for another type") };
        Rc::try_unwrap(value).map_or_else(|shared| shared.0.clone(), |only| only.0)
    }
}

/// The bridge for a type variable of an operation, which hides `T` from the host.
pub struct Hidden<T>(PhantomData<T>);

impl<T: Clone + Portable + 'static> Bridge for Hidden<T> {
    type Host = Opaque;
    type Core = T;

    fn inward(value: Opaque) -> T {
        Variable::<T, Without, Without>::outward(value)
    }

    fn outward(value: T) -> Opaque {
        Variable::<T, Without, Without>::inward(value)
    }
}

#[doc(hidden)]
impl PartialEq for Opaque {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

#[doc(hidden)]
impl PartialOrd for Opaque {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.0.compare(&*other.0)
    }
}

impl fmt::Debug for Opaque {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.show(formatter)
    }
}
