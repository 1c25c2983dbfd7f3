//! The syntax tree.
//!
//! An `Error` node stands where the parser has already reported a fault, so later passes say nothing
//! more about it. No tree is deeper than [`MAX_DEPTH`](super::MAX_DEPTH). Spellings that mean the same
//! (`import` and `use`, `handle h` and `handle[h]`, `<A | <B>>` and `<A, B>`) give the same tree.

use super::{Literal, Operator};
use crate::source::Span;

/// A name with its primes and its `!`. That of an undeclared operation begins with its `@`.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// `modules::name`
#[derive(Clone, Debug)]
pub struct Path {
    pub modules: Vec<Name>,
    pub name: Name,
    pub span: Span,
}

impl Path {
    /// A name without modules.
    pub fn of(name: Name) -> Self {
        Self { modules: Vec::new(), span: name.span, name }
    }
}

/// The lines of the `///` comments before something, each without its `///`.
pub type Docs = Vec<String>;

#[derive(Clone, Debug)]
pub struct Decl {
    pub docs: Docs,
    /// Written with `and`. Then this and the one before it are each a `fn`, `type` or `effect`.
    pub is_joined: bool,
    pub is_public: bool,
    pub kind: DeclKind,
    pub span: Span,
}

impl Decl {
    pub fn is_mirror(&self) -> bool {
        matches!(&self.kind, DeclKind::Type(TypeDecl { mirror: Some(_), .. }))
    }

    pub fn declares_main(&self) -> bool {
        match &self.kind {
            DeclKind::Let(Let {
                pattern: Pattern { kind: PatternKind::Name(name), .. }, ..
            })
            | DeclKind::Function(name, _) => name.text == "main",
            _ => false,
        }
    }
}

#[derive(Clone, Debug)]
pub enum DeclKind {
    /// `mod m;` has no body.
    Module(Name, Option<Vec<Decl>>),
    Use(Path),
    Let(Let),
    Function(Name, Function),
    Type(TypeDecl),
    Effect(EffectDecl),
    Alias(Alias),
    Impl(Impl),
    Elaboration(Elaboration),
    ExternFunction(ExternFunction),
    /// An opaque type, with the traits that it declares. A mirror is a [`DeclKind::Type`].
    ExternType(Name, Option<RustText>, Vec<Path>),
    /// A declaration that could not be read, with its name if the parser got that far.
    Error(Option<Name>),
}

#[derive(Clone, Debug)]
pub struct Let {
    pub is_recursive: bool,
    pub pattern: Pattern,
    pub annotation: Option<Computation>,
    pub value: Expr,
    /// The block after `else`, which runs if the pattern does not match.
    pub otherwise: Option<Box<Block>>,
}

/// `type Name = ..;` or `effect Name = <..>;`
#[derive(Clone, Debug)]
pub struct Alias {
    pub name: Name,
    /// `None` if there is no `[...]`.
    pub params: Option<Vec<Name>>,
    pub meaning: Aliased,
}

#[derive(Clone, Debug)]
pub enum Aliased {
    Type(Type),
    Effects(Row),
}

#[derive(Clone, Debug)]
pub struct Impl {
    pub ty: Type,
    /// Each is a `fn`, an `extern fn`, a `let` of one name, or an error.
    pub members: Vec<Decl>,
}

#[derive(Clone, Debug)]
pub struct TypeDecl {
    pub name: Name,
    /// `None` if there is no `[...]`.
    pub params: Option<Vec<Name>>,
    /// A record has one, which shares the type's name and that name's span.
    pub constructors: Vec<Constructor>,
    pub mirror: Option<Mirror>,
    /// Each with the span of the name that it stands above: the type's, a constructor's or a field's.
    pub attributes: Vec<(Span, RustText)>,
}

/// What an `extern type` with fields or constructors has beyond a `type`.
#[derive(Clone, Debug)]
pub struct Mirror {
    pub rust: Option<RustText>,
}

impl TypeDecl {
    pub fn is_record(&self) -> bool {
        matches!(&self.constructors[..], [only] if only.name.span == self.name.span)
    }
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub docs: Docs,
    pub name: Name,
    pub fields: Vec<Type>,
    /// One for each field, or none if the fields are in parentheses.
    pub field_names: Vec<(Name, Docs)>,
    /// The `..` after the fields, in a mirror.
    pub rest: Option<Span>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct EffectDecl {
    pub name: Name,
    pub params: Vec<Name>,
    pub operations: Vec<Signature>,
}

#[derive(Clone, Debug)]
pub struct Signature {
    pub docs: Docs,
    pub name: Name,
    pub params: Vec<Computation>,
    pub result: Computation,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct ExternFunction {
    pub name: Name,
    /// If there is one, `self: Self` is the first of the parameters.
    pub receiver: Option<(Receiver, Span)>,
    /// For each parameter.
    pub names: Vec<Option<Name>>,
    pub params: Vec<Type>,
    pub result: Computation,
    pub path: Option<RustText>,
    /// In an `impl`, the member that it stands for, which calls it as [`EXTERN_MEMBER`].
    pub member: Option<Box<Function>>,
}

/// A name that no program can write.
pub const EXTERN_MEMBER: &str = "extern fn";

/// A Rust path or type, which the parser has found to be well formed.
#[derive(Clone, Debug)]
pub struct RustText {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Function {
    /// If there is one, `self` is the first of the parameters.
    pub receiver: Option<Receiver>,
    /// Its body has a field, a method, an index or a `for`, whose meaning depends on a type.
    pub needs_types: bool,
    pub params: Vec<Param>,
    pub result: Option<Computation>,
    pub body: Block,
    /// From the opening parenthesis to the closing brace.
    pub span: Span,
}

/// How a function in an `impl` takes `self`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Receiver {
    Value,
    /// `&self`, which means the same as `self`.
    Borrowed,
    /// `&mut self`
    Mutable,
}

#[derive(Clone, Debug)]
pub struct Param {
    pub pattern: Pattern,
    pub ty: Option<Type>,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub statements: Vec<Statement>,
    /// The last expression, with or without a `;` after it. Only `{}`, and a block that ends in a
    /// `defer`, have none.
    pub value: Option<Box<Expr>>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum StatementKind {
    Let(Let),
    /// If it is joined with `and`, the statement before it is a function too.
    Function {
        is_joined: bool,
        name: Name,
        function: Function,
    },
    Defer(Expr),
    Expr(Expr),
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// A number includes its sign.
    Literal(Literal),
    Path(Path),
    /// `(e)`
    Parenthesised(Box<Expr>),
    /// Never of one item.
    Tuple(Vec<Expr>),
    List(Vec<Expr>),
    Block(Block),
    Call(Box<Expr>, Vec<Expr>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    /// The span is the operator's.
    Binary(BinaryOperator, Span, Box<Expr>, Box<Expr>),
    Function(Box<Function>),
    /// The branches are blocks, or an `if` after `else`, unless it is written with `then`.
    If {
        condition: Box<Expr>,
        consequence: Box<Expr>,
        alternative: Option<Box<Expr>>,
    },
    /// At least one port. An arm may have another number of patterns.
    Match(Vec<Expr>, Vec<Arm>),
    Handler(Handler),
    /// The handler, then the body.
    Handle(Box<Expr>, Box<Expr>),
    Elaboration(Box<Elaboration>),
    /// The span is the keyword's. Then come the elaboration, if it is written, and the body.
    Elab(Span, Option<Box<Expr>>, Box<Expr>),
    Lift(Box<Label>, Box<Expr>),
    Record(Box<Record>),
    /// `value.name`, or `value.0`, whose name is the number.
    Field(Box<Expr>, Name),
    MethodCall(Box<MethodCall>),
    Index(Box<Expr>, Box<Expr>),
    /// Only an index may lack the start.
    Range {
        start: Option<Box<Expr>>,
        end: Option<Box<Expr>>,
        is_inclusive: bool,
    },
    /// `..rest`, as the last item of a list.
    Spread(Box<Expr>),
    /// `place = value`, or `place += value` and the like. The span is the sign's.
    Assign(Option<BinaryOperator>, Span, Box<Expr>, Box<Expr>),
    /// `let pattern = value`, in the condition of an `if` or a `while`.
    Let(Box<Pattern>, Box<Expr>),
    Loop(Box<Loop>),
    Jump(Box<Jump>),
    Error,
}

/// `Point { x: 1, y, ..base }`
#[derive(Clone, Debug)]
pub struct Record {
    pub path: Path,
    /// A field that stands alone has itself as its value, with the same span.
    pub fields: Vec<(Name, Expr)>,
    pub base: Option<Expr>,
}

#[derive(Clone, Debug)]
pub struct MethodCall {
    pub receiver: Expr,
    pub name: Name,
    pub arguments: Vec<Expr>,
}

#[derive(Clone, Debug)]
pub struct Loop {
    /// Without its `'`.
    pub label: Option<Name>,
    pub head: LoopHead,
    pub body: Block,
}

#[derive(Clone, Debug)]
pub enum LoopHead {
    /// `loop`
    Forever,
    While(Expr),
    For(Pattern, Expr),
    /// A block with a label, which runs once and which `break` can leave.
    Once,
}

/// `return`, `break` or `continue`, with a label or a value. Alone, the word is parsed as a name,
/// since only the checker knows whether something of that name is in scope.
#[derive(Clone, Debug)]
pub struct Jump {
    pub word: Name,
    pub label: Option<Name>,
    pub value: Option<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOperator {
    Or,
    And,
    Strict(Operator),
    Bits(BitOperator),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BitOperator {
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub patterns: Vec<PortPattern>,
    pub guard: Option<Expr>,
    pub body: Expr,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Handler {
    /// The parameters, with their initial values.
    pub params: Vec<(Name, Expr)>,
    pub clauses: Vec<Clause>,
}

#[derive(Clone, Debug)]
pub struct Elaboration {
    pub effect: Label,
    pub target: Row,
    pub clauses: Vec<Clause>,
}

#[derive(Clone, Debug)]
pub struct Clause {
    pub operation: Path,
    pub params: Vec<Pattern>,
    pub body: Block,
    pub span: Span,
}

impl Clause {
    pub fn is_return(&self) -> bool {
        self.operation.modules.is_empty() && self.operation.name.text == "return"
    }
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PatternKind {
    Wildcard,
    Name(Name),
    /// `mut name`
    Mutable(Name),
    Literal(Literal),
    /// Never of one item.
    Tuple(Vec<Pattern>),
    Constructor(Path, Vec<Pattern>),
    /// The items, then the pattern after `..`.
    List(Vec<Pattern>, Option<Box<Pattern>>),
    /// `Point { x: 0, y, .. }`. A field that stands alone ends where its pattern does.
    Record {
        path: Box<Path>,
        fields: Vec<(Name, Pattern)>,
        has_rest: bool,
    },
    /// `..`, for the remaining items of a tuple or a constructor.
    Rest,
    /// `p | q`
    Or(Vec<Pattern>),
    Error,
}

#[derive(Clone, Debug)]
pub struct PortPattern {
    pub kind: PortPatternKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PortPatternKind {
    Value(Pattern),
    /// `<operation(params) -> continuation>`
    Request {
        operation: Path,
        params: Vec<Pattern>,
        continuation: Pattern,
    },
    /// `<m>`
    Either(Pattern),
}

#[derive(Clone, Debug)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    /// `_`
    Inferred,
    /// A type or a variable. There are no arguments if there is no `[...]`.
    Named(Path, Vec<TypeArgument>),
    /// Never of one item.
    Tuple(Vec<Type>),
    Function(Vec<Type>, Box<Computation>),
    Error,
}

/// `row? type`
#[derive(Clone, Debug)]
pub struct Computation {
    pub row: Option<Row>,
    pub ty: Type,
}

impl Computation {
    pub fn span(&self) -> Span {
        self.row.as_ref().map_or(self.ty.span, |row| row.span.to(self.ty.span))
    }
}

#[derive(Clone, Debug)]
pub enum TypeArgument {
    Type(Computation),
    Row(Row),
}

#[derive(Clone, Debug)]
pub struct Row {
    pub labels: Vec<Label>,
    /// A variable or `_`.
    pub tail: Option<Name>,
    pub span: Span,
}

impl Row {
    pub fn is_empty(&self) -> bool {
        self.labels.is_empty() && self.tail.is_none()
    }
}

#[derive(Clone, Debug)]
pub struct Label {
    pub effect: Path,
    pub arguments: Vec<TypeArgument>,
    pub span: Span,
}
