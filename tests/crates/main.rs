//! Elab in crates of their own, built by Cargo.

mod conformance;
mod consumer;
mod libraries;
mod package;
mod released;
