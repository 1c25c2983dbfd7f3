//! Values, and the other things that a variable can stand for.

use super::collection::Collection;
use super::env::Env;
use super::observe::{Mark, Origin};
use super::stack::Stack;
use super::types::{Ground, TypeScope};
use crate::source::Span;
use crate::typed::{
    Binding, Clause, DataId, Expr, ExternFnId, Function, Handler, Literal, OperationUse, Pattern,
};
use elab_runtime::Str;
use std::cell::RefCell;
use std::ops::Deref;
use std::rc::Rc;

#[derive(Clone)]
// With a tag of one byte, each move copies the rest at an odd address, which stalls the processor.
#[repr(u64)]
pub enum Value<'p> {
    Int(i64),
    Float(f64),
    Bool(bool),
    String(Str),
    Collection(Collection<'p>),
    Tuple(Fields<'p>),
    /// With the constructor's place in the declaration.
    Data(DataId, u32, Fields<'p>),
    Closure(&'p Function, Env<'p>),
    Constructor(DataId, u32),
    /// With the place where it is named, and the types there.
    Operation(&'p OperationUse, Span, TypeScope),
    /// With the place where it is named.
    Extern(ExternFnId, Span),
    Handler(Rc<HandlerValue<'p>>),
    Elaboration(Rc<ElaborationValue<'p>>),
    /// The `resume` of a clause.
    Resumption(Rc<Resumption<'p>>),
    /// The `k` of `<op(..) -> k>`.
    Continuation(Rc<Request<'p>>),
    /// The `m` of `<m>`. Its one field is what the port gave.
    Replay(Fields<'p>),
    /// What a port gives when it stops at an operation. Only patterns see it.
    Request(Rc<Request<'p>>),
    /// What an `attempt` has stopped.
    Unwinding(Rc<super::unwinding::Unwinding<'p>>),
    /// What a parameter of an elaboration's clause stands for.
    Argument(Rc<Argument<'p>>),
    /// What each name of a group of functions stands for.
    Group(&'p Binding, Env<'p>),
    /// What each name of a generalised `let` stands for.
    Generic(Rc<Generic<'p>>),
}

impl<'p> Value<'p> {
    pub fn unit() -> Self {
        Self::Tuple(Fields::default())
    }

    pub fn tuple(items: Vec<Self>) -> Self {
        Self::Tuple(items.into())
    }

    pub fn data(data: DataId, constructor: usize, fields: Vec<Self>) -> Self {
        Self::Data(data, constructor as u32, fields.into())
    }

    /// A list of the type `data`, whose constructors are at the places `cons` and `nil`.
    pub(super) fn list(data: DataId, cons: usize, nil: usize, items: Vec<Self>) -> Self {
        let end = Self::data(data, nil, Vec::new());
        items.into_iter().rfold(end, |rest, item| Self::data(data, cons, vec![item, rest]))
    }

    pub fn is_unit(&self) -> bool {
        matches!(self, Self::Tuple(items) if items.is_empty())
    }
}

impl From<&Literal> for Value<'_> {
    fn from(literal: &Literal) -> Self {
        match literal {
            Literal::Int(number) => Self::Int(*number),
            Literal::Float(number) => Self::Float(*number),
            Literal::Bool(truth) => Self::Bool(*truth),
            Literal::String(text) => Self::String(text.as_str().into()),
        }
    }
}

/// A shared sequence of values.
#[derive(Clone, Default)]
pub struct Fields<'p>(pub(super) Option<Rc<[Value<'p>]>>);

impl<'p> From<Vec<Value<'p>>> for Fields<'p> {
    fn from(values: Vec<Value<'p>>) -> Self {
        Self((!values.is_empty()).then(|| values.into()))
    }
}

impl<'p> Deref for Fields<'p> {
    type Target = [Value<'p>];
    fn deref(&self) -> &[Value<'p>] {
        self.0.as_deref().unwrap_or(&[])
    }
}

pub struct HandlerValue<'p> {
    pub code: &'p Handler,
    pub span: Span,
    pub env: Env<'p>,
    /// The first values of the parameters.
    pub initial: Fields<'p>,
    pub(super) labels: Vec<Ground>,
}

pub struct ElaborationValue<'p> {
    /// The `elaboration` expression.
    pub code: &'p Expr,
    pub env: Env<'p>,
    pub(super) clauses: &'p [Clause],
    pub(super) label: Ground,
}

/// A call of an algebraic operation, and the computation that waits for its result.
pub struct Request<'p> {
    pub operation: &'p OperationUse,
    /// Where the operation is named.
    pub span: Span,
    pub arguments: Fields<'p>,
    /// Everything between the call and its handler or port.
    pub rest: Stack<'p>,
    pub(super) types: TypeScope,
    pub(super) mark: Mark,
}

/// `fn(y) { handle[h] X[y] }`
pub struct Resumption<'p> {
    pub handler: Rc<HandlerValue<'p>>,
    /// The `X`.
    pub rest: Stack<'p>,
    pub(super) origin: Origin<'p>,
    pub(super) label: Ground,
    /// Of the operation.
    pub(super) mark: Mark,
}

/// `elab[e] a`, not yet run.
pub struct Argument<'p> {
    pub code: &'p Expr,
    pub env: Env<'p>,
    pub elaboration: Rc<ElaborationValue<'p>>,
}

/// A generalised `let`, and its value at each of the types at which it has been evaluated.
pub struct Generic<'p> {
    pub(super) binding: &'p Binding,
    pub(super) pattern: &'p Pattern,
    pub(super) code: &'p Expr,
    pub(super) env: Env<'p>,
    pub(super) instances: RefCell<Vec<(TypeScope, Value<'p>)>>,
}
