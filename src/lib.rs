//! Algebraic effects, handlers and elaborations for stable Rust.

pub use elab_runtime::*;
