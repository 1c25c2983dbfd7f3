//! The general path: how handlers run where the optimiser has not fused them into plain code.
//!
//! It follows Xie and Leijen, "Generalized Evidence Passing for Effect Handlers" (2021). A function
//! that performs operations takes the handlers in scope, the *evidence*, as a [`Cx`]. One that may be
//! suspended returns an [`Eff`], which is either its value or a suspended operation:
//!
//! ```text
//! fn twice() { tick() + tick() }
//!
//! =>  fn twice(cx: Cx) -> Eff<i64> {
//!         cx.perform(&TICK, ()).bind(cx, |cx, a| {
//!             cx.perform(&TICK, ()).bind(cx, move |_, b| Eff::pure(a + b))
//!         })
//!     }
//! ```
//!
//! `perform` finds the nearest *clause* for the operation, and calls it. Then one of two things happens.
//!
//! - A clause that resumes as its last step (is tail-resumptive) runs *in place*. It returns the
//!   operation's result as any function would, and nothing is captured.
//! - Any other clause needs the continuation, so `perform` returns a *request*. Each caller that the
//!   request passes adds a *frame*, a closure for the rest of its own work, and returns it further.
//!   When it reaches the handler, the frames are the continuation.
//!
//! | module | holds |
//! |---|---|
//! | `operation` | the identities of effects and operations |
//! | `evidence`, `search` | the handlers in scope, and how an operation finds its clause |
//! | `eff`, `continuation`, `scopes` | requests, and the frames that they collect |
//! | `handler`, `elaboration` | the kinds of clause |
//! | `hosted`, `code` | the outermost handler, which is the Rust host, and what it runs |

/// The hidden start of a documentation example: the operation `TICK`, and its handler `Counter`.
macro_rules! counter_example {
    () => {
        r##" # use elab_runtime::*;
 # static COUNT: Effect = Effect::new("Count");
 # static TICK: Op<(), i64> = Op::new(&COUNT, "tick");
 # #[derive(Clone)]
 # struct Counter;
 # impl Handle for Counter {
 #     type State = i64;
 #     type Input = i64;
 #     type Output = i64;
 #     const CLAUSES: &[Clause<Self>] =
 #         &[Clause::in_place(&TICK, |_, _, n, ()| Eff::pure((n, n + 1)))];
 #     fn on_return(self, _: Cx<'_>, _: i64, value: i64) -> Eff<i64> { Eff::pure(value) }
 # }"##
    };
}

mod code;
mod continuation;
mod eff;
mod elaboration;
mod evidence;
mod handler;
mod hosted;
mod operation;
mod scopes;
mod search;

use super::flavour;

pub use code::computation;
pub(crate) use code::{Code, outward};
pub use eff::{Eff, Suspension};
pub use elaboration::{Elaborate, Elaboration, HigherClause};
pub use evidence::Cx;
pub use handler::{Clause, Handle, Handler, handle};
pub use hosted::{HostClause, HostClauses};
pub use operation::{Effect, Op, PlainOp};
pub use scopes::Scoping;
