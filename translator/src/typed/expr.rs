//! Expressions, bindings and patterns of the typed tree.

use super::{DataId, ExternFnId, Label, ParamId, TypeId, VarId};
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: TypeId,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Literal(Literal),
    /// With one type for each generic of its binding. Inside its own recursive group there are
    /// none, which means the same types again.
    Variable(VarId, Vec<TypeId>),
    /// An argument of a higher-order operation, which runs each time that it is named.
    Argument(VarId),
    /// A constructor as a function, by its place in the declaration.
    Constructor(DataId, usize),
    /// An algebraic operation as a function.
    Operation(OperationUse),
    /// With one type for each generic. A builtin that fails gives this expression's position.
    Extern(ExternFnId, Vec<TypeId>),
    Tuple(Vec<Expr>),
    /// A list literal whose `Cons` and `Nil` are these constructors of the expression's own type.
    /// It is flat, so that a long one nests nothing.
    List {
        cons: usize,
        nil: usize,
        items: Vec<Expr>,
    },
    Call(Box<Expr>, Vec<Expr>),
    /// A call of a higher-order operation. The arguments are passed by name.
    CallByName(OperationUse, Vec<Expr>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    /// The span is the operator's, which a division by zero reports.
    Binary(Operator, Span, Box<Expr>, Box<Expr>),
    Function(Box<Function>),
    Block(Vec<Statement>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Match(Vec<Port>, Vec<Arm>),
    Handler(Box<Handler>),
    /// The handler, then the body.
    Handle(Box<Expr>, Box<Expr>),
    Elaboration(Label, Vec<Clause>),
    /// The elaboration, then the body.
    Elab(Box<Expr>, Box<Expr>),
    Lift(Label, Box<Expr>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Int(i64),
    Float(f64),
    Bool(bool),
    String(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Append,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

#[derive(Clone, Debug)]
pub struct OperationUse {
    pub label: Label,
    /// Its place in the effect's declaration.
    pub index: usize,
    /// One for each of the operation's own generics.
    pub types: Vec<TypeId>,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub params: Vec<Pattern>,
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub enum Statement {
    Bind(Binding),
    Discard(Expr),
}

#[derive(Clone, Debug)]
pub struct Binding {
    /// The type variables that it is generalised over, rows left out. Every name that it binds
    /// takes all of them.
    pub generics: Vec<ParamId>,
    pub kind: BindingKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum BindingKind {
    Value(Pattern, Expr),
    /// Functions that see each other: `fn`, `and fn` and `let rec`.
    Functions(Vec<(VarId, Function)>),
}

#[derive(Clone, Debug)]
pub struct Handler {
    pub handled: Vec<Label>,
    /// The parameters, with their initial values.
    pub params: Vec<(VarId, Expr)>,
    /// The identity if absent.
    pub on_return: Option<Function>,
    pub clauses: Vec<Clause>,
}

/// A clause of a handler or an elaboration.
#[derive(Clone, Debug)]
pub struct Clause {
    pub label: Label,
    pub index: usize,
    /// Stand in the clause for the operation's own generics.
    pub generics: Vec<ParamId>,
    /// In an elaboration each is a name, used as [`ExprKind::Argument`], or `_`.
    pub params: Vec<Pattern>,
    /// An elaboration has none.
    pub resume: Option<VarId>,
    pub body: Expr,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Port {
    pub value: Expr,
    /// The effects that the requests in its column name. Empty in an ordinary `match`.
    pub handled: Vec<Label>,
}

#[derive(Clone, Debug)]
pub struct Arm {
    /// One for each port.
    pub patterns: Vec<PortPattern>,
    pub guard: Option<Expr>,
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub enum PortPattern {
    Value(Pattern),
    Request {
        label: Label,
        index: usize,
        /// Stand in the arm for the operation's own generics.
        generics: Vec<ParamId>,
        params: Vec<Pattern>,
        /// A name or `_`.
        continuation: Pattern,
    },
    /// `<m>`, where `m` is a name or `_`.
    Either(Pattern),
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub ty: TypeId,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PatternKind {
    Wildcard,
    Bind(VarId),
    Literal(Literal),
    Tuple(Vec<Pattern>),
    Constructor(DataId, usize, Vec<Pattern>),
}
