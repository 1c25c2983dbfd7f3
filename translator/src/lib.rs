//! The compiler from Elab to Rust. `docs/architecture.md` describes each pass.
//!
//! The modules are public for the command, the macro and the tests, and are not a stable interface.
#![forbid(unsafe_code)]

pub mod backend;
pub mod builtins;
#[cfg(feature = "cargo")]
pub mod cargo;
#[cfg(feature = "inspect")]
pub mod copies;
pub mod desugar;
pub mod diagnostic;
pub mod embed;
pub mod emit;
#[cfg(feature = "formatter")]
pub mod format;
pub mod frontend;
pub mod index;
pub mod infer;
#[cfg(feature = "interpreter")]
pub mod interpret;
pub mod ir;
mod lean;
pub mod lower;
#[cfg(feature = "lsp")]
pub mod lsp;
pub mod optimise;
pub mod prepare;
#[cfg(feature = "repl")]
pub mod repl;
pub mod resolve;
pub mod source;
pub mod syntax;
#[cfg(feature = "trace")]
pub mod trace;
pub mod typed;
mod unhandled;
