//! Fusion in direct style, for clauses that run in place.
//!
//! The clause is called where the operation was. The handler's state is passed along as an argument
//! and a result, and a clause that does not resume becomes an early return.
//!
//! ```text
//! handler(n = 9) { tick() { if n == 0 { -1 } else { resume((), n - 1) } } }
//! fn work() { tick(); 7 }
//!
//! =>  fn work_count(n) { match on_tick(n) { Ok((_, n)) => Ok((7, n)), Err(exit) => Err(exit) } }
//! ```
//!
//! - An *exit* is a value that stands for a branch that does not resume: see `prepare::in_place`.
//! - The [`Outcome`] of a copy is the form of its result. It has the state only if the copy may
//!   change that, and is a `Result` only if the copy may exit.
//!
//! Since the state is a value, a continuation that is captured further out has its own copy of it.
//! A call that cannot be copied stays on the general path, with the handler installed around that
//! call alone. [`cps`](super::cps) shares the walk over blocks that is defined here.

use super::{Fused, Fuser};
use crate::ir::*;
use crate::lean::{Consume, PushAll};

const PARTLY: &str = "partly fused: some of its operations pass a scope on the general path, or code that is too large to copy";

/// Where an exit goes.
#[derive(Clone, Copy)]
pub(super) enum Exit {
    /// The current function is a copy with this outcome and type of value, and returns the exit to
    /// its caller.
    Caller(Outcome, Ty),
    /// The current function computes the value of the whole scope, and so tail-calls the handler's
    /// `on_exit`.
    Handler,
}

/// The function whose copy is being written.
pub(super) struct Copying<'a> {
    pub(super) fused: &'a Fused,
    pub(super) source: FuncId,
    /// Whether the state can change, so that each join point needs a variable for it.
    pub(super) threads_state: bool,
    pub(super) exit: Exit,
    /// In continuation passing, the frames that wait for the function's value.
    pub(super) frames: Option<Atom>,
}

impl Fuser<'_, '_> {
    pub(super) fn direct_body(
        &mut self,
        fused: &Fused,
        source: FuncId,
        state: Atom,
        outcome: Outcome,
    ) -> Block {
        let Function { mut body, result, .. } = self.program().functions[source].clone();
        if self.program().handlers[fused.handler].role == Role::Elaboration {
            self.pass_elaboration(fused, source, &mut body);
        }
        let copying = Copying {
            fused,
            source,
            threads_state: outcome.state.is_some(),
            exit: Exit::Caller(outcome, result),
            frames: None,
        };
        self.block(&copying, body, state)
    }

    /// Copies a block, at whose start the handler has this state.
    pub(super) fn block(
        &mut self,
        copying: &Copying<'_>,
        mut block: Block,
        mut state: Atom,
    ) -> Block {
        let suspension = copying.frames.and_then(|_| self.take_suspension(copying, &mut block));
        let mut code = Builder::default();
        for statement in block.statements {
            match statement {
                Statement::Let(var, expr) if self.reaches_handler(copying.fused, &expr) => {
                    let value = self.fuse_expr(
                        copying.fused,
                        &mut code,
                        &mut state,
                        expr,
                        self.program().vars[var].ty,
                        copying.exit,
                    );
                    code.alias(self.program_mut(), var, value);
                }
                Statement::Join(join, mut vars, inside) => {
                    let inside = self.block(copying, inside, state);
                    if copying.threads_state {
                        let ty = self.program().type_of(state);
                        let joined = self.program_mut().named("state", ty);
                        vars.push(joined);
                        state = joined.into();
                    }
                    code.push(Statement::Join(join, vars, inside));
                }
                other => code.push(other),
            }
        }
        if let Some(suspension) = suspension {
            return self.suspend(copying, code, state, suspension);
        }
        let value = match block.end {
            End::Return(value) => value,
            End::Tail(call) => {
                let ty = self.program().functions[copying.source].result;
                let (call, outcome) = self.fuse_call(copying.fused, state, call, ty);
                if matches!(copying.exit, Exit::Caller(own, _) if own == outcome) {
                    return code.end(End::Tail(call));
                }
                // The outcomes differ, so this cannot stay a tail call. That costs one frame and
                // not one for each turn of a loop: the callee performs less than this function,
                // and therefore cannot call it again.
                self.open_outcome(
                    copying.fused,
                    &mut code,
                    &mut state,
                    (call, outcome),
                    ty,
                    copying.exit,
                )
            }
            End::Jump(join, mut values) => {
                values.push_all(copying.threads_state.then_some(state));
                return code.end(End::Jump(join, values));
            }
            mut other @ (End::Switch(..) | End::Fail(..) | End::Unreachable) => {
                other
                    .blocks_mut()
                    .each(|arm| *arm = self.block(copying, std::mem::take(arm), state));
                return code.end(other);
            }
        };
        let end = match (copying.exit, copying.frames) {
            (Exit::Caller(outcome, _), _) => {
                End::Return(outcome.succeed(self.program_mut(), &mut code, value, state))
            }
            (Exit::Handler, frames) => self.continue_with(
                copying.fused,
                state,
                frames.expect("it passes continuations"),
                value,
            ),
        };
        code.end(end)
    }

    /// Whether `expr` may perform an operation of the handler.
    pub(super) fn reaches_handler(&self, fused: &Fused, expr: &Expr) -> bool {
        expr.op.is_call()
            && !self.clauses(fused.handler, &self.effects.expr(self.program(), expr)).is_empty()
    }

    /// Writes an expression that needs no continuation, updates `state`, and returns the value.
    pub(super) fn fuse_expr(
        &mut self,
        fused: &Fused,
        code: &mut Builder,
        state: &mut Atom,
        expr: Expr,
        ty: Ty,
        exit: Exit,
    ) -> Atom {
        let call = self.fuse_call(fused, *state, expr, ty);
        self.open_outcome(fused, code, state, call, ty, exit)
    }

    /// Writes the call and takes its outcome apart: updates `state`, passes on an exit, and returns
    /// the value.
    fn open_outcome(
        &mut self,
        fused: &Fused,
        code: &mut Builder,
        state: &mut Atom,
        (call, outcome): (Expr, Outcome),
        ty: Ty,
        exit: Exit,
    ) -> Atom {
        let program = self.program_mut();
        let given = code.bind(program, outcome.of(&program.types, ty), call);
        let value;
        (value, *state) = outcome.open(program, code, given, *state, |program, taken| match exit {
            Exit::Caller(own, result) => own.leave(program, result, taken),
            Exit::Handler => {
                let on_exit =
                    program.handlers[fused.handler].on_exit.expect("the handler has exits");
                End::Tail(Op::Call(on_exit).of(fused.captures.iter().chain([&taken]))).into()
            }
        });
        value
    }

    /// The call that does what `expr` does under the handler, and how it gives its value.
    fn fuse_call(&mut self, fused: &Fused, state: Atom, expr: Expr, ty: Ty) -> (Expr, Outcome) {
        if !self.reaches_handler(fused, &expr) {
            return (expr, Outcome::default());
        }
        let (id, performs) = (fused.handler, self.effects.expr(self.program(), &expr));
        let outcome = self.outcome(id, &performs);
        let (program, handler) = (self.program(), &self.program().handlers[id]);
        let is_own =
            |operation: OpId| handler.labels.contains(&program.operations[operation].label);
        let call = match expr.op {
            Op::Under(Scope::Lift(label), body, _)
                if self.is_cancelled_by_lift(id, label, body) =>
            {
                self.optimiser.count("cancel a lift");
                return (Op::Call(body).of(expr.args), Outcome::default());
            }
            Op::Perform(operation, _) if is_own(operation) && handler.role == Role::Handler => {
                Op::Call(handler.clause(operation).function).of(fused.args(state, &expr.args))
            }
            Op::Under(Scope::Lift(label), body, span)
                if self.passes_lift(id, label, body) && self.may_copy(body, id) =>
            {
                Op::Under(Scope::Lift(label), self.copy(body, id), span)
                    .of(fused.args(state, &expr.args))
            }
            Op::Call(callee) if self.may_copy(callee, id) => {
                Op::Call(self.copy(callee, id)).of(fused.args(state, &expr.args))
            }
            Op::Tuple
            | Op::Construct(_)
            | Op::Prepend(_)
            | Op::Closure(_)
            | Op::Pack(_)
            | Op::Handler(_)
            | Op::Prim(_)
            | Op::Global(_) => unreachable!("only a call performs operations"),
            Op::Call(_) | Op::Apply | Op::Perform(..) | Op::Under(..) => self.reinstall(
                fused,
                state,
                expr,
                ty,
                outcome.expect("the plan has ruled out control here"),
            ),
        };
        (call, outcome.expect("it needs no continuation"))
    }

    /// Whether all that `body` could ask of this handler is lifted past it. The handler and the
    /// `lift` then cancel out, and the body runs with neither.
    pub(super) fn is_cancelled_by_lift(
        &self,
        handler: HandlerId,
        lifted: LabelId,
        body: FuncId,
    ) -> bool {
        let program = self.program();
        let mut own = self.effects.function(body).among(program, &program.handlers[handler].labels);
        program.handlers[handler].labels.contains(&lifted)
            && own.all(|performed| program.operations[performed.operation].label == lifted)
    }

    /// Whether the clauses may run inside a lift of another effect.
    fn passes_lift(&self, id: HandlerId, lifted: LabelId, body: FuncId) -> bool {
        let (program, handler) = (self.program(), &self.program().handlers[id]);
        let is_unaffected = |clause: &Clause| {
            self.effects.function(clause.function).among(program, &[lifted]).next().is_none()
        };
        !handler.labels.contains(&lifted)
            && (handler.role == Role::Elaboration
                || self.clauses(id, self.effects.function(body)).iter().all(is_unaffected))
    }

    /// Falls back on the general path for one expression. Installs a variant of the handler around
    /// it, whose answer is the outcome that a copy would have returned.
    fn reinstall(
        &mut self,
        fused: &Fused,
        state: Atom,
        expr: Expr,
        ty: Ty,
        outcome: Outcome,
    ) -> Expr {
        self.optimiser.count("fall back on the general path");
        let old = self.program().handlers[fused.handler].clone();
        let output = outcome.of(&self.program().types, ty);
        let mut new = Handler { fusion: Fusion::Refused(PARTLY), ..old.clone() };
        if old.role == Role::Handler {
            let (_, last_state, params) = self.handler_params(fused.handler);
            let (program, mut code) = (self.program_mut(), Builder::default());
            let value = program.temporary(ty);
            let given = outcome.succeed(program, &mut code, value.into(), last_state);
            let on_return = program.add_function(
                &format!("{}_return", old.name),
                program.part_of("the end of an unfused part", &old),
                [&params[..], &[value]].concat(),
                output,
                code.end(End::Return(given)),
            );
            let on_exit = old.on_exit.map(|on_exit| {
                let exit = program.named("exit", program.exit_type(on_exit));
                let body = if outcome.exit.is_some() {
                    outcome.leave(program, ty, exit.into())
                } else {
                    Block::default()
                };
                program.add_function(
                    &format!("{}_exit", old.name),
                    program.part_of("the exits from an unfused part", &old),
                    [old.split(&params).captures, &[exit]].concat(),
                    output,
                    body,
                )
            });
            new = Handler { input: ty, output, on_return: Some(on_return), on_exit, ..new };
            for clause in new.clauses.iter_mut().filter(|clause| clause.kind == ClauseKind::Control)
            {
                clause.function = unreached_clause(program, clause, &old);
                clause.kind = ClauseKind::InPlace(Outcome::default());
            }
        }
        let performs = self.effects.expr(self.program(), &expr);
        let program = self.program_mut();
        let handler = program.handlers.push(new);
        let params =
            program.temporaries(&expr.args.iter().map(|&arg| program.type_of(arg)).collect_vec());
        let mut code = Builder::default();
        let mut args = atoms(&params);
        if matches!(expr.op, Op::Perform(operation, _) if program.is_higher_order(operation)) {
            args.iter_mut().each(|thunk| *thunk = remake_thunk(program, &mut code, *thunk, &old));
        }
        let call = code.end(End::Tail(expr.op.of(args)));
        let provenance = program.part_of("an unfused part of the scope", &old);
        let body =
            program.add_function(&format!("{}_scoped", old.name), provenance, params, ty, call);
        self.effects.assume(body, performs);
        self.effects.assume_handler(self.optimiser.program, handler);
        Op::Under(Scope::Known(handler), body, self.spans[&fused.handler])
            .of(fused.args(state, &expr.args))
    }
}

/// Wraps a thunk in a new closure. Other passes rely on each argument of a higher-order operation
/// being a plain closure, made in the function that performs the operation.
fn remake_thunk(program: &mut Program, code: &mut Builder, thunk: Atom, handler: &Handler) -> Atom {
    let (inner, result) = (
        program.temporary(program.type_of(thunk)),
        program.types.signature(program.type_of(thunk)).1,
    );
    let provenance = program.part_of("an argument by name in an unfused part", handler);
    let function = program.add_function(
        "argument",
        provenance,
        vec![inner],
        result,
        End::Tail(Op::Apply.of([inner])),
    );
    code.closure(program, function, &[thunk])
}

/// Stands in for a clause that takes control, around code that never performs its operation.
fn unreached_clause(program: &mut Program, clause: &Clause, handler: &Handler) -> FuncId {
    let Operation { params, result, .. } = &program.operations[clause.operation];
    let (params, result) = ([&handler.captures[..], &[handler.state], params].concat(), *result);
    let params = program.temporaries(&params);
    program.reserve_function(
        "unreached",
        program.part_of("a clause that is never reached", handler),
        params,
        result,
    )
}
