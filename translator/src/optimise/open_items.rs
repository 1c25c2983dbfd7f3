//! Leaves a gap in an array while one of its items is updated.
//!
//! ```text
//! let (rest, ball) = lend(balls, i);         let (opened, ball) = open(balls, i);
//! restore(rest, i, moved(ball))        =>    close(opened, moved(ball))
//! ```
//!
//! What `lend` leaves is an array, so it has to fill the gap with its last item, and `restore` to move that
//! back. Without those moves, LLVM sees which fields of the item change, and writes only them.

use super::Optimiser;
use crate::builtins::{Builtin, BuiltinType};
use crate::index::{Map, Set};
use crate::ir::*;
use crate::lean::Consume;

pub(super) fn leave_gaps(optimiser: &mut Optimiser<'_>) -> bool {
    let mut opened = 0;
    for id in optimiser.program.functions.ids() {
        let body = &optimiser.program.functions[id].body;
        if body.any_expr(|expr, _| expr.is_builtin(Builtin::ArrayLend)) {
            optimiser.program.rewrite_body(id, |program, body| opened += open_in(program, body));
        }
    }
    (0..opened).each(|_| optimiser.count("leave a gap for a lent item"));
    opened > 0
}

/// For the result of each `lend` whose array is only ever restored, the variable of that array.
fn only_restored(body: &Block) -> Map<Var, Var> {
    let (mut other_uses, mut results) = (body.use_counts(), Set::default());
    body.each_expr(|expr, bound| match (expr.builtin(), &expr.args[..]) {
        (Some(Builtin::ArrayLend), _) => results.extend(bound),
        (Some(Builtin::ArrayRestore), [Atom::Var(rest), ..]) => {
            *other_uses.entry(*rest).or_default() -= 1
        }
        _ => {}
    });
    let mut found = Map::default();
    body.each_block(&mut |block| {
        for statement in &block.statements {
            if let Statement::Unpack(parts, Atom::Var(both)) = statement
                && results.contains(both)
                && other_uses[both] == 1
                && other_uses.get(&parts[0]) == Some(&0)
            {
                found.insert(*both, parts[0]);
            }
        }
    });
    found
}

fn open_in(program: &mut Program, body: &mut Block) -> usize {
    let lent = only_restored(body);
    let rests: Set<Var> = lent.values().copied().collect();
    for (&both, &rest) in lent.iter() {
        let item = program.types.get(program.vars[rest].ty).parts()[0];
        let opened = program.types.intern(Type::Builtin(BuiltinType::Opened, [item].into()));
        program.vars[rest].ty = opened;
        program.vars[both].ty = program.types.tuple(&[opened, item]);
    }
    body.each_expr_mut(|expr, bound| {
        let Op::Prim(Prim::Runtime(builtin, span)) = expr.op else { return };
        let call = |builtin| Op::Prim(Prim::Runtime(builtin, span));
        match (builtin, &expr.args[..]) {
            (Builtin::ArrayLend, _) if bound.is_some_and(|it| lent.contains_key(&it)) => {
                expr.op = call(Builtin::ArrayOpen);
            }
            // Lowering restores an item at the index from which it has lent it.
            (Builtin::ArrayRestore, &[Atom::Var(rest), _, item]) if rests.contains(&rest) => {
                *expr = call(Builtin::OpenedClose).of([rest.into(), item]);
            }
            _ => {}
        }
    });
    lent.len()
}
