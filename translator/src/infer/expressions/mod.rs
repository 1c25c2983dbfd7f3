//! Expressions, and the variables that they bind and name.

pub mod binding;
pub mod build;
pub mod call;
pub mod expr;
pub mod format;
pub mod name;
pub mod operators;
