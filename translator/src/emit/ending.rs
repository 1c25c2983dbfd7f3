//! Finds where a program has nothing left to do but print. Data that dies there is not freed: to walk
//! a large tree takes a good part of the time that it took to build, and the system frees it anyway.

use crate::index::Set;
use crate::ir::{Block, End, Expr, FuncId, Op, Program, Statement, Var};

/// How many functions deep it looks: the entry point, the code that runs `main`, and `main`.
const DEPTH: usize = 3;

/// The last call of the entry point and the statements after it, by their variables, and the same for
/// the function that it calls there. A host goes on after the program, so then there are none.
pub(super) fn last_steps(program: &Program) -> Set<Var> {
    let is_whole = !program.host.interface.is_embedded && program.externs.is_empty();
    let (mut next, mut steps) = (program.main.filter(|_| is_whole), Set::default());
    for _ in 0..DEPTH {
        let Some(function) = next else { break };
        let last_call = last_call(&program.functions[function].body, &mut steps);
        next = last_call.filter(|&callee| mentions(program, callee) == 1);
    }
    steps
}

fn last_call(body: &Block, steps: &mut Set<Var>) -> Option<FuncId> {
    let callee = |call: &Expr| if let Op::Call(callee) = call.op { Some(callee) } else { None };
    match &body.end {
        End::Tail(call) => return callee(call),
        End::Return(_) => {}
        _ => return None,
    }
    for statement in body.statements.iter().rev() {
        match statement {
            Statement::Let(var, expr) => {
                steps.insert(*var);
                if expr.op.is_call() || matches!(expr.op, Op::Global(_)) {
                    return callee(expr);
                }
            }
            Statement::Unpack(..) => {}
            Statement::Join(..) => return None,
        }
    }
    None
}

fn mentions(program: &Program, function: FuncId) -> usize {
    let mut count = 0;
    for caller in program.functions.values() {
        caller.body.each_expr(|expr, _| count += usize::from(expr.op.function() == Some(function)));
    }
    count
}
