//! The general path: the free monad, evidence, continuations, handlers and elaborations.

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
