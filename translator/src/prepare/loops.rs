//! Makes one function of those that call each other in tail position, so that a loop can run them.

use crate::index::Map;
use crate::ir::*;

pub fn merge_tail_cycles(program: &mut Program) {
    for mut members in graph::components(&graph::calls(program, true))
        .into_iter()
        .filter(|members| members.len() > 1)
    {
        members.sort();
        merge(program, &members);
    }
}

fn merge(program: &mut Program, members: &[FuncId]) {
    let Function { name, result, .. } = program.functions[members[0]].clone();
    let next_type = program.types.declare(&format!("{name}_next"), Purpose::Transfer);
    let next = program.named("next", next_type);
    let merged = program.reserve_function(&format!("{name}_loop"), vec![next], result);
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
