//! The runtime of Elab: a free monad with evidence passing, and the values of compiled programs.
//!
//! A computation is an [`Eff`]: a value, or a suspended operation with its continuation. It runs
//! in a [`Cx`], the handlers in scope. [`Handle`] shows how to use them by hand.
//!
//! The values here stay on their thread. [`send`] has those of code that says `#![send]`.
#![deny(unsafe_code)]
#![warn(missing_docs, clippy::undocumented_unsafe_blocks)]

// Where to find things:
//
// - `effect`: handlers and continuations, for whatever the optimiser could not turn into plain code.
// - `memory`: counted cells, closures, strings and the stack.
// - `values` and `collections`: the types that are built from those.
// - `builtin` and `arithmetic`: what `std` and the operators call.
// - `host`: what a Rust program sees of the Elab that is embedded in it.
// - `program`: how a whole Elab program starts and ends. `failure`: run-time errors.
// - `send`: most of the above once more, with atomic counts. `rt`: what generated code names.
//
// What generated code calls is inlined only in optimised builds. Elsewhere inlining would make each
// frame of a deep recursion several times as large.

mod arithmetic;
#[doc(hidden)]
pub mod builtin;
pub mod collections;
mod effect;
mod failure;
mod host;
mod memory;
mod program;
#[doc(hidden)]
pub mod rt;
// Its files would bring their examples a second time, and the command builds it only when asked to.
#[cfg(not(any(doctest, without_send)))]
pub mod send;
mod values;

pub use effect::{Clause, Cx, Eff, Effect, Handle, Handler, Op, Suspension};
pub use host::{
    AsyncHandledBy, AsyncYield, Computation, Continuation, Effects, Generates, Generator,
    HandledBy, HandledByEach, OneOf, Opaque, Operation, Reply, Step, TryHandledBy, TryYield,
    Waiting, Yield, YieldRequest, io,
};
pub use memory::{Func, Shared, Str};
pub use values::List;

/// The root of the values that a file works with: this one, or [`send`] when that compiles the file.
use crate as flavour;
/// What stands for those values in a type.
type Marker = ();

#[cfg(feature = "sources")]
#[doc(hidden)]
pub const SOURCES: &[(&str, &str)] = &include!(concat!(env!("OUT_DIR"), "/sources.rs"));
