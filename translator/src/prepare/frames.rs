//! Gives the general path what it needs to capture a continuation.

use super::{Control, Controls};
use crate::index::Set;
use crate::ir::*;

/// A function with more frames than this runs as its pieces from the start, to spare rustc.
const MOST_FRAMES_COPIED: usize = 64;

/// The runtime takes a handler's state for an in-place clause, and wants it back. Only a clause
/// without state or exits, and which is never captured, may give just its result.
pub fn complete_outcomes(program: &mut Program) {
    let controls = Controls::of(program);
    for id in program.handlers.ids() {
        let Handler { role, state, clauses, .. } = program.handlers[id].clone();
        for (place, clause) in clauses.into_iter().enumerate().filter(|_| role == Role::Handler) {
            let ClauseKind::InPlace(partial @ Outcome { state: None, exit }) = clause.kind else {
                continue;
            };
            if state == Ty::UNIT
                && exit.is_none()
                && controls.function(clause.function) != Control::Captures
            {
                continue;
            }
            let (complete, result) =
                (Outcome { state: Some(state), exit }, program.operations[clause.operation].result);
            let Function { name, provenance, params, .. } =
                program.functions[clause.function].clone();
            let mut code = Builder::default();
            let given = code.call(program, clause.function, &atoms(&params));
            let before = *program.handlers[id].split(&params).state;
            let (value, state) =
                partial.open(program, &mut code, given, before.into(), |program, exit| {
                    complete.leave(program, result, exit)
                });
            let outcome = complete.succeed(program, &mut code, value, state);
            let function = program.add_function(
                &name,
                provenance.then(Step::WithState),
                params,
                program.type_of(outcome),
                code.end(End::Return(outcome)),
            );
            program.handlers[id].clauses[place] =
                Clause { function, kind: ClauseKind::InPlace(complete), ..clause };
        }
    }
}

/// Cuts each function that can be captured into the pieces that run after a resumption. Unless they
/// are very many, it also keeps its whole body, which runs until something is captured.
pub fn add_frames(program: &mut Program) {
    let controls = Controls::of(program);
    for id in program.functions.ids().filter(|&id| controls.function(id) == Control::Captures) {
        let mut points = Set::default();
        program.functions[id].body.each_expr(|expr, bound| {
            points.extend(bound.filter(|_| controls.expr(program, expr) == Control::Captures));
        });
        let is_large = points.len() > MOST_FRAMES_COPIED;
        if is_large {
            loop_through_a_closure(program, id);
        }
        let split = split::split(program, id, &points);
        for piece in split.pieces {
            let Function { body, frames, .. } = &mut program.functions[piece];
            body.each_expr(|_, bound| {
                frames.extend(bound.and_then(|var| Some((var, split.frames.get(&var)?.clone()))))
            });
        }
        let function = &mut program.functions[id];
        if is_large {
            function.body = split.body;
        }
        function.frames = split.frames;
    }
}

/// Once a function is in pieces, its loop goes through them all, which only a trampoline can do.
fn loop_through_a_closure(program: &mut Program, id: FuncId) {
    program.rewrite_body(id, |program, body| {
        body.each_block_mut(&mut |block| {
            if let End::Tail(call) = &mut block.end
                && call.op == Op::Call(id)
            {
                let mut code = Builder::default();
                *call = Op::Apply.of([code.closure(program, id, &call.args)]);
                block.statements.extend(code.statements);
            }
        });
    });
}
