//! The functions that the standard library declares with `extern fn`, by the same names.
//!
//! Their documentation is in the library's source. Those whose names start with `real_` act on the
//! world, and are called only by the handlers of `std::io`. All others are pure and never fail.

mod console;
mod encoding;
mod file;
mod lines;
mod number;
mod process;
mod text;

pub use console::*;
pub use file::*;
pub use number::*;
pub use process::*;
pub use text::*;
