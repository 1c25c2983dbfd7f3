//! Chooses the Rust signature of each function. Code that needs no handlers is plain Rust.
//!
//! ```text
//! fn double(n) { 2 * n }                        fn double(n: i64) -> i64
//! fn scaled(n) { ask() * n }               =>   fn scaled(cx: Cx<'_>, n: i64) -> i64
//! fn pick(n) { if toss() { n } else { 0 } }     fn pick(cx: Cx<'_>, n: i64) -> Eff<i64>
//! ```
//!
//! Here every clause for `ask` resumes last, and one for `toss` takes control.
//!
//! - `Cx` is the *evidence*: the list of handlers in scope. `Eff<T>` is a value or a suspension.
//! - Rust does not promise tail calls. A tail call through a closure may therefore *bounce*: it is
//!   returned in the `Eff`, for the nearest caller that waits to make. This is a trampoline.
//!
//! Follows Xie and Leijen, "Generalized Evidence Passing for Effect Handlers" (2021).

use crate::index::Table;
use crate::ir::{Expr, FuncId, Op, Program, Scope, Statement, graph};
use crate::prepare::{Control, Controls};

/// A chain of calls without recursion checks the stack this often.
const CHECK_EVERY: usize = 32;

#[derive(Clone, Copy, Default)]
pub(super) struct Convention {
    pub(super) takes_cx: bool,
    pub(super) returns_eff: bool,
    /// Its `Eff` may be a tail call that the caller has to make.
    pub(super) bounces: bool,
    pub(super) checks_stack: bool,
    /// It holds the runtime's `KeepFrame`, so that LLVM does not turn its recursion into a loop,
    /// and a runaway recursion still reaches the stack limit.
    pub(super) keeps_frame: bool,
}

pub(super) struct Conventions {
    functions: Table<FuncId, Convention>,
    pub(super) controls: Controls,
}

impl std::ops::Index<FuncId> for Conventions {
    type Output = Convention;
    fn index(&self, id: FuncId) -> &Convention {
        &self.functions[id]
    }
}

impl Conventions {
    pub(super) fn of(program: &Program, calls: &Table<FuncId, Vec<FuncId>>) -> Conventions {
        let functions = program.functions.values().map(|_| Convention::default()).collect();
        let mut conventions = Conventions { functions, controls: Controls::of(program) };
        // Callees come before their tail-callers here, since `prepare::loops` has left no cycle of
        // tail calls but from a function to itself.
        for id in graph::components(&graph::calls(program, true)).into_iter().flatten() {
            let mut own = Convention {
                returns_eff: conventions.controls.function(id) > Control::Returns,
                ..Convention::default()
            };
            program.functions[id].body.each_expr(|expr, bound| {
                own.returns_eff |= bound.is_none() && conventions.gives_eff(program, expr);
                own.bounces |= bound.is_none() && conventions.may_bounce(program, expr);
            });
            own.takes_cx = own.bounces || !conventions.controls.effects.function(id).is_empty();
            conventions.functions[id] = own;
        }
        conventions.place_stack_checks(program, calls);
        conventions
    }

    /// Whether the Rust for `expr` has the type `Eff<T>`, rather than `T`.
    pub(super) fn gives_eff(&self, program: &Program, expr: &Expr) -> bool {
        match expr.op {
            Op::Call(callee) => self[callee].returns_eff,
            Op::Perform(operation, _) => !self.controls.is_plain(program, operation),
            Op::Apply | Op::Under(..) => true,
            Op::Tuple | Op::Construct(_) | Op::Prepend(_) | Op::Closure(_) | Op::Pack(_) => false,
            Op::Handler(_) | Op::Prim(_) | Op::Global(_) => false,
        }
    }

    pub(super) fn may_bounce(&self, program: &Program, expr: &Expr) -> bool {
        match expr.op {
            Op::Call(callee) => self[callee].bounces,
            Op::Perform(operation, _) => program.is_higher_order(operation),
            Op::Under(Scope::Lift(_), ..) => false,
            Op::Apply | Op::Under(..) => true,
            Op::Tuple | Op::Construct(_) | Op::Prepend(_) | Op::Closure(_) | Op::Pack(_) => false,
            Op::Handler(_) | Op::Prim(_) | Op::Global(_) => false,
        }
    }

    /// Puts a check of the stack in each function that recurses outside tail position, and at
    /// intervals along other chains of calls. The runtime itself checks at every call that is not
    /// by name.
    fn place_stack_checks(&mut self, program: &Program, calls: &Table<FuncId, Vec<FuncId>>) {
        let groups = graph::components(calls);
        let group_of = graph::numbering(&groups);
        let mut unchecked = vec![0; groups.len()];
        for (group, members) in groups.iter().enumerate() {
            let below = members
                .iter()
                .flat_map(|&id| &calls[id])
                .map(|&callee| unchecked[group_of[callee]])
                .max();
            let depth = below.unwrap_or(0) + 1;
            unchecked[group] = depth % CHECK_EVERY;
            for &id in members {
                let (mut recurses, mut recurses_linearly) = (false, false);
                program.functions[id].body.each_block(&mut |block| {
                    let is_recursion = |statement: &&Statement| {
                        matches!(statement, Statement::Let(_, Expr { op: Op::Call(callee), .. }) if group_of[*callee] == group)
                    };
                    let count = block.statements.iter().filter(is_recursion).count();
                    recurses |= count > 0;
                    recurses_linearly |= count == 1;
                });
                let own = &mut self.functions[id];
                own.checks_stack = recurses || depth == CHECK_EVERY;
                own.keeps_frame = recurses_linearly;
            }
        }
    }
}
