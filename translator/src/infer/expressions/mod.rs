//! Expressions, and the variables that they bind and name.

pub mod binding;
pub mod call;
pub mod expr;
pub mod name;
