//! Runs a program in the interpreter, and tells what happens on the way. It does no I/O of its own.
//!
//! There are two views of a run:
//! - [`events`] gives what the effects did: each `handle`, operation, resumption and return.
//!   `events.rs` records them, `action.rs` words them, and `tree.rs` nests and draws them.
//! - [`steps`] gives the whole program after each reduction. `readback.rs` and `code.rs` turn the
//!   interpreter's state back into source, and `term.rs` lays that out.
//!
//! The interpreter runs the desugared program. `sugar.rs` knows where that differs from what was
//! written, and `quote.rs` shows those places as their source text.

mod action;
mod code;
mod events;
mod quote;
mod readback;
mod steps;
mod sugar;
mod term;
mod tree;

use std::cell::Cell;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

pub use action::Action;
pub use events::{Kind, Line};
pub use tree::{Node, Tree};

use crate::interpret::{self, Observer, Settings, Stop};
use crate::source::Sources;
use crate::typed::{Expr, ExprKind, Program, VariableKind};

/// How a traced run has ended.
pub enum Ending {
    /// As it would have without tracing: with what [`interpret::run`] gives.
    Ran(Result<Option<String>, Stop>),
    /// It was stopped, because there was more to show than the limit allows.
    AtLimit,
}

/// Runs a program for at most `limit` events. Needs a large stack.
///
/// To stop at the limit, this sets the `interrupt` flag of `settings`, and leaves it set.
pub fn events(
    program: &Program,
    sources: &Sources,
    settings: Settings<'_>,
    limit: usize,
) -> (Tree, Ending) {
    let own_flag = AtomicBool::new(false);
    let limit = Limit::new(limit, settings.interrupt.unwrap_or(&own_flag));
    let mut recorder = events::Recorder::new(program, sources, &limit);
    let ending = limit.run(program, settings, &mut recorder);
    (Tree::new(recorder.records, recorder.has_printed), ending)
}

/// Runs a program for at most `limit` reductions, and passes the text of each to `show`, which may
/// stop the run. The stack and the `interrupt` flag are as for [`events`].
pub fn steps(
    program: &Program,
    sources: &Sources,
    settings: Settings<'_>,
    limit: usize,
    show: &mut dyn FnMut(&str) -> ControlFlow<()>,
) -> Ending {
    let own_flag = AtomicBool::new(false);
    let limit = Limit::new(limit, settings.interrupt.unwrap_or(&own_flag));
    let sugar = sugar::Sugar::new(program, sources);
    limit.run(program, settings, &mut steps::Stepper::new(program, sources, &sugar, &limit, show))
}

/// How much more may be shown, and the flag that stops the interpreter after that.
struct Limit<'a> {
    left: Cell<usize>,
    is_reached: Cell<bool>,
    interrupt: &'a AtomicBool,
}

impl<'a> Limit<'a> {
    fn new(count: usize, interrupt: &'a AtomicBool) -> Self {
        Self { left: Cell::new(count), is_reached: Cell::new(false), interrupt }
    }

    fn run(
        &self,
        program: &Program,
        settings: Settings<'_>,
        observer: &mut dyn Observer,
    ) -> Ending {
        let (observer, interrupt) = (Some(observer as _), Some(self.interrupt));
        let output = settings.output.map(|output| output as _);
        let result = interpret::run(program, Settings { observer, interrupt, output, ..settings });
        if self.is_reached.get() { Ending::AtLimit } else { Ending::Ran(result) }
    }

    /// Counts one event or step, or else stops the program.
    fn allows_another(&self) -> bool {
        match self.left.get().checked_sub(1) {
            Some(left) => self.left.set(left),
            None => {
                self.is_reached.set(true);
                self.stop_program();
            }
        }
        !self.is_reached.get()
    }

    fn stop_program(&self) {
        self.interrupt.store(true, Ordering::Relaxed);
    }
}

/// The generator, if this `handle` is what a `for` has become. No source names its `resume`.
fn generator_of_for<'e>(expr: &'e Expr, program: &Program) -> Option<&'e Expr> {
    let ExprKind::Handle(handler, generator) = &expr.kind else { return None };
    let ExprKind::Handler(handler) = &handler.kind else { return None };
    let resume = handler.clauses.first()?.resume?;
    (program.variables[resume].kind == VariableKind::Temporary).then_some(generator)
}

/// Whether this is one of the `handle`s that the compiler puts around `main` for `std::io`.
fn is_real_handle(expr: &Expr, program: &Program, sources: &Sources) -> bool {
    let ExprKind::Handle(handler, _) = &expr.kind else { return false };
    let ExprKind::Variable(variable, _) = handler.kind else { return false };
    let name = &program.variables[variable].name;
    sources.is_std(name.span) && name.text.starts_with("real_")
}
