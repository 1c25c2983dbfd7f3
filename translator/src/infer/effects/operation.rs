//! Operations: where they are called, and where a clause or a request pattern takes them.

use super::perform::{Ambient, Cause};
use crate::index::Map;
use crate::infer::Checker;
use crate::infer::draft::{Argument, Expr, ExprKind, Label, NodeId, Operation, OperationUse};
use crate::infer::expressions::name::{declared_name, faulty};
use crate::infer::imperative::flow::Barrier;
use crate::infer::types::scheme::Replacements;
use crate::infer::types::store::{CLOSED, ERROR, FunctionType, Head};
use crate::infer::types::want::Want;
use crate::lean::{Consume, PushAll};
use crate::resolve::{Definition, Namespace};
use crate::source::Span;
use crate::syntax::{self, Name, Path};
use crate::typed::{EffectId, Param, ParamId};

/// The effects of `@` operations.
pub struct Undeclared {
    effects: Map<String, EffectId>,
    /// The number of parameters of each, and where that was first seen.
    pub arities: Map<String, (usize, Span)>,
    /// One was named before anything gave its number of parameters, which then was not one.
    /// The program must be checked again with `arities`.
    pub guessed_wrongly: bool,
}

impl Undeclared {
    pub fn new(arities: Map<String, (usize, Span)>) -> Self {
        Self { effects: Map::default(), arities, guessed_wrongly: false }
    }
}

/// An operation's signature under one label.
pub struct Instance {
    pub function: FunctionType,
    /// The row on each parameter.
    pub rows: Vec<NodeId>,
}

impl Checker<'_> {
    pub fn undeclared_effect(&mut self, name: &Name, arity: Option<usize>) -> Option<EffectId> {
        let Name { text, span } = name;
        if text.ends_with('!') {
            self.report_higher_order_undeclared(*span);
            return None;
        }
        if let Some(arity) = arity {
            let (first, place) =
                *self.undeclared.arities.entry(text.clone()).or_insert((arity, *span));
            if first != arity {
                self.report_undeclared_arity(name, arity, (first, place));
                return None;
            }
        }
        let arity = self.undeclared.arities.get(text).map_or(1, |known| known.0);
        let known = self.undeclared.effects.get(text).copied();
        let effect = known.unwrap_or_else(|| self.synthesise(name, arity));
        self.scopes.refer(*span, Namespace::Operation, Some(Definition::Operation(effect, 0)));
        let is_right = self.program.effects[effect].params.len() == arity + 1;
        self.undeclared.guessed_wrongly |= !is_right;
        is_right.then_some(effect)
    }

    /// Declares `effect @name[a, .., r] { @name(a, ..) r }`.
    fn synthesise(&mut self, name: &Name, arity: usize) -> EffectId {
        let effect = self.new_effect(name, &[]);
        let names = (1..=arity).map(|number| format!("a{number}")).chain(["r".to_owned()]);
        for name in names {
            let param = self.program.params.push(Param::inferred(name, false));
            self.program.effects[effect].params.push(param);
            self.declarations.effects[effect].params.push(self.store.rigid(param));
        }
        let types = &self.declarations.effects[effect].params;
        let (params, result) = (types[..arity].to_vec(), types[arity]);
        let operation =
            Operation { name: declared_name(name, &[]), generics: Vec::new(), params, result };
        self.add_operation(effect, operation, &[], vec![CLOSED; arity]);
        self.undeclared.effects.insert(name.text.clone(), effect);
        effect
    }

    /// The operation that a clause or a request pattern names.
    pub fn operation_named(&mut self, path: &Path, arity: usize) -> Option<(EffectId, usize)> {
        if path.name.text.starts_with('@') {
            return Some((self.undeclared_effect(&path.name, Some(arity))?, 0));
        }
        match self.lookup(Namespace::Operation, path)? {
            Definition::Operation(effect, index) => Some((effect, index)),
            _ => None,
        }
    }

    /// A label of an effect, with arguments that are yet to be inferred.
    pub fn fresh_label(&mut self, effect: EffectId) -> NodeId {
        let params = self.declarations.effects[effect].params.clone();
        let arguments = self.freshen(&params, &mut Replacements::default());
        self.store.apply(Head::Label(effect, None), &arguments)
    }

    /// A label as the typed tree holds it until it is settled.
    pub fn tree_label(&self, effect: EffectId, label: NodeId) -> Label {
        Label {
            effect,
            arguments: self.store.parts(label).iter().copied().map(Argument::Type).collect_vec(),
        }
    }

    fn instance(
        &mut self,
        of: (EffectId, usize),
        label: NodeId,
        mut with: Replacements,
        span: Span,
    ) -> Instance {
        let effect = &self.declarations.effects[of.0];
        let operation = effect.operations[of.1].clone();
        with.extend(effect.params.iter().copied().zip(self.store.parts(label).iter().copied()));
        let ty = self.substitute(operation.scheme.ty, &with, span);
        let params = vec![ERROR; operation.rows.len()];
        Instance {
            function: self.store.as_function(ty).unwrap_or(FunctionType {
                params,
                row: CLOSED,
                result: ERROR,
            }),
            rows: operation.rows.iter().map(|&row| self.substitute(row, &with, span)).collect_vec(),
        }
    }

    /// An operation where it is named, with the row that it performs.
    fn called(&mut self, effect: EffectId, index: usize, span: Span) -> (OperationUse, Instance) {
        let scheme = self.declarations.effects[effect].operations[index].scheme.clone();
        let mut replacements = Replacements::default();
        let types = self.freshen(&scheme.types, &mut replacements);
        self.freshen(&scheme.rows, &mut replacements);
        let label = self.fresh_label(effect);
        let mut instance = self.instance((effect, index), label, replacements, span);
        let label = self.performed_by_operation(label, index, span);
        instance.function.row = self.store.row(&[label], CLOSED);
        (OperationUse { label: self.tree_label(effect, label), index, types }, instance)
    }

    /// An operation as the clause or request pattern `owner` sees it: its own variables are rigid
    /// at the present level. Gives those that are types too. It has `arity` parameters, whether or
    /// not that is right.
    pub fn received(
        &mut self,
        operation @ (effect, index): (EffectId, usize),
        label: NodeId,
        owner: &Path,
        arity: usize,
    ) -> (Instance, Vec<ParamId>) {
        let scheme = self.declarations.effects[effect].operations[index].scheme.clone();
        let (mut replacements, mut generics) = (Replacements::default(), Vec::new());
        for &generic in scheme.types.iter().chain(scheme.rows.iter()) {
            let Some(declared) = self.store.param(generic) else { continue };
            let param = self.program.params.push(self.program.params[declared].clone());
            replacements.insert(generic, self.store.rigid(param));
            self.rigid_owners.insert(param, owner.name.clone());
            generics.push_all(Some(param).filter(|_| !self.is_row(generic)));
        }
        let mut instance = self.instance(operation, label, replacements, owner.span);
        if instance.rows.len() != arity {
            self.report_clause_arity(operation, owner, arity);
            (instance.function.params, instance.rows) = (vec![ERROR; arity], vec![CLOSED; arity]);
        }
        (instance, generics)
    }

    pub fn operation_as_value(&mut self, effect: EffectId, index: usize, span: Span) -> Expr {
        if self.program.effects[effect].higher_order {
            self.report_higher_order_value(effect, index, span);
            return faulty(span);
        }
        let (operation, Instance { function, .. }) = self.called(effect, index, span);
        let ty = self.store.function(&function.params, function.row, function.result);
        Expr { kind: ExprKind::Operation(operation), ty, span }
    }

    pub fn call_by_name(
        &mut self,
        effect: EffectId,
        index: usize,
        arguments: &[syntax::Expr],
        span: Span,
        at: Ambient,
    ) -> Expr {
        let (operation, Instance { function, rows }) = self.called(effect, index, span);
        let callee = Some(Definition::Operation(effect, index));
        if rows.len() != arguments.len() {
            let ty = self.store.function(&function.params, function.row, function.result);
            self.report_arity(callee, ty, arguments.len(), span);
            return self.faulty_call(arguments, span);
        }
        self.perform(function.row, Cause::Call(callee), span, at);
        let argument = |((argument, &ty), row)| {
            let (labels, tail) = self.store.split_row(row);
            let row = self.store.row(&labels, if tail == ERROR { ERROR } else { at.row });
            self.behind(Barrier::ByName, span, |this| {
                this.expr(argument, Want::from(ty), Ambient { row, ..at })
            })
        };
        let checked = arguments.iter().zip(&function.params).zip(rows).map(argument).collect_vec();
        if let [_, recovery] = arguments
            && callee == self.in_std("exception", Namespace::Operation, "catch!")
        {
            self.suggest_rescue(recovery.span);
        }
        Expr { kind: ExprKind::CallByName(operation, checked), ty: function.result, span }
    }
}
