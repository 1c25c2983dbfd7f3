//! What one event of a trace says, in parts, so that a front end can draw it in its own way.

use std::fmt;

use crate::interpret::Mark;

/// Values and code are already text. The name of a `handle`, a loop or a port has its number, as in
/// `both #2`.
pub enum Action {
    Handle {
        name: String,
    },
    /// A `for` over a generator starts. `head` is its source up to the body.
    For {
        head: String,
        number: usize,
    },
    Port {
        name: String,
        code: String,
    },
    Perform {
        call: String,
        handler: String,
    },
    /// An operation that reaches the real world.
    Io {
        call: String,
    },
    Resume {
        operation: String,
        value: String,
        /// The next values of the handler's parameters, if it has any.
        state: Option<String>,
    },
    /// A `for` resumes its generator.
    NextTurn,
    /// The body of the `handle` with the mark `to` has its value.
    Return {
        value: String,
        handler: String,
        to: Mark,
    },
    /// The generator of the `for` with the mark `to` has finished.
    EndOfFor {
        name: String,
        to: Mark,
    },
    Elaborate {
        call: String,
        place: String,
    },
    /// A clause of an elaboration runs one of its arguments.
    Argument {
        name: String,
        code: String,
    },
    /// A clause gives up the continuation of the operation with the mark `of`.
    GiveUp {
        operation: String,
        of: Mark,
    },
    /// The cleanup of a `defer` runs.
    Defer {
        code: String,
    },
}

impl fmt::Display for Action {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Handle { name } => write!(out, "handle {name}"),
            Self::For { head, number } => write!(out, "{head} #{number}"),
            Self::Port { name, code } => write!(out, "{name}: {code}"),
            Self::Perform { call, handler } => write!(out, "{call} → {handler}"),
            Self::Io { call } => write!(out, "{call} → std::io"),
            Self::Resume { operation, value, state } => {
                write!(out, "resume {operation} with {value}")?;
                state.iter().try_for_each(|state| write!(out, ", {state}"))
            }
            Self::NextTurn => write!(out, "next turn"),
            Self::Return { value, handler, .. } => write!(out, "return {value} → {handler}"),
            Self::EndOfFor { name, .. } => write!(out, "end of {name}"),
            Self::Elaborate { call, place } => write!(out, "{call} → elaboration at {place}"),
            Self::Argument { name, code } => write!(out, "argument {name}: {code}"),
            Self::GiveUp { operation, .. } => write!(out, "give up {operation}"),
            Self::Defer { code } => write!(out, "defer {code}"),
        }
    }
}
