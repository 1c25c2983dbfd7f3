//! Cells, closures, strings and vectors that threads can share.
//!
//! They are those of [`crate::memory`], over another `count` and `pool`. The safety arguments there
//! rest on one rule: only a unique holder changes or frees what it holds. `count` keeps that true
//! among threads.
#![allow(unsafe_code)]

#[path = "../../memory/closure.rs"]
mod closure;
#[path = "../../memory/collect.rs"]
mod collect;
mod count;
pub(crate) mod pool;
#[path = "../../memory/shared.rs"]
mod shared;
#[path = "../../memory/text.rs"]
mod text;
#[path = "../../memory/vector.rs"]
mod vector;

use super::flavour;
use count::{Count, End};

// What lives only while Elab runs never changes threads. These are not `Send`, so rustc sees to it.
pub(crate) use crate::memory::{Erased, Unique, stack};
pub(crate) use closure::Closure;
pub use closure::Func;
pub use collect::list;
pub use count::Portable;
pub(crate) use count::{AnyValue, Rc};
pub use shared::Shared;
pub use text::Str;
pub(crate) use vector::Vector;
pub use vector::{Opened, Unshared};

/// Each line gives the generics, and a counted pointer that may be sent and shared under them.
macro_rules! send_and_sync {
    ($([$($generics:tt)*] $Pointer:ty;)*) => {$(
        // SAFETY: as for `Arc`. The count is atomic, the memory may be freed by any thread, and any
        // holder may read or drop the contents, which are `Send` and `Sync`.
        unsafe impl<$($generics)*> Send for $Pointer {}
        // SAFETY: likewise, since a reference can be cloned into a holder.
        unsafe impl<$($generics)*> Sync for $Pointer {}
    )*};
}

send_and_sync! {
    [T: Send + Sync] Shared<T>;
    [T: Send + Sync, const IS_SLICED: bool] Vector<T, IS_SLICED>;
    // Holders of one buffer append to it only past its `End`, which one of them at a time can claim.
    [] Str;
    // `Closure::new` is the only way to make one, and takes only what is `Portable`.
    [H, A, R] Closure<H, A, R>;
}
