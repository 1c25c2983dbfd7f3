//! Patterns and `match`.

pub mod coverage;
pub mod matching;
pub mod pattern;
