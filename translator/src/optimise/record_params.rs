//! Gives a function the fields of a record in place of the record.
//!
//! ```text
//! fn fill(grid, i) {                                fn fill(cells, width, i) {
//!     let Grid(cells, width) = grid;          =>        fill(store(cells, i, 0), width, i + 1)
//!     fill(Grid(store(cells, i, 0), width), i + 1)  }
//! }
//! ```
//!
//! It does so in two cases. In a loop that stores into an array and builds the record anew for its next
//! turn, [`unshared`](super::unshared) can then see the array. And a record that a function takes
//! and gives back then travels in registers. rustc would copy it through the stack, where a wide load has
//! to wait for the narrow stores before it.
//!
//! This is the worker/wrapper transformation. The pass only adds the code that builds the record and
//! takes it apart, and leaves it to the simplifier to cancel the two.

use super::Optimiser;
use super::unshared::is_storing_loop;
use crate::index::{Map, Set};
use crate::ir::*;
use crate::lean::Consume;

/// For each function that is split, its worker and the place of the record.
type Workers = Map<FuncId, (FuncId, usize)>;

pub(super) fn split(optimiser: &mut Optimiser<'_>) -> bool {
    let (mut workers, mut called) = (Workers::default(), Set::default());
    optimiser.program.functions.values().each(|function| {
        function.body.each_expr(|expr, _| {
            called.extend(expr.op.function().filter(|&it| expr.op == Op::Call(it)))
        });
    });
    for id in optimiser.program.functions.ids().filter(|id| called.contains(id)) {
        let program = &mut *optimiser.program;
        let threaded = threaded_param(program, id).filter(|&place| {
            let record = program.vars[program.functions[id].params[place]].ty;
            program.threaded.insert(record);
            !is_needed_whole(program, id, record)
        });
        let looped = is_storing_loop(program, id).then(|| rebuilt_param(program, id));
        if let Some(place) = looped.flatten().or(threaded) {
            workers.insert(id, (add_worker(optimiser.program, id, place), place));
            optimiser.count("split a record parameter");
        }
    }
    for id in optimiser.program.functions.ids().filter(|_| !workers.is_empty()) {
        optimiser.program.rewrite_body(id, |program, body| call_workers(program, &workers, body));
    }
    !workers.is_empty()
}

/// How a record or a tuple is built, and the types of its fields.
pub(super) fn shape(program: &Program, ty: Ty) -> Option<(Op, Vec<Ty>)> {
    match program.types.get(ty) {
        Type::Tuple(items) if !items.is_empty() => Some((Op::Tuple, items.to_vec())),
        _ if program.types.is_record(ty) => Some((Op::Construct(0), program.types.fields(ty, 0))),
        _ => None,
    }
}

/// The place of a parameter that each turn either keeps or builds from its fields.
fn rebuilt_param(program: &Program, id: FuncId) -> Option<usize> {
    let Function { params, body, .. } = &program.functions[id];
    let (mut built, mut turns) = (Set::default(), Vec::new());
    body.each_expr(|expr, bound| match (expr.op, bound) {
        (Op::Tuple | Op::Construct(_), Some(var)) => _ = built.insert(Atom::Var(var)),
        (Op::Call(callee), None) if callee == id => turns.push(&expr.args),
        _ => {}
    });
    (0..params.len()).find(|&place| {
        let mut given =
            turns.iter().map(|args| args[place]).filter(|&it| it != params[place].into());
        shape(program, program.vars[params[place]].ty).is_some()
            && given.clone().next().is_some()
            && given.all(|it| built.contains(&it))
    })
}

fn gives_back(program: &Program, id: FuncId, ty: Ty) -> bool {
    let result = program.functions[id].result;
    result == ty || matches!(program.types.get(result), Type::Tuple(items) if items.contains(&ty))
}

/// The place of a record that the function takes and gives back, as a method does `&mut self`.
fn threaded_param(program: &Program, id: FuncId) -> Option<usize> {
    let params = program.types_of(&program.functions[id].params);
    params.iter().position(|&ty| {
        program.types.is_record(ty)
            && gives_back(program, id, ty)
            && params.iter().filter(|&&other| other == ty).count() == 1
            && is_worth_splitting(&program.types, ty)
    })
}

fn is_worth_splitting(types: &Types, record: Ty) -> bool {
    let (fields, mut words, mut has_collection) = (types.fields(record, 0), 0, false);
    for &field in &fields {
        words += match types.get(field) {
            Type::Builtin(builtin, _) => {
                has_collection |= !builtin.is_primitive();
                builtin.words()
            }
            // It has to be in a cell.
            _ if types.held_within(vec![field]).contains(&record) => return false,
            // A guess, since only `emit` knows the layout.
            _ => 2,
        }
    }
    let may_be_wide = has_collection && types.get(record).parts().is_empty();
    // rustc keeps two words in registers anyway. The host could tell when its values are dropped.
    (3..=if may_be_wide { WIDE_WORDS } else { INLINE_WORDS }).contains(&words)
        && types.hides_nothing(record)
}

/// Whether the record would have to be built again, for a call that does not give it back.
fn is_needed_whole(program: &Program, id: FuncId, record: Ty) -> bool {
    program.functions[id].body.any_expr(|call, _| {
        matches!(call.op, Op::Call(callee) if !gives_back(program, callee, record))
            && call.args.iter().any(|&arg| program.type_of(arg) == record)
    })
}

/// Moves the function's body to a worker that takes the fields. The function is left calling itself.
fn add_worker(program: &mut Program, id: FuncId, place: usize) -> FuncId {
    let Function { name, provenance, params, result, .. } = program.functions[id].clone();
    let (build, types) = shape(program, program.vars[params[place]].ty).expect("it is a record");
    let (outer, fields) = (program.all_like(&params), program.temporaries(&types));
    let own = [&outer[..place], &fields, &outer[place + 1..]].concat();
    let mut body = program.instantiate(id, &atoms(&outer));
    body.statements.insert(0, Statement::Let(outer[place], build.of(&fields)));
    program.functions[id].body = End::Tail(Op::Call(id).of(&params)).into();
    program.add_function(&name, provenance, own, result, body)
}

fn call_workers(program: &mut Program, workers: &Workers, body: &mut Block) {
    let mut redirect = |code: &mut Builder, call: &mut Expr| {
        let Op::Call(callee) = call.op else { return };
        let Some(&(worker, place)) = workers.get(&callee) else { return };
        let fields =
            program.temporaries(&program.types.unpacked(program.type_of(call.args[place])));
        let args = [&call.args[..place], &atoms(&fields), &call.args[place + 1..]].concat();
        code.push(Statement::Unpack(fields, call.args[place]));
        *call = Op::Call(worker).of(args);
    };
    body.each_block_mut(&mut |block| {
        let mut code = Builder::default();
        for mut statement in std::mem::take(&mut block.statements) {
            if let Statement::Let(_, expr) = &mut statement {
                redirect(&mut code, expr);
            }
            code.push(statement);
        }
        if let End::Tail(call) = &mut block.end {
            redirect(&mut code, call);
        }
        block.statements = code.statements;
    });
}
