//! Gives the general path what it needs to capture a continuation: the rest of each function after
//! each call that can be captured.
//!
//! ```text
//! fn add(n) { let x = ask(); x + n }
//!
//! =>  fn add(n) { let x = ask(); x + n }      with the frame add_rest(n) for x
//!     fn add_rest(n, x) { x + n }
//! ```
//!
//! A *frame* is such a rest, with the variables that are live across the call. The function keeps
//! its whole body, which runs as plain Rust until a call returns a suspension. Only then is the
//! frame allocated, and the rest runs when the continuation is resumed.
//!
//! This is how a continuation is built in Xie and Leijen, "Generalized Evidence Passing for Effect
//! Handlers" (2021): a suspension *bubbles* up to its handler, and each caller adds itself on the
//! way.

use super::{Control, Controls};
use crate::index::Set;
use crate::ir::*;
use crate::lean::PushAll;

/// A function with more frames than this does not keep its whole body, and runs as its pieces from
/// the start. That halves the code for rustc.
const MOST_FRAMES_COPIED: usize = 64;

/// Fills in `Function::frames`, for each function that can be captured and for its new pieces.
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

/// Makes a function's tail calls of itself go through a closure, and so through the runtime's
/// trampoline. Once it is in pieces its loop spans several Rust functions, and plain calls would
/// fill the stack.
fn loop_through_a_closure(program: &mut Program, id: FuncId) {
    program.rewrite_body(id, |program, body| {
        body.each_block_mut(&mut |block| {
            if let End::Tail(call) = &mut block.end
                && call.op == Op::Call(id)
            {
                let mut code = Builder::default();
                *call = Op::Apply.of([code.closure(program, id, &call.args)]);
                block.statements.push_all(code.statements);
            }
        });
    });
}
