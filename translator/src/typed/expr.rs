//! Expressions, bindings and patterns of the typed tree.

use super::{DataId, ExternFnId, Imperative, Label, ParamId, TypeId, VarId};
use crate::source::Span;
pub use crate::syntax::{Literal, Operator};

#[derive(Clone, Debug)]
pub struct Expr<T = TypeId> {
    pub kind: ExprKind<T>,
    pub ty: T,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind<T = TypeId> {
    Literal(Literal),
    /// With one type for each generic of its binding. Inside its own recursive group there are
    /// none, which means the same types again.
    Variable(VarId, Vec<T>),
    /// An argument of a higher-order operation, which runs each time that it is named.
    Argument(VarId),
    /// A constructor as a function, by its place in the declaration.
    Constructor(DataId, usize),
    /// An algebraic operation as a function.
    Operation(OperationUse<T>),
    /// With one type for each generic. A builtin that fails gives this expression's position.
    Extern(ExternFnId, Vec<T>),
    Tuple(Vec<Expr<T>>),
    /// A list literal whose `Cons` and `Nil` are these constructors of the expression's own type.
    /// It is flat, so that a long one nests nothing.
    List {
        cons: usize,
        nil: usize,
        items: Vec<Expr<T>>,
    },
    Call(Box<Expr<T>>, Vec<Expr<T>>),
    /// A call of a higher-order operation. The arguments are passed by name.
    CallByName(OperationUse<T>, Vec<Expr<T>>),
    Negate(Box<Expr<T>>),
    Not(Box<Expr<T>>),
    /// The span is the operator's, which a division by zero reports.
    Binary(Operator, Span, Box<Expr<T>>, Box<Expr<T>>),
    Function(Box<Function<T>>),
    Block(Vec<Statement<T>>, Box<Expr<T>>),
    If(Box<Expr<T>>, Box<Expr<T>>, Box<Expr<T>>),
    Match(Vec<Port<T>>, Vec<Arm<T>>),
    Handler(Box<Handler<T>>),
    /// The handler, then the body.
    Handle(Box<Expr<T>>, Box<Expr<T>>),
    Elaboration(Label<T>, Vec<Clause<T>>),
    /// The elaboration, then the body.
    Elab(Box<Expr<T>>, Box<Expr<T>>),
    Lift(Label<T>, Box<Expr<T>>),
    /// Its operands are evaluated first.
    Unwinding(super::Primitive, Vec<Expr<T>>),
    /// Gone before the program is interpreted or lowered.
    Imperative(Box<Imperative<T>>),
}

impl<T: Copy> Expr<T> {
    pub fn block(statements: Vec<Statement<T>>, value: Self) -> Self {
        let (ty, span) = (value.ty, value.span);
        if statements.is_empty() {
            value
        } else {
            Self { kind: ExprKind::Block(statements, value.into()), ty, span }
        }
    }
}

impl<T> Statement<T> {
    /// A `let` that is not generalised.
    pub fn bind(pattern: Pattern<T>, value: Expr<T>) -> Self {
        let span = value.span;
        Self::Bind(Binding { generics: Vec::new(), kind: BindingKind::Value(pattern, value), span })
    }
}

impl<T> Port<T> {
    /// One that handles nothing.
    pub fn plain(value: Expr<T>) -> Self {
        Self { value, handled: Vec::new() }
    }
}

impl<T> Arm<T> {
    /// One that matches one value, without a guard.
    pub fn plain(pattern: Pattern<T>, body: Expr<T>) -> Self {
        Self { patterns: vec![PortPattern::Value(pattern)], guard: None, body }
    }
}

#[derive(Clone, Debug)]
pub struct OperationUse<T = TypeId> {
    pub label: Label<T>,
    /// Its place in the effect's declaration.
    pub index: usize,
    /// One for each of the operation's own generics.
    pub types: Vec<T>,
}

#[derive(Clone, Debug)]
pub struct Function<T = TypeId> {
    pub params: Vec<Pattern<T>>,
    pub body: Expr<T>,
}

#[derive(Clone, Debug)]
pub enum Statement<T = TypeId> {
    Bind(Binding<T>),
    Discard(Expr<T>),
}

#[derive(Clone, Debug)]
pub struct Binding<T = TypeId> {
    /// The type variables that it is generalised over, rows left out. Every name that it binds
    /// takes all of them.
    pub generics: Vec<ParamId>,
    pub kind: BindingKind<T>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum BindingKind<T = TypeId> {
    Value(Pattern<T>, Expr<T>),
    /// Functions that see each other: `fn`, `and fn` and `let rec`.
    Functions(Vec<(VarId, Function<T>)>),
}

#[derive(Clone, Debug)]
pub struct Handler<T = TypeId> {
    pub handled: Vec<Label<T>>,
    /// The parameters, with their initial values.
    pub params: Vec<(VarId, Expr<T>)>,
    /// The identity if absent.
    pub on_return: Option<Function<T>>,
    pub clauses: Vec<Clause<T>>,
}

/// A clause of a handler or an elaboration.
#[derive(Clone, Debug)]
pub struct Clause<T = TypeId> {
    pub label: Label<T>,
    pub index: usize,
    /// Stand in the clause for the operation's own generics.
    pub generics: Vec<ParamId>,
    /// In an elaboration each is a name, used as [`ExprKind::Argument`], or `_`.
    pub params: Vec<Pattern<T>>,
    /// An elaboration has none.
    pub resume: Option<VarId>,
    pub body: Expr<T>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Port<T = TypeId> {
    pub value: Expr<T>,
    /// The effects that the requests in its column name. Empty in an ordinary `match`.
    pub handled: Vec<Label<T>>,
}

#[derive(Clone, Debug)]
pub struct Arm<T = TypeId> {
    /// One for each port.
    pub patterns: Vec<PortPattern<T>>,
    pub guard: Option<Expr<T>>,
    pub body: Expr<T>,
}

#[derive(Clone, Debug)]
pub enum PortPattern<T = TypeId> {
    Value(Pattern<T>),
    Request {
        label: Label<T>,
        index: usize,
        /// Stand in the arm for the operation's own generics.
        generics: Vec<ParamId>,
        params: Vec<Pattern<T>>,
        /// A name or `_`.
        continuation: Pattern<T>,
    },
    /// `<m>`, where `m` is a name or `_`.
    Either(Pattern<T>),
}

#[derive(Clone, Debug)]
pub struct Pattern<T = TypeId> {
    pub kind: PatternKind<T>,
    pub ty: T,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PatternKind<T = TypeId> {
    Wildcard,
    Bind(VarId),
    Literal(Literal),
    Tuple(Vec<Pattern<T>>),
    Constructor(DataId, usize, Vec<Pattern<T>>),
    /// The first alternative that matches is taken. All bind the same variables.
    Or(Vec<Pattern<T>>),
}
