//! The values of Elab code that says `#![send]`, which can move between threads and be shared.
//!
//! Each is the type of the same name at the crate's root, with an atomic reference count. It is `Send`
//! and `Sync` if what it holds is both. The ways to run code, such as [`Computation`](crate::Computation)
//! and [`Step`](crate::Step), are the same with and without `#![send]`.
#![allow(clippy::duplicate_mod, reason = "compiling the same files again is this module's job")]

// The root and this module are the two *flavours* of the runtime. The files that hold or convert values
// are compiled for each. In them, `flavour::Str` is the string of the flavour at hand, and `crate::`
// leads only to what both share. The flavours differ in `memory`: its `Count` is atomic here, and its
// `Portable`, the bound on all that a closure or an `Opaque` hides, means `Send + Sync`.

#[doc(hidden)]
pub mod builtin;
#[doc(hidden)]
pub mod check;
#[path = "../collections/mod.rs"]
pub mod collections;
mod conversions;
#[path = "../effect/mod.rs"]
mod effect;
mod host;
pub mod io;
mod memory;
#[doc(hidden)]
#[path = "../rt.rs"]
pub mod rt;
#[path = "../values/mod.rs"]
mod values;

#[doc(hidden)]
pub use crate::Yield;
pub use effect::Handler;
#[doc(hidden)]
pub use effect::{Clause, Cx, Eff, Effect, Handle, Op, Suspension};
pub use host::Opaque;
pub use memory::{Func, Shared, Str};
pub use values::List;

use crate::send as flavour;
use builtin as program;

type Marker = Sendable;

/// Says in the type of an effect of the runtime's that its computation was compiled with `#![send]`.
#[derive(Clone, Copy, Debug)]
pub enum Sendable {}

/// [`Operation`](crate::Operation), as an effect of code that says `#![send]`.
pub type Operation<A, R> = crate::Operation<A, R, Sendable>;

/// [`YieldRequest`](crate::YieldRequest), as an effect of code that says `#![send]`.
pub type YieldRequest<A, C = Sendable> = crate::YieldRequest<A, C>;
