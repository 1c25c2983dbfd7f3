//! The runtime of Elab: a free monad with evidence passing, and the values of compiled programs.
//!
//! A computation is an [`Eff`]: a value, or a suspended operation with its continuation. It runs
//! in a [`Cx`], the handlers in scope. [`Handle`] shows how to use them by hand.
//!
//! No value here can be sent to another thread, but each thread can run computations of its own.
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
mod values;

pub use effect::{
    Clause, Continuation, Cx, Eff, Effect, Handle, Handler, Op, Reply, Suspension, Waiting,
};
pub use host::{
    AsyncHandledBy, AsyncYield, Computation, Effects, Generates, Generator, HandledBy,
    HandledByEach, OneOf, Opaque, Operation, Step, TryHandledBy, TryYield, Yield, YieldRequest, io,
};
pub use memory::{Func, Shared, Str};
pub use values::List;

/// What generated code uses besides the public types. Not a stable interface.
#[doc(hidden)]
pub mod rt {
    pub use crate::arithmetic::{compare, div, div_by, modulo, modulo_by, pow};
    pub use crate::builtin::or_fail;
    pub use crate::collections::{Array, Bytes, Deque, HashMap, HashSet, Hasher, Heap, Key};
    pub use crate::effect::{
        Detached, Elaborate, Elaboration, HigherClause, HostClause, HostClauses, PlainOp, handle,
    };
    pub use crate::failure::{fail, unlikely, unreachable};
    pub use crate::host::{
        Alone, Answer, Answered, Answers, Awaits, Bridge, Coercion, ExternType, Hidden, Never, One,
        Same, Tries, Variable, With, Withheld, Without, argument, computation, function, generator,
        text,
    };
    pub use crate::memory::list;
    pub use crate::memory::stack::{KeepFrame, deeper, enter, stack_is_low};
    pub use crate::program::{main, print_result};
    pub use crate::values::{Global, show_debug, show_variant};
}

#[cfg(feature = "sources")]
#[doc(hidden)]
pub const SOURCES: &[(&str, &str)] = &include!(concat!(env!("OUT_DIR"), "/sources.rs"));
