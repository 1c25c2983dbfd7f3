//! Drops the parameters that a function never uses, or only passes to parameters that are unused
//! too.
//!
//! ```text
//! fn count(n, state) { if n == 0 { 0 } else { count(n - 1, state) } }
//!
//! =>  fn count(n) { if n == 0 { 0 } else { count(n - 1) } }
//! ```
//!
//! Fusion leaves many of these, since it gives every copy all of a handler's captures and its
//! state. Parameters stay if the host or the runtime passes them, and in the user's own functions,
//! so that those can be recognised in the output.

use super::Optimiser;
use crate::index::{Map, Set, Table};
use crate::ir::{Author, Expr, FuncId, Op, Program, Var};
use crate::lean::{Consume, PushAll};

/// The function that an expression names, and where that function's arguments start.
fn callee(program: &Program, expr: &Expr) -> Option<(FuncId, usize)> {
    let first = if let Op::Under(scope, ..) = expr.op { program.scope_arity(scope) } else { 0 };
    Some((expr.op.function()?, first))
}

/// Must follow the simplifier, after which no two functions share a variable.
pub(super) fn drop_unused(optimiser: &mut Optimiser<'_>) -> bool {
    let program = &mut *optimiser.program;
    let used = used_variables(program);
    let kept: Table<FuncId, Vec<bool>> = program
        .functions
        .values()
        .map(|function| function.params.iter().map(|param| used.contains(param)).collect_vec())
        .collect();
    if kept.values().flatten().all(|&keeps| keeps) {
        return false;
    }
    for id in program.functions.ids() {
        program.rewrite_body(id, |program, body| {
            body.each_expr_mut(|expr, _| {
                if let Some((function, first)) = callee(program, expr) {
                    let mut keeps = std::iter::repeat_n(&true, first).chain(&kept[function]);
                    expr.args.retain(|_| keeps.next() == Some(&true));
                }
            });
        });
        program.functions[id].params.retain(|param| used.contains(param));
    }
    optimiser.count("drop parameters");
    true
}

fn used_variables(program: &Program) -> Set<Var> {
    let mut wanted: Vec<Var> = Vec::new();
    let mut passed_to: Map<Var, Vec<Var>> = Map::default();
    let fixed =
        program.roots().chain(program.handlers.values().flat_map(|handler| handler.functions()));
    fixed.each(|id| wanted.extend(&program.functions[id].params));
    for function in program.functions.values() {
        if function.author == Author::User {
            wanted.extend(&function.params);
        }
        let mut uses = function.body.use_counts();
        function.body.each_expr(|expr, _| {
            let Some((callee, first)) = callee(program, expr) else { return };
            let (given, open) = program.functions[callee].params.split_at(expr.args.len() - first);
            // The rest of a closure's parameters are part of its type.
            wanted.extend(open);
            for (param, arg) in given.iter().zip(&expr.args[first..]) {
                if let Some(var) = arg.var() {
                    passed_to.entry(*param).or_default().push(var);
                    *uses.entry(var).or_default() -= 1;
                }
            }
        });
        wanted.push_all(uses.into_iter().filter(|&(_, count)| count > 0).map(|(var, _)| var));
    }
    let mut used = Set::default();
    while let Some(var) = wanted.pop() {
        if used.insert(var) {
            wanted.push_all(passed_to.remove(&var).into_iter().flatten());
        }
    }
    used
}
