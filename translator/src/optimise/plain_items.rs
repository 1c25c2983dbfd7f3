//! Arrays of plain data: numbers and booleans, and records of them.
//!
//! Such an item is read and stored, where lowering would lend it and restore it:
//!
//! ```text
//! let (rest, p) = lend(points, i);            let p = index(points, i);
//! restore(rest, i, moved(p))            =>    store(points, i, moved(p))
//! ```
//!
//! An item is lent so that the collections inside it have one holder, and plain data has none.
//!
//! Last of all, a record of records is built anew from its numbers before it is stored. rustc would
//! copy each inner record through the stack, where LLVM cannot see which numbers are unchanged, and
//! where a wide load has to wait for the narrow stores before it.

use super::Optimiser;
use super::record_params::shape;
use crate::builtins::Builtin;
use crate::ir::{Atom, Builder, Op, Prim, Program, Statement, Ty, Type, Types};
use crate::lean::{Consume, PushAll};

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
    (0..stores).each(|_| optimiser.count("store a plain item"));
    stores > 0
}

pub(super) fn store_by_numbers(optimiser: &mut Optimiser<'_>) -> bool {
    use Builtin::{ArrayStore, ArrayStoreNested, UnsharedStore};
    let mut has_changed = false;
    for id in optimiser.program.functions.ids() {
        optimiser.program.rewrite_body(id, |program, body| {
            body.each_block_mut(&mut |block| {
                let mut code = Builder::default();
                for mut statement in std::mem::take(&mut block.statements) {
                    if let Statement::Let(_, expr) = &mut statement
                        && let Op::Prim(Prim::Runtime(
                            ArrayStore | ArrayStoreNested | UnsharedStore,
                            _,
                        )) = expr.op
                        && let Some(item) = expr.args.last_mut()
                        && is_nested_numbers(program, program.type_of(*item))
                    {
                        *item = rebuilt(program, &mut code, *item);
                        has_changed = true;
                    }
                    code.push(statement);
                }
                block.statements = code.statements;
            });
        });
    }
    has_changed
}

/// Whether it is a record or a tuple with another inside, and only a few scalars in all.
fn is_nested_numbers(program: &Program, ty: Ty) -> bool {
    const MOST_PARTS: usize = 48;
    let (mut unseen, mut parts, mut records) = (vec![ty], 0, 0);
    while let Some(ty) = unseen.pop() {
        parts += 1;
        match shape(program, ty) {
            _ if parts > MOST_PARTS => return false,
            Some((_, fields)) => {
                records += 1;
                unseen.push_all(fields);
            }
            None if is_plain(&program.types, ty) => {}
            None => return false,
        }
    }
    records > 1
}

fn rebuilt(program: &mut Program, code: &mut Builder, value: Atom) -> Atom {
    let ty = program.type_of(value);
    let Some((build, types)) = shape(program, ty) else { return value };
    let fields = program.temporaries(&types);
    code.push(Statement::Unpack(fields.clone(), value));
    let fields = fields.iter().map(|field| rebuilt(program, code, field.into())).collect_vec();
    code.bind(program, ty, build.of(fields))
}
