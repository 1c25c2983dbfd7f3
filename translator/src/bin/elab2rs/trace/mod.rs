//! `elab2rs trace`: runs a program in the interpreter, and shows what happens on the way.

mod code;
mod events;
mod readback;
mod steps;
mod term;
mod tree;

use std::cell::Cell;
use std::sync::atomic::Ordering;

use elab2rs::interpret::{self, Observer, Settings, Stop};
use elab2rs::source::Sources;
use elab2rs::typed::{Expr, ExprKind, Program};

use crate::check::Accepted;
use crate::eval::{self, Invocation};
use crate::failure::{Failure, Outcome};
use crate::report::Reporter;
use crate::{files, interrupt};

#[derive(clap::Args)]
pub struct Arguments {
    /// Print the whole program after each reduction, with the name of the rule
    #[arg(long)]
    steps: bool,
    /// Stop the program after this many events or steps
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    limit: usize,
    #[command(flatten)]
    invocation: Invocation,
}

pub fn run(arguments: &Arguments, reporter: &Reporter) -> Outcome {
    let Accepted { sources, typed, .. } =
        Accepted::read_runnable(&arguments.invocation.file, reporter)?;
    let limit = Limit { left: Cell::new(arguments.limit), is_reached: Cell::new(false) };
    let observe = |observer: &mut dyn Observer, output: Option<&mut String>| {
        let (observer, interrupt) = (Some(observer as _), Some(interrupt::flag()));
        let settings = Settings { observer, interrupt, output, ..arguments.invocation.settings() };
        interpret::run(&typed, settings)
    };
    let result = if arguments.steps {
        // The program's output waits, so that it cannot break into a step.
        let mut output = String::new();
        let mut stepper = steps::Stepper::new(&typed, &sources, &limit);
        let result = observe(&mut stepper, Some(&mut output));
        if stepper.has_lost_its_reader {
            return Ok(());
        }
        files::print(output)?;
        result
    } else {
        let mut recorder = events::Recorder::new(&typed, &sources, &limit);
        let result = observe(&mut recorder, None);
        let gap = if recorder.has_printed { "\n" } else { "" };
        files::print(gap.to_owned() + &tree::draw(&recorder.records, &sources))?;
        result
    };
    if limit.is_reached.get() {
        let unit = if arguments.steps { "steps" } else { "events" };
        reporter
            .say(&format!("note: stopped after {} {unit}; `--limit` allows more", arguments.limit));
        return Ok(());
    }
    match result {
        Err(Stop::Interrupted) => Err(Failure::Status(interrupt::STATUS)),
        result => eval::finish(result, &sources, reporter),
    }
}

/// How much more may be shown.
struct Limit {
    left: Cell<usize>,
    is_reached: Cell<bool>,
}

impl Limit {
    /// Counts one event or step, or else stops the program.
    fn allows_another(&self) -> bool {
        match self.left.get().checked_sub(1) {
            Some(left) => self.left.set(left),
            None => {
                self.is_reached.set(true);
                interrupt::flag().store(true, Ordering::Relaxed);
            }
        }
        !self.is_reached.get()
    }
}

/// Whether this is one of the `handle`s that the compiler puts around `main` for `std::io`.
fn is_real_handle(expr: &Expr, program: &Program, sources: &Sources) -> bool {
    let ExprKind::Handle(handler, _) = &expr.kind else { return false };
    let ExprKind::Variable(variable, _) = handler.kind else { return false };
    let name = &program.variables[variable].name;
    sources.is_std(name.span) && name.text.starts_with("real_")
}
