//! `elaboration`, the arguments of its clauses, and `elab`, explicit or implicit.
//!
//! ```text
//! elaboration Local![r] -> <Reader[r]> {
//!     local!(change, body) { handle[hReader(change(ask()))] body }
//! }
//! ```
//!
//! A clause takes the place of a call, so it runs among effects of the caller that it cannot know. It
//! is checked in the row `<Reader[r] | caller>`: its *target*, and a rigid variable for the rest. An
//! *argument* such as `body` runs wherever it is named, so the row there must still hold the target and
//! end in `caller`.
//!
//! An implicit `elab` infers the row of its body first. It then *plans*: it chooses the elaboration in
//! scope for each higher-order effect in that row, and for each in the targets of those.

use super::perform::{Ambient, Cause, Limit, WrittenRow};
use crate::index::Set;
use crate::infer::draft::{Clause, Expr, ExprKind, NodeId, PatternKind};
use crate::infer::expressions::name::{Role, faulty};
use crate::infer::imperative::flow::Barrier;
use crate::infer::patterns::pattern::Bound;
use crate::infer::types::store::{ERROR, Head, Node};
use crate::infer::types::unify::Fault;
use crate::infer::types::want::Want;
use crate::infer::{Checker, Choice};
use crate::lean::Consume;
use crate::resolve::{Definition, Namespace};
use crate::source::Span;
use crate::syntax;
use crate::typed::{EffectId, Param, VarId};

#[derive(Default)]
pub struct Elaborating {
    /// The clauses that are being checked, outermost first.
    clauses: Vec<OpenClause>,
    /// The rows in which arguments have been named.
    intercepted: Vec<(NodeId, Span)>,
}

struct OpenClause {
    target: NodeId,
    level: u32,
    /// Each argument that has been named, with the rest of the row there.
    named: Vec<(VarId, Span, NodeId)>,
}

/// The search for the elaborations of an implicit `elab`.
#[derive(Default)]
struct Plan {
    /// Outermost first: each comes after those that its target needs.
    chosen: Vec<VarId>,
    done: Set<EffectId>,
    path: Vec<EffectId>,
}

impl Checker<'_> {
    pub fn elaboration(&mut self, written: &syntax::Elaboration, want: Want, span: Span) -> Expr {
        let label = self.written_label(&written.effect);
        let target = self.closed_row(&written.target, "the target of an elaboration");
        let effect = label.and_then(|label| self.store.effect(label));
        let (Some(label), Some(effect)) =
            (label, effect.filter(|&it| self.can_elaborate(it, target, written)))
        else {
            self.expect(ERROR, want, span);
            // Which effect it is for is unknown, so no `elab` can be said to lack an elaboration.
            self.is_incomplete = true;
            return faulty(span);
        };
        let ty = self.store.apply(Head::Elaboration, &[label, target]);
        self.expect(ty, want, span);
        let clauses = written.clauses.iter().collect_vec();
        let operations = clauses.iter().map(|clause| self.elaborated(clause, effect)).collect_vec();
        self.check_clauses(&[effect], &clauses, &operations, span);
        let place = written.target.span;
        let limit = Limit::Target(WrittenRow { row: target, span: place, place }, effect);
        let target = Ambient { row: target, limit };
        let clause = |(clause, operation): (&syntax::Clause, Option<_>)| {
            self.nested(|this| Some(this.elaboration_clause(clause, operation?, label, target)))
        };
        let clauses = clauses.into_iter().zip(operations).filter_map(clause).collect_vec();
        Expr { kind: ExprKind::Elaboration(self.tree_label(effect, label), clauses), ty, span }
    }

    fn can_elaborate(
        &mut self,
        effect: EffectId,
        target: NodeId,
        written: &syntax::Elaboration,
    ) -> bool {
        let labels = self.store.split_row(target).0;
        if !self.program.effects[effect].higher_order {
            self.report_elaborated_algebraic(written);
        } else if labels.iter().any(|&label| self.store.effect(label) == Some(effect)) {
            self.report_elaborated_into_itself(written);
        } else {
            return true;
        }
        false
    }

    /// The operation that a clause of an elaboration of `effect` names.
    fn elaborated(
        &mut self,
        clause: &syntax::Clause,
        effect: EffectId,
    ) -> Option<(EffectId, usize)> {
        let path = &clause.operation;
        let owner = &self.program.effects[effect];
        let own = match self.scopes.peek(Namespace::Operation, path) {
            Some(Definition::Operation(found, index)) if found == effect => Some(index),
            _ => owner.operations.iter().position(|it| it.name.text == path.name.text),
        };

        // The effect has been named, so its operations need no path.
        if let Some(index) = own.filter(|_| path.modules.is_empty()) {
            self.scopes.refer(
                path.span,
                Namespace::Operation,
                Some(Definition::Operation(effect, index)),
            );
            return Some((effect, index));
        }
        if !clause.is_return() {
            let operation = self.operation_named(path, clause.params.len())?;
            if operation.0 == effect {
                return Some(operation);
            }
        }
        self.report_foreign_clause(clause, effect);
        None
    }

    /// Checks a clause in `<target | r>`, where the rigid `r` is the caller's other effects.
    fn elaboration_clause(
        &mut self,
        clause: &syntax::Clause,
        operation @ (effect, index): (EffectId, usize),
        label: NodeId,
        target: Ambient,
    ) -> Clause {
        let (instance, generics) =
            self.received(operation, label, &clause.operation, clause.params.len());
        let callers = self.program.params.push(Param::inferred("caller".to_owned(), true));
        self.rigid_owners.insert(callers, clause.operation.name.clone());
        let callers = self.store.rigid(callers);
        let (labels, tail) = self.store.split_row(target.row);
        let row = self.store.row(&labels, if tail == ERROR { ERROR } else { callers });

        let depth = self.elaborating.clauses.len();
        let mut bound = Bound::default();
        let params = self.patterns(&clause.params, &instance.function.params, &mut bound);
        for (param, &row) in params.iter().zip(&instance.rows) {
            match param.kind {
                PatternKind::Bind(it) if !self.mutables.contains_key(&it) => {
                    self.locals[it].role = Role::Argument(depth, self.store.split_row(row).0.into())
                }
                PatternKind::Wildcard => {}
                _ => self.report_argument_pattern(param.span),
            }
        }
        self.bring_all_into_scope(bound);
        self.elaborating.clauses.push(OpenClause {
            target: target.row,
            level: self.store.level,
            named: Vec::new(),
        });
        let want = Want::from(instance.function.result)
            .because(clause.operation.span, "this operation gives that type");
        let ((), body) = self.returning(Barrier::Clause, clause.operation.span, want, |this| {
            ((), this.block(&clause.body, want, Ambient { row, ..target }))
        });
        for (argument, span, rest) in
            self.elaborating.clauses.pop().map(|it| it.named).unwrap_or_default()
        {
            if self.store.unify(callers, self.store.split_row(rest).1).is_err() {
                self.report_escape(argument, span);
            }
        }
        Clause {
            label: self.tree_label(effect, label),
            index,
            generics,
            params,
            resume: None,
            body,
            span: clause.span,
        }
    }

    /// An argument needs the labels on its parameter and those of the target. The rest of the row
    /// belongs to the clause, so that nothing inside generalises it, and must end as the clause's does.
    pub fn name_argument(
        &mut self,
        argument: VarId,
        depth: usize,
        own: &[NodeId],
        span: Span,
        at: Ambient,
    ) {
        let OpenClause { target, level, .. } = self.elaborating.clauses[depth];
        let faults = self.faults;
        let mut rest = at.row;
        let needed = own
            .iter()
            .map(|&it| (it, true))
            .chain(self.store.split_row(target).0.into_iter().map(|it| (it, false)));
        for (label, is_own) in needed {
            rest = self.take_label(label, is_own, argument, span, Ambient { row: rest, ..at });
        }
        self.performed.anything();
        let tail = self.store.split_row(rest).1;
        if let Node::Unknown(unknown) = &mut self.store.nodes[tail] {
            unknown.level = unknown.level.min(level);
        }
        if self.faults == faults {
            self.elaborating.clauses[depth].named.push((argument, span, rest));
            self.elaborating.intercepted.push((at.row, span));
        }
    }

    /// What is left of a row without `label`. Unless it must be the nearest, it may stand behind
    /// labels of its effect at other types, which the clause has added for itself.
    fn take_label(
        &mut self,
        label: NodeId,
        is_nearest: bool,
        argument: VarId,
        span: Span,
        at: Ambient,
    ) -> NodeId {
        let rest = self.store.fresh_row();
        let needed = self.store.row(&[label], rest);
        let (mut labels, tail) = self.store.split_row(at.row);
        let mut row = at.row;
        loop {
            let nearest =
                labels.iter().position(|&it| self.store.effect(it) == self.store.effect(label));
            match (self.store.unify(row, needed), nearest) {
                (Ok(()), _) => return rest,
                (Err(Fault::Instances(..)), Some(nearest)) if !is_nearest => {
                    labels.remove(nearest);
                    row = self.store.row(&labels, tail);
                }
                _ => break,
            }
        }
        self.perform(needed, Cause::Argument(argument), span, at);
        ERROR
    }

    /// Operations are told apart by their type arguments, so a default would decide what a clause intercepts.
    pub fn check_intercepted(&mut self) {
        for (row, span) in std::mem::take(&mut self.elaborating.intercepted) {
            let is_open = |&variable: &NodeId| {
                self.store.flexible(variable).is_some_and(|it| !it.is_row && !it.numeric)
            };
            let is_undetermined = |&label: &NodeId| {
                self.store.variables(label).is_ok_and(|all| all.iter().any(is_open))
            };
            if let (0, Some(label)) =
                (self.faults, self.store.split_row(row).0.into_iter().find(is_undetermined))
            {
                self.report_undetermined_label(label, span);
            }
        }
    }

    /// Requires an elaboration's target, and gives the row under it.
    fn enter_elab(&mut self, elaboration: &Expr, at: Ambient) -> Ambient {
        let Some(&[label, target]) = self.parts_of(elaboration, Head::Elaboration).as_deref()
        else {
            return Ambient::FAULTY;
        };
        self.perform(target, Cause::Elaboration(label), elaboration.span, at);
        Ambient { row: self.store.row(&[label], at.row), ..at }
    }

    pub fn explicit_elab(
        &mut self,
        elaboration: &syntax::Expr,
        body: &syntax::Expr,
        want: Want,
        span: Span,
        at: Ambient,
    ) -> Expr {
        let elaboration = self.infer(elaboration, at);
        let inner = self.enter_elab(&elaboration, at);
        let body = self.expr(body, want, inner);
        Expr { ty: body.ty, kind: ExprKind::Elab(Box::new(elaboration), Box::new(body)), span }
    }

    pub fn implicit_elab(
        &mut self,
        keyword: Span,
        body: &syntax::Expr,
        want: Want,
        at: Ambient,
    ) -> Expr {
        let (faults, own, span) = (self.faults, self.fresh_ambient(), keyword.to(body.span));
        let body_span = body.span;
        let body = self.in_own_row(own, at, None, |this| this.expr(body, want, own));
        let mut plan = Plan::default();
        if self.plan(own.row, &mut plan, keyword).is_none() {
            return body;
        }
        if plan.chosen.is_empty() && self.faults == faults && !self.is_incomplete {
            self.warn_of_nothing(keyword);
        }
        let elaborations =
            plan.chosen.iter().map(|&it| self.variable(it, keyword, at)).collect_vec();
        let inner =
            elaborations.iter().fold(at, |at, elaboration| self.enter_elab(elaboration, at));
        self.require(own.row, body.span, inner);
        if self.input.for_tools && !self.scopes.in_std() {
            let named = |&variable: &VarId| {
                let name = &self.program.variables[variable].name.text;
                (
                    variable,
                    self.scopes.path_to(Namespace::Value, name, Definition::Variable(variable)),
                )
            };
            self.facts.choices.push(Choice {
                keyword,
                body: body_span,
                elaborations: plan.chosen.iter().map(named).collect_vec(),
            });
        }
        elaborations.into_iter().rfold(body, |body, elaboration| Expr {
            ty: body.ty,
            kind: ExprKind::Elab(Box::new(elaboration), Box::new(body)),
            span,
        })
    }

    /// Chooses an elaboration for each higher-order effect of a row, and for those of their targets.
    fn plan(&mut self, row: NodeId, plan: &mut Plan, keyword: Span) -> Option<()> {
        for label in self.store.split_row(row).0 {
            let effect = self.store.effect(label)?;
            if !self.program.effects[effect].higher_order || plan.done.contains(&effect) {
                continue;
            }
            if let Some(start) = plan.path.iter().position(|&it| it == effect) {
                self.report_elaboration_cycle(&plan.path[start..], keyword);
                return None;
            }
            let chosen = self.choose(effect, label, keyword)?;
            plan.path.push(effect);
            self.plan(self.store.parts(self.program.variables[chosen].ty)[1], plan, keyword)?;
            plan.path.pop();
            plan.done.insert(effect);
            plan.chosen.push(chosen);
        }
        Some(())
    }

    /// The one elaboration of an effect that is in scope. Those of `std` yield to any other.
    fn choose(&mut self, effect: EffectId, label: NodeId, keyword: Span) -> Option<VarId> {
        let name = self.program.effects[effect].name.text.clone();
        let is_candidate = |&variable: &VarId| {
            let own = &self.program.variables[variable].name.text;
            self.elaborates(variable) == Some(effect)
                && (own.is_empty()
                    || self
                        .scopes
                        .meanings(Namespace::Value, own)
                        .contains(&Definition::Variable(variable)))
        };
        let meanings = self.scopes.meanings(Namespace::Elaboration, &name).into_iter().rev();
        let variables = meanings
            .filter_map(|it| if let Definition::Variable(it) = it { Some(it) } else { None });
        let (std, own): (Vec<_>, Vec<_>) = variables
            .filter(is_candidate)
            .partition(|&it| self.input.sources.is_std(self.program.variables[it].name.span));
        let candidates = if own.is_empty() { std } else { own };
        match candidates[..] {
            [only] => {
                self.scopes.note_use(Namespace::Elaboration, &name, Definition::Variable(only));
                return Some(only);
            }
            _ => self.report_no_single_elaboration(effect, label, &candidates, keyword),
        }
        None
    }

    fn elaborates(&self, variable: VarId) -> Option<EffectId> {
        let ty = self.program.variables[variable].ty;
        self.store.effect(
            *self
                .store
                .parts(ty)
                .first()
                .filter(|_| self.store.head(ty) == Some(Head::Elaboration))?,
        )
    }
}
