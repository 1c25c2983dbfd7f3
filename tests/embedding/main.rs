//! The interface that Rust sees of Elab code.
#![deny(warnings)]
#![forbid(unsafe_code)]

mod cleanup;
mod collections;
mod conversions;
mod effects;
mod everyday;
mod expressions;
mod externs;
mod fallible;
mod generators;
mod guards;
mod host;
mod hygiene;
mod items;
mod libraries;
mod mirrors;
mod opaque;
mod records;
mod results;
mod send;
mod stepping;
mod tokens;
mod values;
