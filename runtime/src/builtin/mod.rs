//! The functions behind the `extern fn`s of the standard library, which documents them.
//!
//! The translator's table of builtins says which of them can fail, and which act on the world. One
//! that can fail gives a [`Fallible`].
//!
//! `send::builtin` has the same functions, but for those of `slot`.

mod array;
mod bytes;
mod chars;
mod console;
mod deque;
mod encoding;
pub(crate) mod failure;
mod file;
mod heap;
mod lines;
mod map;
mod number;
mod open_files;
mod positions;
mod process;
mod slot;
mod text;
mod view;

use super::flavour;

pub use array::*;
pub use bytes::*;
pub use chars::*;
pub use console::*;
pub use deque::*;
pub use failure::{Failure, Fallible, or_fail};
pub use file::*;
pub use heap::*;
pub use map::*;
pub use number::*;
pub use open_files::*;
pub use positions::*;
pub use process::*;
pub use slot::*;
pub use text::*;
pub use view::*;
