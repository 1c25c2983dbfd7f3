//! Reads and stores an item of plain data, where lowering would lend it and restore it.
//!
//! ```text
//! let (rest, p) = lend(points, i);            let p = index(points, i);
//! restore(rest, i, moved(p))            =>    store(points, i, moved(p))
//! ```
//!
//! An item is lent so that the collections inside it have one holder, and plain data has none.

use super::Optimiser;
use crate::builtins::Builtin;
use crate::ir::{Op, Prim, Statement, Ty, Type, Types};

/// Whether its values are made of numbers and booleans alone.
pub(super) fn is_plain(types: &Types, ty: Ty) -> bool {
    types.all_within(ty, |part| match types.get(part) {
        Type::Builtin(builtin, _) => builtin.is_scalar(),
        other => matches!(other, Type::Tuple(_) | Type::Data(..) | Type::Param(_)),
    })
}

pub(super) fn store_directly(optimiser: &mut Optimiser<'_>) -> bool {
    let mut stores = 0;
    for id in optimiser.program.functions.ids() {
        optimiser.program.rewrite_body(id, |program, body| {
            body.each_block_mut(&mut |block| {
                for mut statement in std::mem::take(&mut block.statements) {
                    if let Statement::Let(_, expr) = &mut statement
                        && let Op::Prim(Prim::Runtime(builtin, span)) = expr.op
                        && matches!(builtin, Builtin::ArrayLend | Builtin::ArrayRestore)
                        && let item = program.types.get(program.type_of(expr.args[0])).parts()[0]
                        && is_plain(&program.types, item)
                    {
                        let runtime = |builtin| Op::Prim(Prim::Runtime(builtin, span));
                        if builtin == Builtin::ArrayRestore {
                            expr.op = runtime(Builtin::ArrayStore);
                            stores += 1;
                        } else {
                            let read = program.temporary(item);
                            let index = runtime(Builtin::ArrayIndex).of(&expr.args);
                            block.statements.push(Statement::Let(read, index));
                            *expr = Op::Tuple.of([expr.args[0], read.into()]);
                        }
                    }
                    block.statements.push(statement);
                }
            });
        });
    }
    (0..stores).for_each(|_| optimiser.count("store a plain item"));
    stores > 0
}
