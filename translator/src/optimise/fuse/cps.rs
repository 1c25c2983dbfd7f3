//! Fusion in continuation-passing style, for clauses that take control. The continuations are
//! defunctionalised: they are data, not closures.
//!
//! ```text
//! handler { toss() { resume(true) + resume(false) } }
//! fn flip() { if toss() { 1 } else { 0 } }
//! fn double() { 2 * flip() }
//!
//! =>  type Frames { Done, AfterFlip(Frames) }
//!     fn double_coin(frames) { flip_coin(AfterFlip(frames)) }
//!     fn flip_coin(frames) { continue_coin(frames, 1) + continue_coin(frames, 0) }
//!     fn continue_coin(frames, value) {
//!         match frames { Done => value, AfterFlip(outer) => continue_coin(outer, 2 * value) }
//!     }
//! ```
//!
//! - A *suspension* is a call that may reach a clause that takes control. `ir::split` cuts a
//!   function after each of them, and the code that follows becomes a function of its own, the
//!   *rest*.
//! - A *frame* is a constructor that stands for a rest. It holds the variables that the rest needs,
//!   and the frames outside it. `Done` stands for the handler's `return` clause.
//! - For each type of value there is one type of frames that wait for such a value, and one
//!   function, `continue_with`, that gives it to them.
//!
//! A frame is allocated only if its type is recursive. No closure is left, so a handler further out
//! can be fused into the result like any other code.
//!
//! This is the transformation to CPS followed by defunctionalisation of Reynolds, "Definitional
//! Interpreters for Higher-Order Programming Languages" (1972).

use super::direct::{Copying, Exit};
use super::{Fused, Fuser};
use crate::index::{Map, Set};
use crate::ir::*;
use crate::lean::Consume;

/// The index of `Done`, among the frames that wait for the handler's input type.
pub(super) const DONE: usize = 0;

#[derive(Default)]
pub(super) struct Continuations {
    frames: Map<(HandlerId, Ty), Frames>,
    /// The functions that `ir::split` has made. They must not be cut again.
    pieces: Set<FuncId>,
    /// The index of the frame for each rest.
    constructors: Map<(HandlerId, FuncId), usize>,
    /// For a port that is being fused: the tag of its continuations of each type.
    pub(super) port_tags: Map<(HandlerId, Ty), u32>,
    pub(super) pending: Map<HandlerId, super::ports::Pending>,
}

/// The frames of one handler that wait for one type of value.
struct Frames {
    ty: Ty,
    /// `(captures.., state, frames, value) -> output`.
    continue_with: FuncId,
    /// The parameters of `continue_with`: the handler's captures and state, the frames, the value.
    handler_params: Vec<Var>,
    frames_param: Var,
    value_param: Var,
    /// The body of `continue_with` is a switch with these arms.
    arms: Vec<Arm>,
}

/// The last step of a block, which needs the continuation.
pub(super) struct Suspension {
    call: Expr,
    /// The rest of the function and what it needs, unless the call is a tail call.
    rest: Option<(FuncId, Vec<Atom>)>,
}

impl Fuser<'_, '_> {
    fn frames(&mut self, handler: HandlerId, value: Ty) -> &mut Frames {
        if !self.continuations.frames.contains_key(&(handler, value)) {
            let (fused, state, handler_params) = self.handler_params(handler);
            let program = self.program_mut();
            let Handler { name, input, output, on_return, .. } = program.handlers[handler].clone();
            let ty = program.types.declare(&format!("{name}_frames"), Purpose::Frames);
            let (value_param, frames_param) =
                (program.named("value", value), program.named("frames", ty));
            let mut arms = Vec::new();
            if let Some(on_return) = on_return.filter(|_| value == input) {
                let body =
                    End::Tail(Op::Call(on_return).of(fused.args(state, &[value_param.into()])))
                        .into();
                arms.push(Arm {
                    test: Test::Constructor(program.types.add_constructor(ty, "Done", Vec::new())),
                    fields: Vec::new(),
                    body,
                });
            }
            let provenance =
                program.part_of("the continuations", &program.handlers[handler]).at_types(&[value]);
            let params = [&handler_params[..], &[frames_param, value_param]].concat();
            let continue_with =
                program.reserve_function(&format!("continue_{name}"), provenance, params, output);
            let frames =
                Frames { ty, continue_with, handler_params, frames_param, value_param, arms };
            self.continuations.frames.insert((handler, value), frames);
        }
        self.continuations.frames.get_mut(&(handler, value)).expect("they were just made")
    }

    pub(super) fn frames_type(&mut self, handler: HandlerId, value: Ty) -> Ty {
        self.frames(handler, value).ty
    }

    /// The `continue_with` for this type of value.
    pub(super) fn continuing(&mut self, handler: HandlerId, value: Ty) -> FuncId {
        self.frames(handler, value).continue_with
    }

    pub(super) fn done(&mut self, code: &mut Builder, handler: HandlerId) -> Atom {
        let ty = self.frames_type(handler, self.program().handlers[handler].input);
        code.bind(self.program_mut(), ty, Op::Construct(DONE).alone())
    }

    pub(super) fn continue_with(
        &mut self,
        fused: &Fused,
        state: Atom,
        frames: Atom,
        value: Atom,
    ) -> End {
        let function = self.continuing(fused.handler, self.program().type_of(value));
        End::Tail(Op::Call(function).of(fused.args(state, &[frames, value])))
    }

    /// Writes the body of each `continue_with`, now that all the frames are known.
    pub(super) fn finish_continuations(&mut self) {
        for (_, Frames { continue_with, frames_param, arms, .. }) in
            std::mem::take(&mut self.continuations.frames)
        {
            self.program_mut().functions[continue_with].body =
                End::Switch(frames_param.into(), arms, None).into();
        }
    }

    fn suspends(&self, handler: HandlerId, expr: &Expr) -> bool {
        let is_cancelled = matches!(expr.op, Op::Under(Scope::Lift(label), body, _) if self.is_cancelled_by_lift(handler, label, body));
        expr.op.is_call()
            && !is_cancelled
            && self.outcome(handler, &self.effects.expr(self.program(), expr)).is_none()
    }

    pub(super) fn cps_body(
        &mut self,
        fused: &Fused,
        source: FuncId,
        state: Atom,
        frames: Atom,
    ) -> Block {
        let Handler { role, state: state_type, .. } = self.program().handlers[fused.handler];
        if role == (Role::Port { replay: source }) {
            let [stopped] = self.program().functions[source].params[..] else {
                unreachable!("`replay` takes the port's output")
            };
            return self.replay_in_place(fused.handler, stopped.into(), frames);
        }
        let mut body = self.program().functions[source].body.clone();
        if !self.continuations.pieces.contains(&source) {
            let mut points = Set::default();
            body.each_expr(|expr, bound| {
                points.extend(bound.filter(|_| self.suspends(fused.handler, expr)))
            });
            let split = split::split(self.program_mut(), source, &points);
            split
                .pieces
                .iter()
                .each(|&piece| self.effects.assume(piece, self.effects.function(source).clone()));
            self.continuations.pieces.extend(split.pieces);
            body = split.body;
        }
        let copying = Copying {
            fused,
            source,
            threads_state: state_type != Ty::UNIT,
            exit: Exit::Handler,
            frames: Some(frames),
        };
        self.block(&copying, body, state)
    }

    /// Cuts off the block's last step, if that suspends.
    pub(super) fn take_suspension(
        &mut self,
        copying: &Copying<'_>,
        block: &mut Block,
    ) -> Option<Suspension> {
        let handler = copying.fused.handler;
        let End::Tail(last) = &block.end else { return None };
        let is_point = |last: &mut Statement| matches!(last, Statement::Let(_, expr) if self.suspends(handler, expr));
        match (block.statements.pop_if(is_point), last.op) {
            (Some(Statement::Let(_, call)), Op::Call(rest)) => Some(Suspension {
                call,
                rest: Some((rest, Frame::live_arguments(&last.args).to_vec())),
            }),
            _ => {
                self.suspends(handler, last).then(|| Suspension { call: last.clone(), rest: None })
            }
        }
    }

    /// Ends a block with its suspension: a tail call of a copy with one more frame, or of a clause
    /// with its `resume`.
    pub(super) fn suspend(
        &mut self,
        copying: &Copying<'_>,
        mut code: Builder,
        state: Atom,
        Suspension { call, rest }: Suspension,
    ) -> Block {
        let (fused, id) = (copying.fused, copying.fused.handler);
        let outer = copying.frames.expect("it passes continuations");
        let (function, last) = match call.op {
            Op::Call(callee) => {
                (self.copy(callee, id), self.push_frame(&mut code, id, rest, outer))
            }
            Op::Perform(operation, _) => {
                let (clause, result) = (
                    *self.program().handlers[id].clause(operation),
                    self.program().operations[operation].result,
                );
                let ty = self.program().continuation_type(&clause);
                let continuation = if let Some(&tag) = self.continuations.port_tags.get(&(id, ty)) {
                    let frames = self.push_frame(&mut code, id, rest, outer);
                    let captures = self.port_captures(&mut code, id, frames);
                    code.bind(self.program_mut(), ty, Op::Pack(tag).of(captures))
                } else {
                    self.resumption(&mut code, fused, rest, outer, result)
                };
                (clause.function, continuation)
            }
            _ => unreachable!("the plan has ruled out other ways to an operation"),
        };
        code.end(End::Tail(
            Op::Call(function).of(fused.args(state, &[&call.args[..], &[last]].concat())),
        ))
    }

    /// The frames for a call: `outer`, with a frame for the rest on top unless it is a tail call.
    fn push_frame(
        &mut self,
        code: &mut Builder,
        handler: HandlerId,
        rest: Option<(FuncId, Vec<Atom>)>,
        outer: Atom,
    ) -> Atom {
        let Some((rest, mut fields)) = rest else { return outer };
        fields.push(outer);
        let (value, copy) = (self.program().awaited_type(rest), self.copy(rest, handler));
        let Frames { ty, value_param, .. } = *self.frames(handler, value);
        if !self.continuations.constructors.contains_key(&(handler, rest)) {
            let handler_params = self.frames(handler, value).handler_params.clone();
            let program = self.program_mut();
            let (name, types) = (
                program.functions[rest].name.clone(),
                fields.iter().map(|&field| program.type_of(field)).collect_vec(),
            );
            let kept = program.temporaries(&types);
            let (outer, live) = kept.split_last().expect("a frame holds those outside it");
            let args = handler_params.iter().chain(live).chain([&value_param, outer]);
            let body = End::Tail(Op::Call(copy).of(args)).into();
            let constructor = program.types.add_constructor(ty, &name, types);
            self.frames(handler, value).arms.push(Arm {
                test: Test::Constructor(constructor),
                fields: kept,
                body,
            });
            self.continuations.constructors.insert((handler, rest), constructor);
        }
        let constructor = self.continuations.constructors[&(handler, rest)];
        code.bind(self.program_mut(), ty, Op::Construct(constructor).of(fields))
    }

    /// `resume`, as a closure that goes straight to the code after the operation.
    fn resumption(
        &mut self,
        code: &mut Builder,
        fused: &Fused,
        rest: Option<(FuncId, Vec<Atom>)>,
        outer: Atom,
        result: Ty,
    ) -> Atom {
        let (inner, state, handler_params) = self.handler_params(fused.handler);
        let (rest, live) = rest.map_or((None, Vec::new()), |(rest, live)| {
            (Some(self.copy(rest, fused.handler)), live)
        });
        let program = self.program_mut();
        let kept =
            program.temporaries(&live.iter().map(|&atom| program.type_of(atom)).collect_vec());
        let (frames, value) =
            (program.named("frames", program.type_of(outer)), program.named("value", result));
        let end = match rest {
            Some(rest) => End::Tail(
                Op::Call(rest)
                    .of(inner.args(state, &[atoms(&kept), atoms(&[value, frames])].concat())),
            ),
            None => self.continue_with(&inner, state, frames.into(), value.into()),
        };
        let program = self.program_mut();
        let handler = &program.handlers[fused.handler];
        // The closure captures all but the last two, which are the parameters of `resume`.
        let own = handler.split(&handler_params);
        let params = [own.captures, &kept, &[frames, value, *own.state]].concat();
        let provenance = match rest {
            Some(rest) => program.provenance(rest),
            None => program.part_of("the `resume`", handler).at_types(&[result]),
        };
        let function = program.add_function("resume", provenance, params, handler.output, end);
        code.closure(program, function, &[&fused.captures, &live, &[outer][..]].concat())
    }
}
