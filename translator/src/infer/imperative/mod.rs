//! Mutable variables, loops and jumps. They are checked as written, into the forms of
//! [`Imperative`](crate::typed::Imperative), which a later pass removes.

pub mod conditions;
pub mod discard;
pub mod flow;
pub mod loops;
pub mod places;
pub mod sources;
