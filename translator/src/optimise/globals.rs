//! Makes a top-level value that only `main` uses into a local variable of it, where the simplifier
//! sees how it is made.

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
    // `main` starts by evaluating each in order, outside all handlers and branches.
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
