//! The typed tree while it is being inferred: its types are nodes of the store, and every argument
//! of a label is an `Argument::Type`. Settling makes the final tree of it.

use crate::index::ids;
use crate::typed;

ids! {
    /// A type, a row or a label in the store.
    NodeId,
}

pub type Argument = typed::Argument<NodeId>;
pub type Arm = typed::Arm<NodeId>;
pub type Binding = typed::Binding<NodeId>;
pub type BindingKind = typed::BindingKind<NodeId>;
pub type Clause = typed::Clause<NodeId>;
pub type Constructor = typed::Constructor<NodeId>;
pub type Data = typed::Data<NodeId>;
pub type Effect = typed::Effect<NodeId>;
pub type Expr = typed::Expr<NodeId>;
pub type ExprKind = typed::ExprKind<NodeId>;
pub type ExternFn = typed::ExternFn<NodeId>;
pub type Function = typed::Function<NodeId>;
pub type Handler = typed::Handler<NodeId>;
pub type Label = typed::Label<NodeId>;
pub type Operation = typed::Operation<NodeId>;
pub type OperationUse = typed::OperationUse<NodeId>;
pub type Pattern = typed::Pattern<NodeId>;
pub type PatternKind = typed::PatternKind<NodeId>;
pub type Port = typed::Port<NodeId>;
pub type PortPattern = typed::PortPattern<NodeId>;
pub type Program = typed::Program<NodeId>;
pub type Statement = typed::Statement<NodeId>;
pub type Variable = typed::Variable<NodeId>;
