//! The optimise stage.
