//! Gives a loop the fields of a record in place of the record, if it stores into an array and builds
//! the record anew for its next turn. [`unshared`](super::unshared) can then see the array.
//!
//! ```text
//! fn fill(grid, i) {                                fn fill(cells, width, i) {
//!     let Grid(cells, width) = grid;          =>        fill(store(cells, i, 0), width, i + 1)
//!     fill(Grid(store(cells, i, 0), width), i + 1)  }
//! }
//! ```
//!
//! This is the worker/wrapper transformation. The pass only adds the code that builds the record and
//! takes it apart, and leaves it to the simplifier to cancel the two.

use super::Optimiser;
use super::unshared::is_storing_loop;
use crate::index::Set;
use crate::ir::{Atom, Builder, End, Expr, FuncId, Function, Op, Program, Statement, Ty, Type};

pub(super) fn split(optimiser: &mut Optimiser<'_>) -> bool {
    let mut has_split = false;
    for id in optimiser.program.functions.ids() {
        let program = &*optimiser.program;
        if is_storing_loop(program, id)
            && let Some(place) = rebuilt_param(program, id)
        {
            split_param(optimiser.program, id, place);
            optimiser.count("split a loop's record");
            has_split = true;
        }
    }
    has_split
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

fn split_param(program: &mut Program, id: FuncId, place: usize) {
    let Function { name, provenance, params, result, .. } = program.functions[id].clone();
    let (build, types) = shape(program, program.vars[params[place]].ty).expect("it is a record");
    let (outer, fields) = (program.all_like(&params), program.temporaries(&types));
    let own = [&outer[..place], &fields, &outer[place + 1..]].concat();
    let worker = program.reserve_function(&name, provenance, own, result);
    let call_worker = |program: &mut Program, statements: &mut Vec<Statement>, args: &[Atom]| {
        let fields = program.temporaries(&types);
        let spread = args[..place].iter().copied().chain(fields.iter().map(Atom::from));
        let call = Op::Call(worker).of(spread.chain(args[place + 1..].iter().copied()));
        statements.push(Statement::Unpack(fields, args[place]));
        End::Tail(call)
    };
    let mut body = program.instantiate(id, &crate::ir::atoms(&outer));
    body.statements.insert(0, Statement::Let(outer[place], build.of(&fields)));
    body.each_block_mut(&mut |block| {
        if let End::Tail(Expr { op: Op::Call(callee), args }) = &block.end
            && *callee == id
        {
            block.end = call_worker(program, &mut block.statements, args);
        }
    });
    program.functions[worker].body = body;
    let mut wrapper = Builder::default();
    let end = call_worker(program, &mut wrapper.statements, &crate::ir::atoms(&params));
    program.functions[id].body = wrapper.end(end);
}
