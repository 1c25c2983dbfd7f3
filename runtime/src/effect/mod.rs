//! The general path: the free monad, evidence, continuations, handlers and elaborations.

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

mod continuation;
mod eff;
mod elaboration;
mod evidence;
mod handler;
mod hosted;
mod operation;
mod search;

pub use eff::{Eff, Suspension};
pub use elaboration::{Elaborate, Elaboration, HigherClause};
pub use evidence::Cx;
pub use handler::{Clause, Handle, Handler, handle};
pub use hosted::{Continuation, HostClause, HostClauses};
pub use operation::{Effect, Op, PlainOp};
