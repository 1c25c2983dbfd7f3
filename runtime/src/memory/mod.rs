//! Heap cells, closures, strings and the stack. With `effect::{evidence, search, hosted}`, this is
//! all the unsafe code; `docs/performance.md` has what it gains.
#![allow(unsafe_code)]

mod closure;
mod collect;
mod erased;
pub(crate) mod pool;
mod shared;
pub(crate) mod stack;
mod text;

pub(crate) use closure::Closure;
pub use closure::Func;
pub use collect::list;
pub(crate) use erased::Erased;
pub use shared::Shared;
pub(crate) use shared::Unique;
pub use text::Str;
