//! Makes `grid[i][j] = x` one store, which leaves the row where it is.
//!
//! ```text
//! let (rest, row) = lend(grid, i);           let row = index(grid, i);
//! let x = index(row, j) + 1;           =>    let x = index(row, j) + 1;
//! restore(rest, i, store(row, j, x))         store_nested(grid, i, j, x)
//! ```

use super::Optimiser;
use crate::builtins::Builtin;
use crate::index::Map;
use crate::ir::{Atom, Block, Op, Prim, Statement, Var};
use crate::lean::Consume;
use crate::source::Span;

pub(super) fn merge(optimiser: &mut Optimiser<'_>) -> bool {
    let mut merged = 0;
    for function in optimiser.program.functions.values_mut() {
        let lends = |op| matches!(op, Op::Prim(Prim::Runtime(Builtin::ArrayLend, _)));
        if function.body.any_expr(|expr, _| lends(expr.op)) {
            let uses = function.body.use_counts();
            function.body.each_block_mut(&mut |block| merged += merge_in(block, &uses));
        }
    }
    (0..merged).each(|_| optimiser.count("merge a nested store"));
    merged > 0
}

/// The variable, the operands and the position of a statement that calls `wanted`.
fn call(statement: &Statement, wanted: Builtin) -> Option<(Var, &[Atom], Span)> {
    let Statement::Let(var, expr) = statement else { return None };
    let Op::Prim(Prim::Runtime(builtin, span)) = expr.op else { return None };
    (builtin == wanted).then_some((*var, &expr.args, span))
}

fn merge_in(block: &mut Block, uses: &Map<Var, usize>) -> usize {
    let is_used_once = |var: &Var| uses.get(var) == Some(&1);
    let runtime = |builtin, span| Op::Prim(Prim::Runtime(builtin, span));
    // For each row that is lent: where, the array without it, and the call that lent it.
    let mut lent = Map::default();
    let mut replacements = Map::default();
    for (place, pair) in block.statements.windows(2).enumerate() {
        if let Some((both, &[grid, i], span)) = call(&pair[0], Builtin::ArrayLend)
            && let Statement::Unpack(parts, whole) = &pair[1]
            && *whole == both.into()
            && [both, parts[0]].iter().all(is_used_once)
        {
            lent.insert(Atom::Var(parts[1]), (place, parts[0], parts[1], grid, i, span));
        }
        if let Some((changed, &[row, j, item], span)) = call(&pair[0], Builtin::ArrayStore)
            && let Some((result, restored, _)) = call(&pair[1], Builtin::ArrayRestore)
            && let Some((start, rest, row, grid, i, lent_at)) = lent.remove(&row)
            && restored == [rest.into(), i, changed.into()]
            && is_used_once(&changed)
        {
            let read = Statement::Let(row, runtime(Builtin::ArrayIndex, lent_at).of([grid, i]));
            let store = runtime(Builtin::ArrayStoreNested, span).of([grid, i, j, item]);
            replacements.extend([(start, Some(read)), (start + 1, None)]);
            replacements.extend([(place, None), (place + 1, Some(Statement::Let(result, store)))]);
        }
    }
    let merged = replacements.len() / 4;
    let statements = std::mem::take(&mut block.statements).into_iter().enumerate();
    block.statements = statements
        .filter_map(|(place, it)| replacements.remove(&place).unwrap_or(Some(it)))
        .collect_vec();
    merged
}
