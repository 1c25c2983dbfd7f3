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
//! is known as contification. Otherwise all become join points in a new function, whose last parameter
//! is an enum that says which runs next. A call of a later member is a jump, and any other a new turn.

use crate::index::{Id, Map, Set, Table, ids};
use crate::ir::*;
use crate::lean::{Consume, Sort};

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
        members.order();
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
        let others = members.iter().copied().filter(|&member| member != hub).collect_vec();
        let callees = |&member: &FuncId| {
            let callees = graph::callees(&program.functions[member], true);
            callees
                .iter()
                .filter_map(|callee| others.binary_search(callee).ok())
                .map(Place::new)
                .collect_vec()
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

/// One function whose last parameter says which member runs next.
fn merge(program: &mut Program, members: &[FuncId]) {
    let Function { name, provenance, result, .. } = program.functions[members[0]].clone();
    let next_type = program.types.declare(&format!("{name}_next"), Purpose::Transfer);
    let (common, next) = (common_params(program, members), program.named("next", next_type));
    let merged = program.reserve_function(
        &format!("{name}_loop"),
        provenance.then(Step::Merged),
        [&common[..], &[next]].concat(),
        result,
    );
    let mut entries = Map::default();
    for &member in members {
        let Function { name, params, .. } = &program.functions[member];
        let types = program.types_of(params);
        let (shared, own) = places(&types, &program.types_of(&common));
        let fields = own.iter().map(|&place| types[place]).collect_vec();
        let constructor = program.types.add_constructor(next_type, &name.clone(), fields);
        entries.insert(member, Entry { constructor, shared, own, join: program.new_join() });
    }
    let next_turn = |program: &mut Program, block: &mut Block, member: FuncId, args: &[Atom]| {
        let (Entry { constructor, shared, own, .. }, next) =
            (&entries[&member], program.temporary(next_type));
        let fields = own.iter().map(|&place| args[place]);
        block.statements.push(Statement::Let(next, Op::Construct(*constructor).of(fields)));
        let shared = shared.iter().map(|&place| args[place]);
        block.end = End::Tail(Op::Call(merged).of(shared.chain([next.into()])));
    };

    let has_joins = members.len() <= MAX_ABSORBED;
    let (order, mut arms, mut joined) = (callers_first(program, members), Vec::new(), Vec::new());
    for (position, &member) in order.iter().enumerate() {
        let Entry { constructor, shared, own, join } = &entries[&member];
        let params = program.functions[member].params.clone();
        let fields = program.all_like(&own.iter().map(|&place| params[place]).collect_vec());
        let mut args = vec![Atom::Unit; params.len()];
        let given = shared.iter().zip(&common).chain(own.iter().zip(&fields));
        given.each(|(&place, var)| args[place] = var.into());

        let inner = has_joins.then(|| program.all_like(&params));
        let mut body = program.instantiate(member, &inner.as_deref().map_or(args.clone(), atoms));
        body.each_block_mut(&mut |block| {
            let End::Tail(Expr { op: Op::Call(callee), args }) = &block.end else { return };
            let (callee, args) = (*callee, args.clone());
            if has_joins && order[position + 1..].contains(&callee) {
                block.end = End::Jump(entries[&callee].join, args);
            } else if entries.contains_key(&callee) {
                next_turn(program, block, callee, &args);
            }
        });
        if let Some(inner) = inner {
            joined.push((
                *join,
                inner,
                std::mem::replace(&mut body, End::Jump(*join, args).into()),
            ));
        }
        arms.push(Arm { test: Test::Constructor(*constructor), fields, body });
        let mut entry = Block::default();
        next_turn(program, &mut entry, member, &atoms(&params));
        program.functions[member].body = entry;
    }
    let switch = End::Switch(next.into(), arms, None).into();
    program.functions[merged].body =
        joined.into_iter().fold(switch, |before, (join, vars, rest)| {
            Builder { statements: vec![Statement::Join(join, vars, before)] }.then(rest)
        });
}

/// How the merged function gets to a member.
struct Entry {
    constructor: usize,
    /// The places of the member's parameters that the merged function has too, in its order.
    shared: Vec<usize>,
    /// The places of the others, which are the constructor's fields.
    own: Vec<usize>,
    join: JoinId,
}

/// A variable for each parameter whose type every member takes, such as the state of a handler. Inside
/// the enum it would be copied on each turn.
fn common_params(program: &mut Program, members: &[FuncId]) -> Vec<Var> {
    let mut common = program.functions[members[0]].params.clone();
    for &member in members {
        let mut left = program.types_of(&program.functions[member].params);
        common.retain(|&var| {
            let found = left.iter().position(|&ty| ty == program.vars[var].ty);
            found.map(|place| left.remove(place)).is_some()
        });
    }
    program.all_like(&common)
}

/// A place in `types` for each of `common`, and the places that are left.
fn places(types: &[Ty], common: &[Ty]) -> (Vec<usize>, Vec<usize>) {
    let mut left = (0..types.len()).collect_vec();
    let take = |wanted: &Ty| {
        let found = left.iter().position(|&place| types[place] == *wanted);
        left.remove(found.expect("every member has the common parameters"))
    };
    (common.iter().map(take).collect_vec(), left)
}

/// The members in reverse postorder, in which only the calls that close a cycle go backwards.
fn callers_first(program: &Program, members: &[FuncId]) -> Vec<FuncId> {
    let callees = |member: FuncId| graph::callees(&program.functions[member], true).into_iter();
    let (mut order, mut seen) = (Vec::new(), Set::from_iter([members[0]]));
    let mut path = vec![(members[0], callees(members[0]))];
    while let Some((member, rest)) = path.last_mut() {
        match rest.find(|callee| members.binary_search(callee).is_ok() && seen.insert(*callee)) {
            Some(callee) => path.push((callee, callees(callee))),
            None => {
                order.push(*member);
                path.pop();
            }
        }
    }
    order.reverse();
    order
}
