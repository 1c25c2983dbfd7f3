//! Declarations and expressions, one at a time, in the interpreter. It does no I/O of its own.
//!
//! A front end, such as `elab2rs repl`, collects lines until [`is_unfinished`] says that they are a
//! whole input. It sees with [`Command::parse`] what the input asks for, passes it to a
//! [`Session`], and shows the answer. All of that needs a large stack.

mod command;
mod completion;
mod input;
mod kept;
mod session;
mod signatures;
mod statements;

pub use command::{Command, help};
pub use completion::complete;
pub use input::is_unfinished;
pub use session::{Fault, Host, Session};
