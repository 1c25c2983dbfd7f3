//! The macros of Elab. Use them through the `elab` crate.
