//! Follows the code under a handler through the scopes that leave its operations to it.

use crate::index::{Map, Set};
use crate::ir::effects::Effects;
use crate::ir::*;
use crate::lean::PushAll;

pub(super) struct Reach<'a> {
    pub(super) effects: &'a Effects,
    pub(super) handler: HandlerId,
    /// The effects that no scope on the way may handle or lift: its own, and those of its in-place clauses.
    needed: Vec<LabelId>,
}

/// Changes an expression of a copy, which has these captures. Returns whether it has.
pub(super) type Rewrite<'a> = &'a mut dyn FnMut(&mut Program, &mut Expr, &[Atom]) -> bool;

impl<'a> Reach<'a> {
    /// Gives `None` if a clause forwards to an outer handler: from inside, it would reach itself.
    pub(super) fn of(program: &Program, effects: &'a Effects, handler: HandlerId) -> Option<Self> {
        let (Handler { labels, clauses, .. }, mut needed) =
            (&program.handlers[handler], Vec::new());
        for clause in clauses.iter().filter(|it| it.kind != ClauseKind::Control) {
            let performed = effects.function(clause.function).iter();
            needed.push_all(performed.map(|it| program.operations[it.operation].label));
        }
        let forwards = labels.iter().any(|label| needed.contains(label));
        needed.extend(labels);
        (!forwards).then_some(Reach { effects, handler, needed })
    }

    /// The function that the expression runs, if its operations can only be for this handler.
    pub(super) fn inside(&self, program: &Program, expr: &Expr) -> Option<FuncId> {
        let is_transparent = |&id: &HandlerId| {
            let Handler { role, labels, clauses, .. } = &program.handlers[id];
            // A continuation that is passed on could be resumed under another handler.
            let stays = |clause: &Clause| {
                clause.kind != ClauseKind::Control
                    || *role == Role::Handler && program.only_calls_continuation(clause)
            };
            !labels.iter().any(|label| self.needed.contains(label)) && clauses.iter().all(stays)
        };
        let function = match expr.op {
            Op::Call(callee) => callee,
            Op::Under(Scope::Lift(label), body, _) if !self.needed.contains(&label) => body,
            Op::Under(Scope::Known(_) | Scope::Value, body, _) => {
                let handlers = self.effects.handlers_of(program, expr);
                (!handlers.is_empty() && handlers.iter().all(is_transparent)).then_some(body)?
            }
            _ => return None,
        };
        let labels = &program.handlers[self.handler].labels;
        self.effects.function(function).among(program, labels).next().map(|_| function)
    }

    /// The functions that `body` leads to, itself included. `enters` sees each of their expressions,
    /// and says whether to look inside.
    pub(super) fn functions(
        &self,
        program: &Program,
        body: FuncId,
        enters: &mut dyn FnMut(&Expr) -> bool,
    ) -> Set<FuncId> {
        let (mut seen, mut unseen) = (Set::default(), vec![body]);
        while let Some(id) = unseen.pop() {
            if seen.insert(id) {
                program.functions[id].body.each_expr(|expr, _| {
                    if enters(expr) {
                        unseen.push_all(self.inside(program, expr));
                    }
                });
            }
        }
        seen
    }

    /// Copies the functions, so that each takes `captures` first and passes them on to the others.
    pub(super) fn copy(
        &self,
        program: &mut Program,
        functions: &Set<FuncId>,
        captures: &[Ty],
        rewrite: Rewrite<'_>,
    ) -> Map<FuncId, FuncId> {
        let mut copies = Map::default();
        for &source in functions.iter() {
            let Function { name, params, result, provenance, .. } =
                program.functions[source].clone();
            let params = [program.temporaries(captures), program.all_like(&params)].concat();
            let provenance = provenance.then(program.handler_step(Step::Fused, self.handler));
            copies.insert(source, program.reserve_function(&name, provenance, params, result));
        }
        for (&source, &copy) in copies.iter() {
            let params = atoms(&program.functions[copy].params);
            let (captures, own) = params.split_at(captures.len());
            let mut body = program.instantiate(source, own);
            body.each_expr_mut(|expr, _| {
                if !rewrite(program, expr, captures)
                    && let Some(&copy) = self.inside(program, expr).and_then(|it| copies.get(&it))
                {
                    redirect(program, expr, copy, captures);
                }
            });
            program.functions[copy].body = body;
        }
        copies
    }
}

/// Makes a call or a scope run `function`, which takes the captures first.
pub(super) fn redirect(program: &Program, expr: &mut Expr, function: FuncId, captures: &[Atom]) {
    let at = if let Op::Under(scope, ..) = expr.op { program.scope_arity(scope) } else { 0 };
    expr.args = [&expr.args[..at], captures, &expr.args[at..]].concat();
    *expr.op.function_mut().expect("it runs a function") = function;
}

pub(super) fn size(program: &Program, functions: &Set<FuncId>) -> usize {
    functions.iter().map(|&id| program.functions[id].body.size()).sum()
}
