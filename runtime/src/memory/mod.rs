//! Where values live.
//!
//! | module | holds |
//! |---|---|
//! | `pool` | free lists of small blocks, from which all of the below allocate |
//! | `count` | reference counts |
//! | `shared` | reference-counted cells, for the fields of recursive constructors |
//! | `closure` | functions as values, and the frames of continuations |
//! | `text` | strings |
//! | `vector`, `opened` | the items of arrays and of bytes |
//! | `erased`, `unique` | values of any type, as they pass from frame to frame, and their boxes |
//! | `collect` | a host's items as a list |
//! | `stack` | the stack limit, and more stack inside a host |
//!
//! With `effect::{evidence, search, hosted}` and `send::memory`, this is all the unsafe code. `docs/performance.md` has
//! what it gains over safe code.
#![allow(unsafe_code)]

mod closure;
mod collect;
mod count;
mod erased;
pub(crate) mod pool;
mod shared;
pub(crate) mod stack;
mod text;
mod unique;
mod vector;

use super::flavour;
use count::{Count, End};

pub(crate) use closure::Closure;
pub use closure::Func;
pub use collect::list;
pub use count::Portable;
pub(crate) use count::{AnyValue, Rc};
pub use erased::Erased;
pub use shared::Shared;
pub use text::Str;
pub(crate) use unique::Unique;
pub(crate) use vector::Vector;
pub use vector::{Opened, Unshared};
