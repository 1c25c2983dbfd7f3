//! Turns a top-level value that only the entry point uses into a local variable of it.
//!
//! ```text
//! let h = handler { .. };                 fn program() {
//! fn program() { handle[h] work() }  =>       let h = handler { .. }; handle[h] work()
//!                                         }
//! ```
//!
//! The simplifier can then see how the value is made, and here finds which handler is installed.

use super::Optimiser;
use crate::index::{Map, Set};
use crate::ir::{Expr, Op, Statement};

pub(super) fn localise(optimiser: &mut Optimiser<'_>) -> bool {
    let program = &mut *optimiser.program;
    let Some(main) = program.main else { return false };
    let mut body = std::mem::take(&mut program.functions[main].body);
    let mut shared = Set::default();
    for function in program.functions.values() {
        function.body.each_expr(|expr, _| shared.extend(expr.op.function()));
    }
    // The entry point starts by evaluating every top-level value in order, outside all handlers and
    // branches. Each first mention becomes a call, and later ones use its result.
    let mut values = Map::default();
    for statement in &mut body.statements {
        if let Statement::Let(var, Expr { op: op @ Op::Global(_), .. }) = statement
            && let Some(global) = op
                .function()
                .filter(|global| !shared.contains(global) && !values.contains_key(global))
        {
            values.insert(global, *var);
            *op = Op::Call(global);
        }
    }
    body.each_block_mut(&mut |block| {
        for statement in &mut block.statements {
            if let Statement::Let(var, Expr { op: Op::Global(global), .. }) = statement
                && let Some(value) = values.get(global)
            {
                *statement = program.alias(*var, value.into());
            }
        }
    });
    program.functions[main].body = body;
    !values.is_empty()
}
