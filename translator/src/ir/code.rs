//! The code of a Core function.

use super::{FuncId, HandlerId, JoinId, LabelId, OpId, Prim, TextId, Var};
use crate::lean::Consume;
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    Var(Var),
    Int(i64),
    /// By its bits.
    Float(u64),
    Bool(bool),
    Text(TextId),
    Unit,
}

/// Statements are flat, so that a long function is not a deep tree.
#[derive(Clone, Default)]
pub struct Block {
    pub statements: Vec<Statement>,
    pub end: End,
}

#[derive(Clone)]
pub enum Statement {
    Let(Var, Expr),
    /// Takes a tuple or a [record](super::Types::is_record) apart.
    Unpack(Vec<Var>, Atom),
    /// Runs the block. A jump to the join from inside it goes on after this statement, with the
    /// variables bound. The block may also leave the function, or jump further out.
    Join(JoinId, Vec<Var>, Block),
}

#[derive(Clone, Default)]
pub enum End {
    Return(Atom),
    /// Returns the value of an expression that [runs code](Op::is_call), taking no space.
    Tail(Expr),
    Jump(JoinId, Vec<Atom>),
    /// Without a default, the arms cover every value that can get here.
    Switch(Atom, Vec<Arm>, Option<Box<Block>>),
    /// A run-time error with this message.
    Fail(Atom, Span),
    #[default]
    Unreachable,
}

#[derive(Clone)]
pub struct Arm {
    pub test: Test,
    pub fields: Vec<Var>,
    pub body: Block,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    Literal(Atom),
    Constructor(usize),
    Packed(u32),
}

#[derive(Clone)]
pub struct Expr {
    pub op: Op,
    pub args: Vec<Atom>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Tuple,
    Construct(usize),
    /// Of `(items.., rest)`: this two-field constructor, once for each item.
    Prepend(usize),
    /// The function with its first parameters given.
    Closure(FuncId),
    /// A closure of a type that is never applied, only switched on: a tag, and the captures.
    Pack(u32),
    /// Of `(captures.., state)`.
    Handler(HandlerId),
    Prim(Prim),
    /// The result of a function of nothing, evaluated once and outside all handlers.
    Global(FuncId),
    Call(FuncId),
    /// Of `(function, arguments..)`.
    Apply,
    /// The arguments of a higher-order operation run under the elaboration that it reaches.
    Perform(OpId, Span),
    /// Calls the function inside the scope, with the arguments after the scope's own.
    /// The span is that of the `handle`, `elab`, `lift` or port.
    Under(Scope, FuncId, Span),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    /// Takes `(captures.., state)`.
    Known(HandlerId),
    /// Takes a handler or an elaboration.
    Value,
    Lift(LabelId),
}

impl Op {
    /// Whether it runs other Core code.
    pub fn is_call(self) -> bool {
        match self {
            Op::Call(_) | Op::Apply | Op::Perform(..) | Op::Under(..) => true,
            Op::Tuple | Op::Construct(_) | Op::Prepend(_) | Op::Closure(_) | Op::Pack(_) => false,
            Op::Handler(_) | Op::Prim(_) | Op::Global(_) => false,
        }
    }

    /// Whether it only makes a value out of its arguments.
    pub fn is_constructor(self) -> bool {
        match self {
            Op::Tuple | Op::Construct(_) | Op::Closure(_) | Op::Pack(_) | Op::Handler(_) => true,
            Op::Prepend(_) | Op::Prim(_) | Op::Global(_) => false,
            Op::Call(_) | Op::Apply | Op::Perform(..) | Op::Under(..) => false,
        }
    }

    pub fn function_mut(&mut self) -> Option<&mut FuncId> {
        match self {
            Op::Closure(function)
            | Op::Global(function)
            | Op::Call(function)
            | Op::Under(_, function, _) => Some(function),
            Op::Tuple | Op::Construct(_) | Op::Prepend(_) | Op::Pack(_) => None,
            Op::Handler(_) | Op::Prim(_) | Op::Apply | Op::Perform(..) => None,
        }
    }

    pub fn function(mut self) -> Option<FuncId> {
        self.function_mut().copied()
    }

    pub fn handler_mut(&mut self) -> Option<&mut HandlerId> {
        match self {
            Op::Handler(handler) | Op::Under(Scope::Known(handler), ..) => Some(handler),
            _ => None,
        }
    }

    pub fn handler(mut self) -> Option<HandlerId> {
        self.handler_mut().copied()
    }

    pub fn alone(self) -> Expr {
        Expr { op: self, args: Vec::new() }
    }

    pub fn of(self, args: impl IntoIterator<Item = impl Into<Atom>>) -> Expr {
        Expr { op: self, args: args.into_iter().map(Into::into).collect_vec() }
    }
}

impl Atom {
    pub fn var(self) -> Option<Var> {
        if let Atom::Var(var) = self { Some(var) } else { None }
    }
}

impl From<Var> for Atom {
    fn from(var: Var) -> Self {
        Atom::Var(var)
    }
}

impl From<&Var> for Atom {
    fn from(var: &Var) -> Self {
        Atom::Var(*var)
    }
}

impl From<&Atom> for Atom {
    fn from(atom: &Atom) -> Self {
        *atom
    }
}

impl From<End> for Block {
    fn from(end: End) -> Self {
        Block { statements: Vec::new(), end }
    }
}

impl End {
    pub fn branch(condition: Atom, yes: Block, no: Block) -> End {
        let arm = Arm { test: Test::Literal(Atom::Bool(true)), fields: Vec::new(), body: yes };
        End::Switch(condition, vec![arm], Some(Box::new(no)))
    }
}

pub fn atoms(vars: &[Var]) -> Vec<Atom> {
    vars.iter().map(Atom::from).collect_vec()
}
