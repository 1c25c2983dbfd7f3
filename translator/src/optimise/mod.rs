//! The optimiser: removes the handlers that it can see at compile time.
//!
//! ```text
//! fn total(n) { if n == 0 { 0 } else { ask() + total(n - 1) } }
//! handle[handler { ask() { resume(2) } }] total(9)
//!
//! =>  fn total(n) { if n == 0 { 0 } else { 2 + total(n - 1) } }
//!     total(9)
//! ```
//!
//! It works in *rounds*. Each round removes the innermost handlers and simplifies the result. That
//! leaves ordinary Core, so the next handler out finds plain functions and data where the last one
//! was.
//!
//! Terms that all its passes use:
//!
//! - A *scope* is a `handle`, an `elab`, a `lift` or a port, with the body under it: [`Op::Under`].
//! - To *fuse* a handler is to specialise the code under it, until its operations are plain calls.
//! - The *general path* is the runtime's implementation of handlers, which runs whatever is not
//!   fused.
//! - A clause runs *in place* if it is tail-resumptive or never resumes, and so needs no
//!   continuation. Any other clause *takes control*.
//! - The *budget* is the amount of code that passes may still add, counted in statements.
//!
//! Every pass keeps the program's output, its errors and the order of its effects, and none makes a
//! loop of tail calls take more space.
//!
//! [`Op::Under`]: crate::ir::Op::Under

mod chains;
mod chosen_handlers;
mod defunctionalise;
#[cfg(feature = "inspect")]
mod explain;
mod fuse;
mod generators;
mod globals;
mod handler_lists;
mod idle_lifts;
mod list_loops;
mod merged_ports;
mod nested_stores;
mod open_items;
mod outer_handlers;
mod plain_items;
mod record_params;
mod retype;
mod simplify;
mod single_handler;
mod sink;
mod state_passing;
mod unroll;
mod unshared;
mod unused_params;

#[cfg(feature = "inspect")]
pub use explain::Scopes;
pub use unroll::unroll;

use crate::index::Map;
use crate::ir::effects::Effects;
use crate::ir::{Handler, Program, Type};
use crate::prepare::run_clauses_in_place;

/// How often each transformation was applied, by name.
pub type Statistics = Map<&'static str, usize>;

/// The program may grow to this many times its size, plus [`ALLOWANCE`].
const GROWTH: usize = 6;
/// The same for the state machines of generators, from the size that the program has by then.
const MACHINE_GROWTH: usize = 3;
const ALLOWANCE: usize = 2000;
const MAX_ROUNDS: usize = 16;
/// How many top-level values may lie between a state-passing handler and its use. Each takes one
/// more run of `state_passing` to see through.
const MAX_GLOBAL_CHAIN: usize = 4;
/// How many handlers, one around another, may get past a scope on the general path.
const MAX_OUTER_HANDLERS: usize = 4;
/// How many records a function may have split, side by side or one inside another.
const MAX_SPLIT_RECORDS: usize = 3;

/// What every pass works on.
struct Optimiser<'a> {
    program: &'a mut Program,
    statistics: Statistics,
    /// How much code the current pass may still add.
    budget: usize,
    max_size: usize,
    /// How many copies of each function its own recursion has asked the simplifier for. The key is
    /// the name, since functions are renumbered after every pass.
    recursive_copies: Map<std::sync::Arc<str>, usize>,
}

pub fn optimise(program: &mut Program) -> Statistics {
    let max_size = GROWTH * program.size() + ALLOWANCE;
    let mut optimiser = Optimiser {
        program,
        statistics: Statistics::default(),
        budget: 0,
        max_size,
        recursive_copies: Default::default(),
    };
    optimiser.run();
    optimiser.statistics
}

fn returns_a_function(program: &Program, handler: &Handler) -> bool {
    matches!(program.types.get(handler.output), Type::Function(..))
}

impl Optimiser<'_> {
    fn run(&mut self) {
        // `state_passing` needs the clauses of such handlers as they were written.
        run_clauses_in_place(self.program, |program, handler| {
            !returns_a_function(program, handler)
        });
        self.pass("storing plain items", plain_items::store_directly);
        self.call_single_handlers(&Effects::of(self.program));
        self.simplify();
        if self.pass("localising globals", globals::localise) {
            self.pass("simplifying", simplify::simplify);
        }
        for _ in 0..MAX_GLOBAL_CHAIN {
            let is_wanted = |handler| returns_a_function(self.program, handler);
            if !self.program.handlers.values().any(is_wanted) {
                break;
            }
            self.pass("giving handlers parameters", state_passing::make_parameters);
            self.pass("localising globals", globals::localise);
            self.simplify();
        }
        if self.pass("making handlers data", chosen_handlers::make_data) {
            self.simplify();
        }
        self.run_rounds();
        self.pass_outer_handlers("moving handlers inward", outer_handlers::move_inward);
        self.pass_outer_handlers("calling outer handlers", outer_handlers::call_clauses);
        // The machines come last and have a budget of their own, so they cost other handlers nothing.
        if self.pass("adding state machines", generators::add_machines) {
            self.max_size = MACHINE_GROWTH * self.program.size() + ALLOWANCE;
            self.run_rounds();
            self.pass("removing unfused machines", generators::remove_unfused_machines);
        }
        if self.pass("making closures data", defunctionalise::closures_to_data) {
            self.simplify();
        }
        if self.pass("lightening loops over lists", list_loops::lighten) {
            self.pass("simplifying", simplify::simplify);
        }
        if self.pass("looping over the ends of arrays", chains::loop_over_ends) {
            self.pass("simplifying", simplify::simplify);
        }
        if self.pass("merging chains", chains::merge_loops) {
            self.simplify();
        }
        self.pass("reading parts in place", chains::read_in_place);
        for _ in 0..MAX_SPLIT_RECORDS {
            if !self.pass("splitting record parameters", record_params::split) {
                break;
            }
            self.simplify();
        }
        self.pass("sinking constructors", sink::constructors);
        self.pass("merging nested stores", nested_stores::merge);
        self.pass("unsharing the arrays of loops", unshared::version_loops);
        self.pass("storing records by their numbers", plain_items::store_by_numbers);
        self.pass("leaving gaps for lent items", open_items::leave_gaps);
    }

    fn pass_outer_handlers(&mut self, name: &str, pass: fn(&mut Optimiser<'_>) -> bool) {
        for _ in 0..MAX_OUTER_HANDLERS {
            if !self.pass(name, pass) {
                break;
            }
            self.simplify();
            self.run_rounds();
        }
    }

    fn run_rounds(&mut self) {
        for _ in 0..MAX_ROUNDS {
            run_clauses_in_place(self.program, |_, _| true);
            if self.program.handlers.is_empty() || !self.remove_some_handlers() {
                break;
            }
            self.simplify();
        }
    }

    /// Tries the passes that remove handlers, cheapest first, until one changes the program. They
    /// therefore all see the same program, and share one analysis of it.
    fn remove_some_handlers(&mut self) -> bool {
        let effects = Effects::of(self.program);
        let has_removed_lifts = idle_lifts::remove(self, &effects);
        self.call_single_handlers(&effects)
            || self.pass("making handlers a list", |this| handler_lists::make_list(this, &effects))
            || self.pass("merging ports", |this| merged_ports::merge(this, &effects))
            || self.pass("fusing", |this| fuse::fuse(this, effects))
            || has_removed_lifts
    }

    fn call_single_handlers(&mut self, effects: &Effects) -> bool {
        self.pass("calling single handlers", |this| single_handler::call_clauses(this, effects))
    }

    /// Simplifies twice, since the first time leaves more functions with only one use to inline.
    fn simplify(&mut self) {
        self.pass("simplifying", simplify::simplify);
        self.pass("dropping parameters", unused_params::drop_unused);
        self.pass("simplifying", simplify::simplify);
    }

    /// Runs a pass, which returns whether it has changed the program.
    fn pass(&mut self, name: &str, pass: impl FnOnce(&mut Self) -> bool) -> bool {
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

    /// Takes `size` from the budget, or returns `false` if less than that is left.
    fn afford(&mut self, size: usize) -> bool {
        self.budget.checked_sub(size).map(|left| self.budget = left).is_some()
    }
}
