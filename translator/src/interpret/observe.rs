//! What a tool can watch of a run.

use super::machine::Control;
use super::stack::Stack;
use super::value::{ElaborationValue, HandlerValue, Value};
use crate::source::Span;
use crate::typed::{Binding, Expr, OperationUse};

/// Tells one event of a run from the others. A later event has a greater mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Mark(pub(super) u64);

/// Where a handler was installed.
#[derive(Clone, Copy)]
pub struct Origin<'p> {
    pub mark: Mark,
    /// The `handle` expression.
    pub expr: &'p Expr,
}

/// The reduction rules of `docs/reference.md`, and from `GiveUp` on those of `docs/cleanup.md`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Call,
    Primitive,
    Let,
    Discard,
    If,
    Match,
    Guard,
    Return,
    Handle,
    Resume,
    Lift,
    Request,
    Continue,
    Replay,
    Elaborate,
    ElabReturn,
    GiveUp,
    Defer,
    Unwind,
    Recover,
}

impl Rule {
    pub fn name(self) -> &'static str {
        match self {
            Self::Call => "call",
            Self::Primitive => "primitive",
            Self::Let => "let",
            Self::Discard => "discard",
            Self::If => "if",
            Self::Match => "match",
            Self::Guard => "guard",
            Self::Return => "return",
            Self::Handle => "handle",
            Self::Resume => "resume",
            Self::Lift => "lift",
            Self::Request => "request",
            Self::Continue => "continue",
            Self::Replay => "replay",
            Self::Elaborate => "elaborate",
            Self::ElabReturn => "elab-return",
            Self::GiveUp => "give-up",
            Self::Defer => "defer",
            Self::Unwind => "unwind",
            Self::Recover => "recover",
        }
    }
}

/// Something that effects do. A `Finish` follows each event that has a mark, but `Perform`, for
/// each time that a value comes back from it.
pub enum Event<'a, 'p> {
    /// Something is about to be called, by the expression at this place.
    Call(Span),
    /// A `handle` expression starts its body.
    Handle {
        mark: Mark,
        expr: &'p Expr,
    },
    /// A port that handles effects starts.
    Port {
        mark: Mark,
        expr: &'p Expr,
    },
    /// An algebraic operation reaches the `handle` or the port with the mark `reached`.
    Perform {
        mark: Mark,
        operation: &'p OperationUse,
        arguments: &'a [Value<'p>],
        span: Span,
        reached: Mark,
    },
    /// A call of the resumption or continuation of the operation with the mark `of`.
    Resume {
        mark: Mark,
        of: Mark,
        arguments: &'a [Value<'p>],
        span: Span,
    },
    /// The body of the `handle` with the mark `to` gives a value.
    Return {
        to: Mark,
        value: &'a Value<'p>,
        handler: &'a HandlerValue<'p>,
    },
    /// A call of a higher-order operation reaches an elaboration.
    Elaborate {
        mark: Mark,
        call: &'p Expr,
        elaboration: &'a ElaborationValue<'p>,
    },
    /// A clause of an elaboration names one of its arguments.
    Argument {
        mark: Mark,
        name: &'p Expr,
        code: &'p Expr,
    },
    /// A clause gives up the continuation of the operation with the mark `of`, before it runs `rest`.
    GiveUp {
        of: Mark,
        rest: Span,
    },
    /// The cleanup of a `defer` starts.
    Cleanup {
        mark: Mark,
        code: &'p Expr,
    },
    Finish {
        mark: Mark,
        value: &'a Value<'p>,
    },
}

pub trait Observer {
    /// Whether to call [`event`](Self::event). Tail calls of `resume` then take space.
    fn wants_events(&self) -> bool {
        false
    }

    fn event(&mut self, _event: Event<'_, '_>) {}

    /// The machine is about to evaluate a top-level binding, or else `main`.
    fn begin(&mut self, _binding: Option<&Binding>) {}

    /// A rule has been applied, and this is the program now.
    fn reduced<'p>(&mut self, _rule: Rule, _control: &Control<'p>, _stack: &Stack<'p>) {}
}
