//! Writes the merged loop, and calls it.

use super::conduct::is_within_bounds;
use super::facts::Facts;
use super::loops::{self, Bound};
use super::{Consumer, Producer, call};
use crate::builtins::Builtin;
use crate::ir::*;
use crate::lean::{Consume, PushAll};
use crate::typed::Operator;

const ADD: Op = Op::Prim(Prim::Binary(Operator::Add));

/// Replaces the producer and the consumer with one loop, in the consumer's place.
pub(super) fn both(
    program: &mut Program,
    facts: &Facts,
    block: &mut Block,
    producer: Producer,
    consumer: Consumer,
) {
    let (result, _, args) = call(&block.statements[consumer.at]).expect("it is a call");
    let Parts { fixed, varying, step, finish } = Parts::of(program, &consumer);
    let [fixed, varying] = [fixed, varying].map(|it| it.iter().map(|&at| args[at]).collect_vec());
    let (mut code, types) = (Builder::default(), fixed.iter().map(|&it| program.type_of(it)));
    let types = types.collect_vec();
    let state = code.tuple(program, &varying);
    let merged =
        feeding(program, &producer, program.type_of(state), &types, &|fixed, state, item| {
            Op::Call(step).of([fixed, &[state, item]].concat())
        });
    let finishing = Op::Call(finish).of([&fixed[..], &[producer.array.into()]].concat());
    if consumer.leaves {
        let outcome = Outcome { state: None, exit: Some(program.vars[result].ty) };
        pass_on_exits(program, merged, step, outcome);
        let [made, Statement::Unpack(parts, whole)] =
            calling(program, block, &producer, merged, state, &fixed)
        else {
            unreachable!("it takes the result apart")
        };
        let (join, mut rest) = (program.new_join(), Builder::default());
        let jump = |value| End::Jump(join, vec![value]);
        let (whole, _) =
            outcome.open(program, &mut rest, whole, Atom::Unit, |_, it| jump(it).into());
        rest.push(Statement::Unpack(parts, whole));
        let finished = rest.bind(program, program.vars[result].ty, finishing);
        code.statements
            .push_all([made, Statement::Join(join, vec![result], rest.end(jump(finished)))]);
    } else {
        code.statements.push_all(calling(program, block, &producer, merged, state, &fixed));
        code.push(Statement::Let(result, finishing));
    }

    // The length was only the room for the consumer's own array. That of the producer's is a guess.
    let room = facts.definition(producer.args[producer.param]).and_then(|it| it.args.first());
    let length = room
        .and_then(|&it| facts.definition(it))
        .filter(|it| it.is_builtin(Builtin::ArrayLen) && producer.args.contains(&it.args[0]));
    for statement in &mut block.statements[..consumer.at] {
        match statement {
            Statement::Let(var, expr) if facts.is_length((*var).into(), producer.array) => {
                *expr = length.cloned().unwrap_or(ADD.of([Atom::Int(0); 2]));
            }
            // Room for any other number stays, since it may be too much.
            Statement::Let(var, room)
                if producer.args[producer.param] == (*var).into()
                    && (length.is_some() || is_within_bounds(program, room)) =>
            {
                let Op::Prim(Prim::Runtime(_, span)) = room.op else { continue };
                *room = Op::Prim(Prim::Runtime(Builtin::ArrayNew, span)).alone();
            }
            _ => {}
        }
    }
    let after = block.statements.split_off(consumer.at + 1);
    block.statements.pop();
    block.statements.drain(producer.at..producer.at + 2);
    block.statements.push_all(code.statements);
    block.statements.push_all(after);
}

/// Makes a merged loop return the consumer's result as an exit, as soon as its `step` does.
fn pass_on_exits(program: &mut Program, merged: FuncId, step: FuncId, outcome: Outcome) {
    let whole = program.functions[merged].result;
    program.functions[merged].result = outcome.of(&program.types, whole);
    program.rewrite_body(merged, |program, body| {
        body.each_block_mut(&mut |block| {
            let mut code = Builder::default();
            for statement in std::mem::take(&mut block.statements) {
                match statement {
                    Statement::Let(state, call) if call.op == Op::Call(step) => {
                        let given = code.call(program, step, &call.args);
                        let (next, _) =
                            outcome.open(program, &mut code, given, Atom::Unit, |program, it| {
                                outcome.leave(program, whole, it)
                            });
                        code.alias(program, state, next);
                    }
                    other => code.push(other),
                }
            }
            if let End::Return(value) = &mut block.end {
                *value = outcome.succeed(program, &mut code, *value, Atom::Unit);
            }
            block.statements = code.statements;
        });
    });
}

/// Makes the producer count its items. Gives the variable of the array, which now holds the count.
pub(super) fn counting(program: &mut Program, block: &mut Block, producer: Producer) -> Var {
    let merged =
        feeding(program, &producer, Ty::INT, &[], &|_, count, _| ADD.of([count, Atom::Int(1)]));
    let [made, unpacked] = calling(program, block, &producer, merged, Atom::Int(0), &[]);
    (block.statements[producer.at], block.statements[producer.at + 1]) = (made, unpacked);
    producer.array
}

pub(super) fn use_count(body: &mut Block, count: Var) {
    body.each_expr_mut(|expr, _| {
        if expr.is_builtin(Builtin::ArrayLen) && expr.args == [count.into()] {
            *expr = ADD.of([count.into(), Atom::Int(0)]);
        }
    });
}

/// The producer's two statements, for the merged loop. The variable of the array gets the last state.
fn calling(
    program: &mut Program,
    block: &Block,
    producer: &Producer,
    merged: FuncId,
    state: Atom,
    fixed: &[Atom],
) -> [Statement; 2] {
    let mut args = [&producer.args, fixed].concat();
    args[producer.param] = state;
    program.vars[producer.array].ty = program.type_of(state);
    let whole = program.temporary(program.functions[merged].result);
    let parts = block.statements[producer.at + 1].bound().to_vec();
    [Statement::Let(whole, Op::Call(merged).of(args)), Statement::Unpack(parts, whole.into())]
}

/// A copy of the producer that has a `state` in place of its array, and takes `fixed` too. `push`
/// makes the next state, of those parameters, the state and the item.
fn feeding(
    program: &mut Program,
    producer: &Producer,
    state: Ty,
    fixed: &[Ty],
    push: &dyn Fn(&[Atom], Atom, Atom) -> Expr,
) -> FuncId {
    let Function { name, provenance, params, result, .. } =
        program.functions[producer.function].clone();
    let mut results = program.types.unpacked(result);
    results[producer.place] = state;
    let (params, result) = (program.all_like(&params), program.types.tuple(&results));
    let mut body = program.instantiate(producer.function, &atoms(&params));
    let loops::Filled { versions, results, .. } =
        loops::filled(&body, producer.function, params[producer.param], producer.param)
            .expect("it is a copy of such a loop");
    versions.iter().each(|&var| program.vars[var].ty = state);
    results.iter().each(|&var| program.vars[var].ty = result);
    let fixed = program.temporaries(fixed);
    let (params, provenance) = ([params, fixed.clone()].concat(), provenance.then(Step::Chained));
    let (merged, fixed) =
        (program.reserve_function(&name, provenance, params, result), atoms(&fixed));
    body.each_expr_mut(|expr, bound| match bound {
        Some(var) if versions.contains(&var) => *expr = push(&fixed, expr.args[0], expr.args[1]),
        None => *expr = Op::Call(merged).of(expr.args.iter().chain(&fixed)),
        Some(_) => {}
    });
    program.functions[merged].body = body;
    merged
}

/// A consumer, taken apart. Its *state* is the tuple of the parameters that vary.
struct Parts {
    /// The places of the parameters, but for the array and its length.
    fixed: Vec<usize>,
    varying: Vec<usize>,
    /// `(fixed.., state, item) -> state`, or if the consumer leaves, a `Result` of that and its result.
    step: FuncId,
    /// `(fixed.., state) -> result`
    finish: FuncId,
}

impl Parts {
    fn of(program: &mut Program, consumer: &Consumer) -> Parts {
        let id = consumer.function;
        let scan = loops::counted(program, id).expect("it scans");
        let (Bound::Number(bound) | Bound::LengthOf(bound), varies) = (scan.bound, scan.varies);
        let kept = (0..varies.len()).filter(|&place| place != bound && place != consumer.param);
        let fixed = kept.clone().filter(|&place| !varies[place]).collect_vec();
        let varying = kept.filter(|&place| varies[place]).collect_vec();
        let Function { name, provenance, params, result, .. } = program.functions[id].clone();
        let state = program.types_of(&varying.iter().map(|&place| params[place]).collect_vec());
        let state = program.types.tuple(&state);
        let item = program.types.get(program.vars[params[consumer.param]].ty).parts()[0];

        // A copy of the loop's two branches, and the parameters and the code that go before either.
        let open = |program: &mut Program| {
            let (all, state) = (program.all_like(&params), program.named("state", state));
            let End::Switch(_, mut arms, Some(exit)) = program.instantiate(id, &atoms(&all)).end
            else {
                unreachable!("it is a counted loop")
            };
            let at = |places: &[usize]| places.iter().map(|&place| all[place]).collect_vec();
            let code = Builder { statements: vec![Statement::Unpack(at(&varying), state.into())] };
            (
                [at(&fixed), vec![state]].concat(),
                code,
                all[consumer.param],
                arms.remove(0).body,
                *exit,
            )
        };

        let (own, code, _, _, exit) = open(program);
        let finish = program.add_function(&name, provenance.clone(), own, result, code.then(exit));

        let (mut own, code, array, mut turn, _) = open(program);
        let item = program.named("item", item);
        own.push(item);
        let outcome = Outcome { state: None, exit: consumer.leaves.then_some(result) };
        turn.each_block_mut(&mut |block| {
            for statement in &mut block.statements {
                if let Statement::Let(var, read) = statement
                    && read.args.first() == Some(&array.into())
                {
                    *statement = program.alias(*var, item.into());
                }
            }
            let mut code = Builder { statements: std::mem::take(&mut block.statements) };
            *block = match std::mem::take(&mut block.end) {
                End::Tail(Expr { op, args }) if op == Op::Call(id) => {
                    let next =
                        code.bind(program, state, Op::Tuple.of(varying.iter().map(|&at| args[at])));
                    let given = outcome.succeed(program, &mut code, next, Atom::Unit);
                    code.end(End::Return(given))
                }
                End::Tail(call) => {
                    let value = code.bind(program, result, call);
                    code.then(outcome.leave(program, state, value))
                }
                End::Return(value) => code.then(outcome.leave(program, state, value)),
                other => code.end(other),
            };
        });
        let given = outcome.of(&program.types, state);
        let step = program.add_function(&name, provenance, own, given, code.then(turn));
        Parts { fixed, varying, step, finish }
    }
}
