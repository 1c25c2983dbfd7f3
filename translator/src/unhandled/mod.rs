//! Warns of the operations that may lack a handler although the program is well typed.
//!
//! The row of a call of `op!` does not show what its elaboration performs there. So rows vouch for
//! every operation except those of an elaboration's clause, on their way from the call to the `elab`:
//!
//! ```text
//! elaboration Val! -> <Ask> { val!() { ask() } }
//! handle[h] elab val!()               `ask` arrives at the `elab`, whose row has `Ask`
//! handle[h] elab lift[Ask] val!()     `ask` will skip `h`, and is followed on to `main`: a warning
//! ```
//!
//! The analysis follows each operation outwards through Core by the reduction rules, and notes
//! whether a row vouches for it. It is sound: a program without a warning never lacks a handler.
//! It may raise a false alarm, since it takes every branch, and tells closures apart only by type.
//!
//! | module | job |
//! |---|---|
//! | `survey` | what the program can reach, and the rows that Core has kept |
//! | `escapes` | the closures that an operation may carry, and so hand over with a wrong row |
//! | `graph` | where operations flow, with a copy of a clause for each call of its operation |
//! | `flow` | what each step of the way does to an operation, and the least solution |
//! | `report` | the warnings |
//! | `strays` | the like for an unwinding, which a stored resumption can carry away from its handler |

mod escapes;
mod flow;
mod graph;
mod report;
mod strays;
mod survey;

use crate::diagnostic::Diagnostic;
use crate::lean::{PushAll, Sort};
use crate::source::Sources;
use crate::{ir, typed};
use flow::Solution;
use graph::Graph;
use survey::Survey;

/// The warnings for a program that has just been lowered, in the order of their positions.
pub fn warnings(core: &ir::Program, typed: &typed::Program, sources: &Sources) -> Vec<Diagnostic> {
    let elaborates = core.handlers.values().any(|handler| handler.role == ir::Role::Elaboration);
    if !elaborates && core.cleanups.is_empty() {
        return Vec::new();
    }
    let mut survey = Survey::of(core, typed, sources);
    let mut graph = Graph::of(&survey);
    let mut solution = Solution::of(&survey, &graph, None);
    // Labels that differ only in a row are one label at run time. If two such may meet, a function
    // may arrive with more effects than its type says, and its calls have to be followed too.
    let mix_up = solution.mix_up;
    if mix_up.is_some() {
        survey.distrust_rows_in_labels();
        graph = Graph::of(&survey);
        solution = Solution::of(&survey, &graph, None);
    }
    let mut warnings = report::missing_handlers(&survey, &solution, mix_up);
    if !warnings.is_empty() {
        // A handler cannot capture part of a clause that performs none of its operations.
        solution = Solution::of(&survey, &graph, Some(&solution.pauses(&survey, &graph)));
        warnings = report::missing_handlers(&survey, &solution, mix_up);
    }
    warnings.push_all(report::idle_handlers(&survey, &graph, &solution));
    if !core.cleanups.is_empty() {
        warnings.push_all(strays::stray_unwindings(&survey, &graph, &solution));
    }
    warnings.order_by_key(|warning| (warning.span.file, warning.span.start, warning.span.end));
    warnings
}
