//! The optimiser: simplifies, fuses the handlers that it can see, and goes round again.
//!
//! Handlers are fused from the inside out. Each round leaves ordinary Core, in which the next
//! handler out finds plain functions and data where the last one was.

mod answers;
mod enums;
#[cfg(feature = "inspect")]
mod explain;
mod fuse;
mod globals;
mod params;
mod simplify;
mod sole;
mod stacks;
mod unroll;

#[cfg(feature = "inspect")]
pub use explain::Scopes;
pub use unroll::unroll;

use crate::index::Map;
use crate::ir::{Handler, Program, Type};
use crate::prepare::run_clauses_in_place;

/// How often each transformation was applied, by name.
pub type Statistics = Map<&'static str, usize>;

/// The program may grow to this many times its size, plus [`ALLOWANCE`].
const GROWTH: usize = 6;
const ALLOWANCE: usize = 2000;
const MAX_ROUNDS: usize = 16;
/// How long a chain of top-level values is searched for a handler whose answer is applied.
const MAX_GLOBAL_CHAIN: usize = 4;

/// What every pass works on.
struct Optimiser<'a> {
    program: &'a mut Program,
    statistics: Statistics,
    /// How much code the current pass may still add.
    budget: usize,
    max_size: usize,
    /// By name, which a function keeps from pass to pass.
    variants: Map<std::sync::Arc<str>, usize>,
}

pub fn optimise(program: &mut Program) -> Statistics {
    let max_size = GROWTH * program.size() + ALLOWANCE;
    let mut optimiser = Optimiser {
        program,
        statistics: Statistics::default(),
        budget: 0,
        max_size,
        variants: Default::default(),
    };
    optimiser.run();
    optimiser.statistics
}

fn answers_with_a_function(program: &Program, handler: &Handler) -> bool {
    matches!(program.types.get(handler.output), Type::Function(..))
}

impl Optimiser<'_> {
    fn run(&mut self) {
        // `answers` needs such handlers as they were written.
        run_clauses_in_place(self.program, |program, handler| {
            !answers_with_a_function(program, handler)
        });
        self.pass("calling sole handlers", sole::call_sole_handlers);
        self.simplify();
        if self.pass("localising globals", globals::localise) {
            self.pass("simplifying", simplify::simplify);
        }
        for _ in 0..MAX_GLOBAL_CHAIN {
            let is_wanted = |handler| answers_with_a_function(self.program, handler);
            if !self.program.handlers.values().any(is_wanted) {
                break;
            }
            self.pass("giving handlers parameters", answers::make_parameters);
            self.pass("localising globals", globals::localise);
            self.simplify();
        }
        for _ in 0..MAX_ROUNDS {
            run_clauses_in_place(self.program, |_, _| true);
            if self.program.handlers.is_empty()
                || !(self.pass("calling sole handlers", sole::call_sole_handlers)
                    || self.pass("making handlers data", stacks::pile_up_as_data)
                    || self.pass("fusing", fuse::fuse))
            {
                break;
            }
            self.simplify();
        }
        if self.pass("making closures data", enums::closures_to_data) {
            self.simplify();
        }
    }

    /// The second time finds what was used once only after the first.
    fn simplify(&mut self) {
        self.pass("simplifying", simplify::simplify);
        self.pass("dropping parameters", params::drop_unused);
        self.pass("simplifying", simplify::simplify);
    }

    /// Runs a pass, which says whether it has changed anything.
    fn pass(&mut self, name: &str, pass: fn(&mut Self) -> bool) -> bool {
        self.budget = self.max_size.saturating_sub(self.program.size());
        let changed = pass(self);
        if changed {
            self.program.finish_pass(name);
        }
        changed
    }

    fn count(&mut self, transformation: &'static str) {
        *self.statistics.entry(transformation).or_default() += 1;
    }

    /// Takes `size` from the budget, if it is there.
    fn afford(&mut self, size: usize) -> bool {
        self.budget.checked_sub(size).map(|left| self.budget = left).is_some()
    }
}
