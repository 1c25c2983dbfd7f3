//! The passes that bring Core into the shape that Rust and the runtime need. They run with or
//! without the optimiser, in this order:
//!
//! | pass | afterwards |
//! |---|---|
//! | [`run_clauses_in_place`] | a clause that resumes only last, or never, takes no continuation |
//! | [`complete_outcomes`] | each such clause returns its result in a form that the runtime accepts |
//! | [`merge_tail_cycles`] | the only cycles of tail calls by name are from a function to itself |
//! | [`remove_unreachable`] | control can reach every statement |
//! | [`reopen_dying_values`] | a value whose parts should move is taken apart in the branch where it dies |
//! | [`add_frames`] | each call that can be captured has a function for the rest of its caller |
//!
//! [`Controls`] is the analysis that they share with `emit`.

mod control;
mod frames;
mod in_place;
mod loops;
mod outcomes;
mod reopen;
mod unreachable;

pub use control::{Control, Controls};
pub use frames::add_frames;
pub use in_place::run_clauses_in_place;
pub use loops::merge_tail_cycles;
pub use outcomes::complete_outcomes;
pub use reopen::reopen_dying_values;
pub use unreachable::remove_unreachable;
