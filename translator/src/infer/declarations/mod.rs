//! What stands at the top level of a module, and the program as a whole.

pub mod alias;
pub mod data;
pub mod declaration;
pub mod entry;
mod externs;
pub mod libraries;
