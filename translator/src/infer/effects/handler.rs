//! `handler`, `handle` and `lift`.
//!
//! The type `Handler[<L>, A, <r> B]` has the labels `L` that are handled, the *input* `A` that the body
//! gives, and the row `r` and *output* `B` of the clauses. For an operation that returns `R`, `resume`
//! is a `fn(R, state..) <r> B`. `handle` performs `r`, and checks its body in `<L | r>`.

use crate::lean::Consume;
use std::rc::Rc;

use super::perform::{Ambient, Cause, Limit};
use crate::index::{Map, Set};
use crate::infer::Checker;
use crate::infer::draft::Pattern;
use crate::infer::draft::{Clause, Expr, ExprKind, Function, Handler, NodeId};
use crate::infer::expressions::name::{Role, faulty};
use crate::infer::imperative::flow::Barrier;
use crate::infer::patterns::pattern::Bound;
use crate::infer::types::store::{CLOSED, ERROR, Head};
use crate::infer::types::want::Want;
use crate::source::Span;
use crate::syntax::{self, Name, Path};
use crate::typed::EffectId;

/// What all the clauses of one handler have in common.
struct Shared {
    state: Vec<NodeId>,
    state_names: Rc<[String]>,
    output: Want,
    ambient: Ambient,
}

impl Checker<'_> {
    /// The operation that a handler's clause or a request pattern names.
    pub fn algebraic(&mut self, path: &Path, arity: usize) -> Option<(EffectId, usize)> {
        let (effect, index) = self.operation_named(path, arity)?;
        if self.program.effects[effect].higher_order {
            self.report_handled_higher_order(path, effect);
            return None;
        }
        Some((effect, index))
    }

    /// A fresh label for each effect that has one of these operations.
    pub fn labels_of(
        &mut self,
        operations: &[Option<(EffectId, usize)>],
    ) -> Vec<(EffectId, NodeId)> {
        let mut seen = Set::default();
        let effects = operations.iter().flatten().map(|it| it.0).filter(|&it| seen.insert(it));
        effects.map(|effect| (effect, self.fresh_label(effect))).collect_vec()
    }

    pub fn handler(
        &mut self,
        handler: &syntax::Handler,
        want: Want,
        span: Span,
        at: Ambient,
    ) -> Expr {
        let (returns, clauses): (Vec<_>, Vec<_>) =
            handler.clauses.iter().partition(|it| it.is_return());
        let operations =
            clauses.iter().map(|it| self.algebraic(&it.operation, it.params.len())).collect_vec();
        let labels = self.labels_of(&operations);
        let effects = labels.iter().map(|it| it.0).collect_vec();
        self.check_clauses(&effects, &clauses, &operations, span);

        let is_faulty = operations.contains(&None);
        let handled = labels.iter().map(|it| it.1).collect_vec();
        let handled = self.store.row(&handled, if is_faulty { ERROR } else { CLOSED });
        let (row, output) = (self.store.fresh_row(), self.store.fresh());
        let input = if returns.is_empty() { output } else { self.store.fresh() };
        let ty = self.store.apply(Head::Handler, &[handled, input, row, output]);
        self.expect(ty, want, span);

        let mut bound = Bound::default();
        let mut params = Vec::new();
        for (name, initial) in &handler.params {
            let ty = self.store.fresh();
            let initial = self.expr(initial, Want::from(ty), at);
            let variable = self.bind(name, ty, &mut bound);
            self.locals[variable].role = Role::HandlerParameter;
            params.push((variable, initial));
        }
        let mark = self.scopes.mark();
        self.bring_all_into_scope(bound);
        let mut shared = Shared {
            state: params.iter().map(|it| self.program.variables[it.0].ty).collect_vec(),
            state_names: handler.params.iter().map(|it| it.0.text.clone()).collect(),
            output: Want::from(output),
            ambient: Ambient { row, limit: Limit::Wanted(span) },
        };
        // The `return` clause goes first, wherever it stands: it says most plainly what the answer is.
        let on_return = self.return_clause(&returns, input, &shared);
        if let Some(function) = &on_return {
            shared.output =
                shared.output.because(function.body.span, "the `return` clause has this type");
        }
        let labels: Map<_, _> = labels.into_iter().collect();
        let clause = |(clause, operation): (&&syntax::Clause, Option<(EffectId, usize)>)| {
            let operation = operation.map(|it| (it, labels[&it.0]));
            self.nested(|this| this.handler_clause(clause, operation, &shared))
        };
        let clauses = clauses.iter().zip(operations).filter_map(clause).collect_vec();
        self.scopes.restore(mark);
        let handled =
            effects.iter().map(|&effect| self.tree_label(effect, labels[&effect])).collect_vec();
        Expr {
            kind: ExprKind::Handler(Box::new(Handler { handled, params, on_return, clauses })),
            ty,
            span,
        }
    }

    fn return_clause(
        &mut self,
        clauses: &[&syntax::Clause],
        input: NodeId,
        shared: &Shared,
    ) -> Option<Function> {
        let (clause, others) = clauses.split_first()?;
        for other in others {
            self.report_second_clause(other, clause.operation.span);
        }
        let mut types = vec![input];
        if clause.params.len() != 1 {
            self.report_return_arity(clause);
            types = vec![ERROR; clause.params.len()];
        }
        let (params, body) = self.nested(|this| this.clause_body(clause, &types, shared));
        Some(Function { params, body })
    }

    fn clause_body(
        &mut self,
        clause: &syntax::Clause,
        types: &[NodeId],
        shared: &Shared,
    ) -> (Vec<Pattern>, Expr) {
        self.returning(Barrier::Clause, clause.operation.span, shared.output, |this| {
            let params = this.parameters_of(&clause.params, types);
            (params, this.block(&clause.body, shared.output, shared.ambient))
        })
    }

    fn handler_clause(
        &mut self,
        clause: &syntax::Clause,
        operation: Option<((EffectId, usize), NodeId)>,
        shared: &Shared,
    ) -> Option<Clause> {
        let arity = clause.params.len();
        let (types, result, generics) = match operation {
            Some((operation, label)) => {
                let (instance, generics) =
                    self.received(operation, label, &clause.operation, arity);
                (instance.function.params, instance.function.result, generics)
            }
            None => (vec![ERROR; arity], ERROR, Vec::new()),
        };
        let takes = [&[result], &shared.state[..]].concat();
        let ty = self.store.function(&takes, shared.ambient.row, shared.output.ty);
        let resume =
            self.new_variable(&Name { text: "resume".to_owned(), span: clause.operation.span }, ty);
        self.locals[resume].role = Role::Resume(shared.state_names.clone());
        self.bring_into_scope(resume, false);
        let (params, body) = self.clause_body(clause, &types, shared);
        let ((effect, index), label) = operation?;
        let label = self.tree_label(effect, label);
        Some(Clause {
            label,
            index,
            generics,
            params,
            resume: Some(resume),
            body,
            span: clause.span,
        })
    }

    /// There must be one clause for each operation of these effects.
    pub fn check_clauses(
        &mut self,
        effects: &[EffectId],
        clauses: &[&syntax::Clause],
        operations: &[Option<(EffectId, usize)>],
        span: Span,
    ) {
        let mut seen = Map::default();
        for (clause, operation) in clauses.iter().zip(operations) {
            if let Some(first) = operation.and_then(|it| seen.insert(it, clause.operation.span)) {
                self.report_second_clause(clause, first);
            }
        }
        if self.input.is_incomplete || operations.contains(&None) {
            return;
        }
        let of_effect = |&effect: &EffectId| {
            (0..self.program.effects[effect].operations.len()).map(move |index| (effect, index))
        };
        let missing =
            effects.iter().flat_map(of_effect).filter(|it| !seen.contains_key(it)).collect_vec();
        if !missing.is_empty() {
            self.report_missing_clauses(&missing, clauses.last().copied(), span);
        }
    }

    /// The parts of the handler or elaboration that `handle` or `elab` is given.
    pub fn parts_of(&mut self, value: &Expr, head: Head) -> Option<Vec<NodeId>> {
        if self.store.head(value.ty) == Some(head) {
            return Some(self.store.parts(value.ty).to_vec());
        }
        if self.store.flexible(value.ty).is_some() {
            self.report_unknown_handler_type(value, head);
            self.store.unify(ERROR, value.ty).ok();
        } else if !self.store.is_error(value.ty) {
            self.report_not_a_handler(value, head);
        }
        None
    }

    pub fn handle(
        &mut self,
        handler: &syntax::Expr,
        body: &syntax::Expr,
        span: Span,
        at: Ambient,
    ) -> Expr {
        let handler = self.infer(handler, at);
        let Some(&[handled, input, row, output]) =
            self.parts_of(&handler, Head::Handler).as_deref()
        else {
            self.infer(body, Ambient::FAULTY);
            return faulty(span);
        };
        let is_bounded = self.store.flexible(self.store.split_row(row).1).is_none();
        self.perform(row, Cause::Handler, handler.span, at);
        let (labels, tail) = self.store.split_row(handled);
        let row = self.store.row(&labels, if tail == CLOSED { row } else { ERROR });
        let limit = if is_bounded { Limit::Handler(handler.span) } else { at.limit };
        let want =
            Want::from(input).because(handler.span, "this handler takes a body of that type");
        let want = if self.store.flexible(input).is_some() { Want::from(input) } else { want };
        let body = self.watching(&labels, handler.span, |this| {
            this.behind(Barrier::Handle, handler.span, |this| {
                this.expr(body, want, Ambient { row, limit })
            })
        });
        Expr { kind: ExprKind::Handle(Box::new(handler), Box::new(body)), ty: output, span }
    }

    pub fn lift(
        &mut self,
        written: &syntax::Label,
        body: &syntax::Expr,
        want: Want,
        span: Span,
        at: Ambient,
    ) -> Expr {
        let Some((effect, label)) =
            self.written_label(written).and_then(|it| Some((self.store.effect(it)?, it)))
        else {
            return self.expr(body, want, Ambient::FAULTY);
        };
        if self.program.effects[effect].higher_order {
            self.report_higher_order_lift(written);
            return self.expr(body, want, Ambient::FAULTY);
        }
        let (faults, rest) = (self.faults, self.store.fresh_row());
        let row = self.store.row(&[label], rest);
        self.perform(row, Cause::Lift, written.span, at);
        self.performed.lifts.push((span, effect));
        let inner = Ambient { row: rest, limit: Limit::Lift };
        let body =
            self.expr(body, want, if self.faults == faults { inner } else { Ambient::FAULTY });
        Expr {
            ty: body.ty,
            kind: ExprKind::Lift(self.tree_label(effect, label), Box::new(body)),
            span,
        }
    }
}
