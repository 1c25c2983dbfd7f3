//! Control analysis: what performing each operation can do to the code that waits for its result.
//!
//! | the clauses for it in the whole program | [`Control`] | a caller must |
//! |---|---|---|
//! | `ask() { resume(1) }` | `Returns` | do nothing special |
//! | `fail() { 0 }` | `Exits` | pass on a suspension |
//! | `toss() { resume(true) + resume(false) }` | `Captures` | add its frame to a suspension |
//!
//! An operation gets the strongest control of any clause for it, and of whatever an in-place clause
//! performs in turn. An operation that the host may handle always captures.

use crate::index::Table;
use crate::ir::effects::{Effects, Performs};
use crate::ir::{ClauseKind, Expr, FuncId, OpId, Program};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Control {
    /// It always gets its result.
    Returns,
    /// It may be abandoned.
    Exits,
    /// It may be captured in a continuation.
    Captures,
}

pub struct Controls {
    pub effects: Effects,
    operations: Table<OpId, Control>,
}

impl Controls {
    pub fn of(program: &Program) -> Controls {
        let by_host = |label| {
            if program.host.labels.contains(label) { Control::Captures } else { Control::Returns }
        };
        let operations =
            program.operations.values().map(|operation| by_host(&operation.label)).collect();
        let mut controls = Controls { effects: Effects::of(program), operations };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for clause in program.handlers.values().flat_map(|handler| &handler.clauses) {
                let control = match clause.kind {
                    ClauseKind::Control => Control::Captures,
                    ClauseKind::InPlace(outcome) if outcome.exit.is_some() => {
                        Control::Exits.max(controls.function(clause.function))
                    }
                    ClauseKind::InPlace(_) => controls.function(clause.function),
                };
                let known = &mut controls.operations[clause.operation];
                changed |= control > *known;
                *known = control.max(*known);
            }
        }
        controls
    }

    /// Whether the operation is first-order and always returns, so that performing it gives a value
    /// and not an `Eff`.
    pub fn is_plain(&self, program: &Program, operation: OpId) -> bool {
        self.operations[operation] == Control::Returns && !program.is_higher_order(operation)
    }

    pub fn function(&self, function: FuncId) -> Control {
        self.strongest(self.effects.function(function))
    }

    pub fn expr(&self, program: &Program, expr: &Expr) -> Control {
        self.strongest(&self.effects.expr(program, expr))
    }

    fn strongest(&self, performs: &Performs) -> Control {
        performs
            .iter()
            .map(|performed| self.operations[performed.operation])
            .max()
            .unwrap_or(Control::Returns)
    }
}
