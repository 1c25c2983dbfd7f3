//! The reference interpreter: a CEK machine over the typed tree.
//!
//! The state of the machine has three parts. The *control* is the expression at hand, or the value
//! that it gave. The *environment* says what its variables stand for. The *continuation* is a stack
//! of frames, each an expression that waits for a value, and of the handlers between them.
//!
//! ```text
//! control        environment     continuation
//! 1 + ask()      {}              handle[h] _
//! ask()          {}              handle[h] (1 + _)
//! resume(2)      {resume: k}     _                      k is the captured handle[h] (1 + _)
//! 2              {}              handle[h] (1 + _)
//! ```
//!
//! Since the continuation is data, an operation captures it by cutting the stack at its handler, and
//! no recursion of the program is recursion in Rust. The machine is that of Felleisen and Friedman
//! (1986), with handlers as in Hillerström and Lindley, "Liberating Effects with Rows and Handlers"
//! (2016).
//!
//! It is written to be read beside the reduction rules of `docs/reference.md`, and shares nothing
//! with lowering, so that the two check each other. The loop and the rules for ordinary expressions
//! are in `machine`, those for effects in `effects`, the environment in `env` and the continuation
//! in `stack`.

mod bindings;
mod builtin;
mod collection;
mod compare;
mod effects;
mod env;
mod machine;
mod matching;
mod mentions;
mod observe;
mod primitive;
mod release;
mod show;
mod stack;
mod streams;
mod types;
mod unwinding;
mod value;

pub use collection::Collection;
pub use env::Env;
pub use machine::{Control, Machine, operand};
pub use observe::{Event, Mark, Observer, Origin, Rule};
pub use show::{display, display_briefly, show, show_briefly};
pub use stack::{Delimiter, Frame, Pending, Stack, Top};
pub use streams::Output;
pub use unwinding::Unwinding;
pub use value::{ElaborationValue, HandlerValue, Request, Value};

use crate::source::{Sources, Span};
use crate::typed::Program;
use std::sync::atomic::AtomicBool;

/// The limit on the stack when `ELAB_STACK_MB` does not give one.
pub const DEFAULT_STACK_MB: usize = 2048;

/// What a run may use, and what it sees of the world.
pub struct Settings<'a> {
    pub arguments: Vec<String>,
    /// What is left to read, in place of standard input. It is taken to be UTF-8.
    pub input: Option<&'a [u8]>,
    /// Receives what the program prints, in place of standard output and error.
    pub output: Option<&'a mut dyn Output>,
    pub stack_limit_mb: usize,
    /// How many steps the machine may take. Making a string or comparing takes steps by size.
    pub budget: u64,
    /// Stops the run once it is set.
    pub interrupt: Option<&'a AtomicBool>,
    pub observer: Option<&'a mut dyn Observer>,
}

impl Default for Settings<'_> {
    fn default() -> Self {
        Self {
            arguments: Vec::new(),
            input: None,
            output: None,
            stack_limit_mb: DEFAULT_STACK_MB,
            budget: u64::MAX,
            interrupt: None,
            observer: None,
        }
    }
}

/// Why a run ended without a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    /// A run-time error of the language, which a compiled program reports in the same words.
    Error(String, Span),
    /// The stack outgrew this many megabytes, at this expression.
    StackLimit(usize, Span),
    /// A call of the user's own `extern fn` of this name.
    Extern(String, Span),
    /// The program asked to end with this status.
    Exit(u8),
    OutOfBudget,
    Interrupted,
    /// No rule applies, which the type checker should have made impossible.
    Stuck(&'static str, Span),
}

impl Stop {
    /// The text for standard error, without a final line break.
    pub fn report(&self, sources: &Sources) -> String {
        self.report_at(|span| sources.position(span))
    }

    /// Like [`report`](Self::report), for a caller that names positions itself.
    pub fn report_at(&self, position: impl Fn(Span) -> String) -> String {
        let at = |message: &str, span| format!("error: {message}\n --> {}", position(span));
        match self {
            Self::Error(message, span) => at(message, *span),
            Self::StackLimit(limit, span) => {
                at(&format!("stack limit of {limit} MB exceeded"), *span)
                    + "\nhelp: if the recursion does end, set ELAB_STACK_MB to a larger number"
            }
            Self::Extern(name, span) => {
                at(&format!("the interpreter cannot run `{name}`, which is an `extern fn`"), *span)
                    + "\nhelp: compile the program, with `elab2rs run` or as part of a Rust crate"
            }
            Self::Exit(status) => format!("the program exited with status {status}"),
            Self::OutOfBudget => "error: the program took too many steps".to_owned(),
            Self::Interrupted => "interrupted".to_owned(),
            Self::Stuck(why, span) => {
                at(&format!("the interpreter is stuck: {why}"), *span)
                    + "\nnote: this is a fault in elab2rs, not in the program"
            }
        }
    }
}

/// Runs a program, and gives the text of `main`'s value unless that is `()`. Needs a large stack.
pub fn run(program: &Program, settings: Settings<'_>) -> Result<Option<String>, Stop> {
    let mut machine = Machine::new(program, settings);
    for binding in &program.bindings {
        machine.define(binding)?;
    }
    machine.run_main()
}
