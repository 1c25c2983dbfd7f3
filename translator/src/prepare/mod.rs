//! The passes that bring Core into the shape that Rust and the runtime need, with or without the
//! optimiser.

mod control;
mod frames;
mod in_place;
mod loops;
mod unreachable;

pub use control::{Control, Controls};
pub use frames::{add_frames, complete_outcomes};
pub use in_place::run_clauses_in_place;
pub use loops::merge_tail_cycles;
pub use unreachable::remove_unreachable;
