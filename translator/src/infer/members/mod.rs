//! What is found by a type rather than by scope: fields, indices and methods.

pub mod calls;
pub mod facts;
pub mod impls;
pub mod records;
