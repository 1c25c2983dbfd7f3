//! Merges functions that tail-call each other in a cycle. Rust does not promise tail calls, and
//! `emit` can make a loop only of a function's tail calls of itself.
//!
//! ```text
//! fn even(n) { if n == 0 { true } else { odd(n - 1) } }
//! fn odd(n) { if n == 0 { false } else { even(n - 1) } }
//!
//! =>  fn even(n) {
//!         join odd(m) after { if n == 0 { return true } else { jump odd(n - 1) } }
//!         if m == 0 { false } else { even(m - 1) }
//!     }
//! ```
//!
//! If every cycle goes through one function, the *hub*, the others become join points in it, which
//! is known as contification. Otherwise all become arms of a new function, whose parameter is an
//! enum that says which runs next.

use crate::index::{Id, Map, Table, ids};
use crate::ir::*;

/// Each member that is absorbed nests the code one level deeper.
const MAX_ABSORBED: usize = 40;

ids!(
    /// An index into the members of a cycle other than the hub.
    Place
);

pub fn merge_tail_cycles(program: &mut Program) {
    for mut members in graph::components(&graph::calls(program, true))
        .into_iter()
        .filter(|members| members.len() > 1)
    {
        members.sort();
        match hub(program, &members) {
            Some((hub, others)) => absorb(program, hub, &others),
            None => merge(program, &members),
        }
    }
}

/// A member that every cycle goes through, and the others, each before those that it calls.
fn hub(program: &Program, members: &[FuncId]) -> Option<(FuncId, Vec<FuncId>)> {
    let candidates = members.iter().filter(|_| members.len() <= MAX_ABSORBED);
    candidates.copied().find_map(|hub| {
        let others: Vec<_> = members.iter().copied().filter(|&member| member != hub).collect();
        let callees = |&member: &FuncId| {
            let callees = graph::callees(&program.functions[member], true);
            callees
                .iter()
                .filter_map(|callee| others.binary_search(callee).ok())
                .map(Place::new)
                .collect()
        };
        let edges: Table<Place, Vec<Place>> = others.iter().map(callees).collect();
        let alone = |group: Vec<Place>| {
            (group.len() == 1 && !edges[group[0]].contains(&group[0]))
                .then(|| others[group[0].index()])
        };
        Some((hub, graph::components(&edges).into_iter().rev().map(alone).collect::<Option<_>>()?))
    })
}

/// Copies the others into the hub as joins, so that it only calls itself.
fn absorb(program: &mut Program, hub: FuncId, others: &[FuncId]) {
    let joins: Map<_, _> = others.iter().map(|&other| (other, program.new_join())).collect();
    let mut body = std::mem::take(&mut program.functions[hub].body);
    for &other in others {
        let params = program.all_like(&program.functions[other].params.clone());
        let rest = program.instantiate(other, &atoms(&params));
        body =
            Builder { statements: vec![Statement::Join(joins[&other], params, body)] }.then(rest);
    }
    body.each_block_mut(&mut |block| {
        if let End::Tail(Expr { op: Op::Call(callee), args }) = &mut block.end
            && let Some(&join) = joins.get(callee)
        {
            block.end = End::Jump(join, std::mem::take(args));
        }
    });
    program.functions[hub].body = body;
}

/// One function whose parameter says which member runs next.
fn merge(program: &mut Program, members: &[FuncId]) {
    let Function { name, provenance, result, .. } = program.functions[members[0]].clone();
    let next_type = program.types.declare(&format!("{name}_next"), Purpose::Transfer);
    let next = program.named("next", next_type);
    let merged = program.reserve_function(
        &format!("{name}_loop"),
        provenance.then(Step::Merged),
        vec![next],
        result,
    );
    let mut constructors = Map::default();
    for &member in members {
        let Function { name, params, .. } = &program.functions[member];
        constructors.insert(
            member,
            program.types.add_constructor(next_type, &name.clone(), program.types_of(params)),
        );
    }
    let go_to = |program: &mut Program, block: &mut Block, member: FuncId, args: Vec<Atom>| {
        let next = program.temporary(next_type);
        block.statements.push(Statement::Let(next, Op::Construct(constructors[&member]).of(args)));
        block.end = End::Tail(Op::Call(merged).of([next]));
    };
    let mut arms = Vec::new();
    for &member in members {
        let fields = program.all_like(&program.functions[member].params.clone());
        let mut body = program.instantiate(member, &atoms(&fields));
        body.each_block_mut(&mut |block| {
            if let End::Tail(Expr { op: Op::Call(callee), args }) = &block.end
                && constructors.contains_key(callee)
            {
                let (callee, args) = (*callee, args.clone());
                go_to(program, block, callee, args);
            }
        });
        arms.push(Arm { test: Test::Constructor(constructors[&member]), fields, body });
        let (mut entry, params) = (Block::default(), atoms(&program.functions[member].params));
        go_to(program, &mut entry, member, params);
        program.functions[member].body = entry;
    }
    program.functions[merged].body = End::Switch(next.into(), arms, None).into();
}
