//! Makes a list of whatever a host passes for one, and copies nothing if that is a list already.
//!
//! An exported function takes any `IntoIterator`. Stable Rust cannot specialise on its type, so the
//! types are compared by their ids, which the optimiser folds to a constant.

use super::flavour::List;
use std::any::TypeId;
use std::marker::PhantomData;
use std::mem::{self, ManuallyDrop};

/// The items, each through `convert`, which must be the identity on a `T`.
#[inline]
pub fn list<T: 'static, Items: IntoIterator>(
    items: Items,
    convert: impl FnMut(Items::Item) -> T,
) -> List<T> {
    if type_id_without_lifetimes::<Items>() != TypeId::of::<List<T>>() {
        return items.into_iter().map(convert).collect();
    }
    // SAFETY: the types differ at most in lifetimes, and the items of a list borrow nothing:
    // `Shared::new` takes only what is `'static`.
    unsafe { mem::transmute_copy(&ManuallyDrop::new(items)) }
}

#[inline]
fn type_id_without_lifetimes<T>() -> TypeId {
    trait Identify {
        fn id(&self) -> TypeId
        where
            Self: 'static;
    }

    impl<T> Identify for PhantomData<T> {
        fn id(&self) -> TypeId
        where
            Self: 'static,
        {
            TypeId::of::<T>()
        }
    }

    // SAFETY: the value holds nothing that could be used past its lifetime.
    unsafe { mem::transmute::<&dyn Identify, &(dyn Identify + 'static)>(&PhantomData::<T>) }.id()
}
