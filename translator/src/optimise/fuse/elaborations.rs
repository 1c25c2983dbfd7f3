//! What fusing an elaboration needs beyond [`direct`](super::direct) fusion.
//!
//! ```text
//! elaboration Twice! -> <> { twice!(x) { x + x } }
//! fn work() { twice!(twice!(1)) }
//!
//! =>  fn work_twice() { on_twice(fn() { on_twice(fn() { 1 }) }) }
//! ```
//!
//! An elaboration differs from a handler in two ways:
//!
//! - The arguments of a higher-order operation are *thunks*, closures without parameters, and they
//!   run under the elaboration. So each thunk is replaced by a closure of its copy.
//! - A clause runs where the operation is performed, under all the handlers there. So the
//!   elaboration is fused into the bodies and clauses of inner scopes, and need not wait for those
//!   to be fused.
//!
//! Elaborations come from Bach Poulsen and van der Rest, "Hefty Algebras" (2023).

use super::{Fused, Fuser};
use crate::index::Map;
use crate::ir::*;
use crate::lean::Consume;

impl Fuser<'_, '_> {
    /// Rewrites the operations and the inner scopes of `body`. Direct fusion then handles its
    /// calls, and whatever could not be rewritten.
    pub(super) fn pass_elaboration(&mut self, fused: &Fused, source: FuncId, body: &mut Block) {
        let mut thunks = Map::default();
        body.each_expr(|expr, bound| {
            thunks.extend(
                bound.filter(|_| matches!(expr.op, Op::Closure(_))).map(|var| (var, expr.clone())),
            )
        });
        let resume = self.local_resume(source);
        body.each_block_mut(&mut |block| {
            let mut code = Builder::default();
            for mut statement in std::mem::take(&mut block.statements) {
                if let Statement::Let(var, expr) = &mut statement {
                    let ty = self.program().vars[*var].ty;
                    self.pass_into(fused, &mut code, &thunks, resume, expr, ty);
                }
                code.push(statement);
            }
            if let End::Tail(expr) = &mut block.end {
                self.pass_into(
                    fused,
                    &mut code,
                    &thunks,
                    resume,
                    expr,
                    self.program().functions[source].result,
                );
            }
            block.statements = code.statements;
        });
    }

    fn pass_into(
        &mut self,
        fused: &Fused,
        code: &mut Builder,
        thunks: &Map<Var, Expr>,
        resume: Option<Var>,
        expr: &mut Expr,
        ty: Ty,
    ) {
        if !self.reaches_handler(fused, expr) {
            return;
        }
        let performs = self.effects.expr(self.program(), expr);
        let passed = match expr.op {
            Op::Perform(operation, _) => {
                self.call_clause(fused, code, thunks, operation, &expr.args)
            }
            Op::Under(Scope::Known(inner), body, span) => self
                .pass_inside(fused, inner, body, &expr.args)
                .map(|(inner, body, args)| Op::Under(Scope::Known(inner), body, span).of(args)),
            Op::Apply if resume.is_some_and(|resume| expr.applies(resume)) => Some(expr.clone()),
            _ => None,
        };
        // The analysis predates this rewrite, and would still find the effect in the new
        // expression. So that goes into a new function, which is recorded as free of the effect.
        let Some(passed) = passed else { return };
        let program = self.program_mut();
        let params =
            program.temporaries(&passed.args.iter().map(|&arg| program.type_of(arg)).collect_vec());
        let call = End::Tail(passed.op.of(&params));
        let provenance = program.part_of("a call in the scope", &program.handlers[fused.handler]);
        let function = program.add_function("elaborated", provenance, params, ty, call);
        self.effects.assume(
            function,
            performs.outside(self.program(), &self.program().handlers[fused.handler].labels),
        );
        *expr = Op::Call(function).of(passed.args);
    }

    /// The call of the clause for an operation, with the elaboration fused into its thunks.
    fn call_clause(
        &mut self,
        fused: &Fused,
        code: &mut Builder,
        thunks: &Map<Var, Expr>,
        operation: OpId,
        args: &[Atom],
    ) -> Option<Expr> {
        let clause = self.program().handlers[fused.handler]
            .clauses
            .iter()
            .find(|clause| clause.operation == operation)?
            .function;
        let made: Vec<_> = args.iter().map(|arg| thunks.get(&arg.var()?)).collect::<Option<_>>()?;
        let mut passed = Vec::new();
        for (&arg, thunk) in args.iter().zip(made) {
            let (function, captures) =
                self.under_elaboration(fused, thunk.op.function()?, &thunk.args)?;
            passed.push(if captures.len() == thunk.args.len() {
                arg
            } else {
                code.closure(self.program_mut(), function, &captures)
            });
        }
        Some(Op::Call(clause).of(fused.args(Atom::Unit, &passed)))
    }

    /// The function and its arguments, with the elaboration fused in if it is needed.
    fn under_elaboration(
        &mut self,
        fused: &Fused,
        function: FuncId,
        args: &[Atom],
    ) -> Option<(FuncId, Vec<Atom>)> {
        if !self.reaches_handler(fused, &Op::Call(function).alone()) {
            return Some((function, args.to_vec()));
        }
        self.may_copy(function, fused.handler)
            .then(|| (self.copy(function, fused.handler), fused.args(Atom::Unit, args)))
    }

    /// An inner scope with the elaboration fused into its body and clauses. That is right only if
    /// no continuation of the body can be resumed under another elaboration.
    fn pass_inside(
        &mut self,
        fused: &Fused,
        id: HandlerId,
        body: FuncId,
        args: &[Atom],
    ) -> Option<(HandlerId, FuncId, Vec<Atom>)> {
        let inner = self.program().handlers[id].clone();
        let is_local = |clause: &Clause| {
            clause.kind != ClauseKind::Control || self.local_resume(clause.function).is_some()
        };
        if !inner.clauses.iter().all(is_local)
            || inner.labels == self.program().handlers[fused.handler].labels
        {
            return None;
        }
        let (own, args) = self.program().split_scope(Scope::Known(id), args);
        let (body, args) = self.under_elaboration(fused, body, args)?;
        if inner.role != Role::Handler
            || !inner
                .functions()
                .any(|function| self.reaches_handler(fused, &Op::Call(function).alone()))
        {
            return Some((id, body, [own, &args].concat()));
        }
        let mut new = inner;
        for function in new
            .clauses
            .iter_mut()
            .map(|clause| &mut clause.function)
            .chain(&mut new.on_return)
            .chain(&mut new.on_exit)
        {
            *function = self
                .may_copy(*function, fused.handler)
                .then(|| self.copy(*function, fused.handler))?;
        }
        new.captures.splice(
            0..0,
            fused.args(Atom::Unit, &[]).into_iter().map(|atom| self.program().type_of(atom)),
        );
        let new = self.program_mut().handlers.push(new);
        Some((new, body, [fused.args(Atom::Unit, own), args].concat()))
    }

    /// The `resume` of a clause that takes control, if the clause only ever calls it itself.
    fn local_resume(&self, function: FuncId) -> Option<Var> {
        let program = self.program();
        let mut clauses = program
            .handlers
            .values()
            .filter(|handler| handler.role == Role::Handler)
            .flat_map(|handler| &handler.clauses);
        let clause = clauses
            .find(|clause| clause.function == function && clause.kind == ClauseKind::Control)?;
        program.only_calls_continuation(clause).then(|| program.continuation(clause))
    }
}
