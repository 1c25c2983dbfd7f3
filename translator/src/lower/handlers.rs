//! Handlers and elaborations: one function for each clause, at each type at which its operation is used.

use super::unwinding::Owner;
use super::{Lowerer, Meaning};
use crate::ir::{
    self, Atom, Builder, Clause, ClauseKind, End, FuncId, HandlerId, OpId, Outcome, Role, Ty, Type,
    Var,
};
use crate::lean::{Consume, PushAll};
use crate::typed::{self, TypeId, VarId};

impl<'a> Lowerer<'a> {
    /// The handler, and its first state.
    pub(super) fn handler(
        &mut self,
        code: &mut Builder,
        handler: &'a typed::Handler,
        ty: TypeId,
    ) -> (HandlerId, Atom) {
        let span = self.span;
        let first = handler.params.iter().map(|(_, value)| self.value(code, value)).collect_vec();
        let first = code.bundle(&mut self.out, &first);
        let (labels, ty) = (self.labels(&handler.handled), self.ty(ty));
        let Type::Handler(input, output) = self.out.types.get(ty) else {
            unreachable!("it is a handler")
        };
        let mut lowered = ir::Handler {
            state: self.out.type_of(first),
            input,
            output,
            ..ir::Handler::blank(&self.out, Role::Handler, labels, span)
        };
        let names = handler.params.iter().map(|(name, _)| *name).collect_vec();

        let (state, code) = self.state_param(&names, lowered.state);
        let value = self.out.temporary(input);
        let body = match &handler.on_return {
            Some(clause) => self.body(code, &clause.params, &[value], &clause.body),
            None => End::Return(value.into()).into(),
        };
        let provenance = self.out.part_of("the `return` clause", &lowered);
        lowered.on_return = Some(self.lift(
            &format!("{}_return", lowered.name),
            provenance,
            vec![state, value],
            output,
            body,
        ));
        lowered.clauses = self.clauses(&handler.clauses, |this, clause, operation| {
            let ir::Operation { result, label, can_unwind, .. } = this.out.operations[operation];
            let resume =
                this.out.named("resume", this.out.types.function(&[result, lowered.state], output));
            let meaning = if names.len() == 1 && !can_unwind {
                Meaning::Value(resume.into())
            } else {
                Meaning::Resume(resume, can_unwind.then_some(Owner { label, handler: span }))
            };
            this.meanings.extend(clause.resume.map(|name| (name, meaning)));
            let function = this.clause(&lowered, &names, clause, operation, output);
            this.out.functions[function].params.push(resume);
            (function, ClauseKind::Control)
        });
        self.end_unwindings(&mut lowered);
        (self.add_handler(lowered), first)
    }

    pub(super) fn elaboration(
        &mut self,
        label: &typed::Label,
        clauses: &'a [typed::Clause],
        ty: TypeId,
    ) -> HandlerId {
        let label = self.label(label);
        if let typed::Type::Elaboration { target, .. } = &self.typed.types[ty] {
            let targets = self.labels(&target.labels);
            self.out.labels[label].targets.push_all(targets);
        }
        let mut lowered = ir::Handler::blank(&self.out, Role::Elaboration, vec![label], self.span);
        lowered.clauses = self.clauses(clauses, |this, clause, operation| {
            let result = this.out.operations[operation].result;
            (
                this.clause(&lowered, &[], clause, operation, result),
                ClauseKind::InPlace(Outcome::default()),
            )
        });
        lowered.clauses.iter().each(|clause| self.note_row(clause.function, ty));
        self.add_handler(lowered)
    }

    /// Keeps, for this function, the labels that a handler type handles or an elaboration type targets.
    pub(super) fn note_row(&mut self, function: FuncId, ty: TypeId) {
        let labels = match &self.typed.types[ty] {
            typed::Type::Handler { handled, .. } => handled,
            typed::Type::Elaboration { target, .. } => &target.labels,
            _ => unreachable!("it is a handler or an elaboration"),
        };
        let row = labels.iter().map(|it| (it.effect, self.arguments(&it.arguments))).collect_vec();
        self.out.rows.insert(function, row);
    }

    /// A handler without state or clauses, named after its effects.
    pub(super) fn add_handler(&mut self, handler: ir::Handler) -> HandlerId {
        let id = self.out.handlers.push(handler);
        self.lifted_handlers.push(id);
        id
    }

    fn clauses(
        &mut self,
        clauses: &'a [typed::Clause],
        mut lower: impl FnMut(&mut Self, &'a typed::Clause, OpId) -> (FuncId, ClauseKind),
    ) -> Vec<Clause> {
        let mut lowered = Vec::new();
        for clause in clauses {
            let label = self.label(&clause.label);
            self.watch(label);
            for (operation, types) in self.instances.of_operation(label, clause.index) {
                let outer = self.origin;
                if !types.is_empty() {
                    self.origin = Some(operation);
                }
                let (function, kind) = self
                    .with_types(&clause.generics, &types, |this| lower(this, clause, operation));
                self.out.note_types(&[function], &types);
                lowered.push(Clause { operation, function, kind });
                self.origin = outer;
            }
        }
        lowered
    }

    fn clause(
        &mut self,
        handler: &ir::Handler,
        names: &[VarId],
        clause: &'a typed::Clause,
        operation: OpId,
        result: Ty,
    ) -> FuncId {
        let (state, code) = self.state_param(names, handler.state);
        let arguments = self.out.temporaries(&self.out.operations[operation].params.clone());
        let body = self.body(code, &clause.params, &arguments, &clause.body);
        let operation = &self.out.operations[operation].name;
        let name = format!("on_{}", operation.trim_matches(['!', '@']));
        let provenance = ir::Provenance::at(&format!("the clause for `{operation}`"), clause.span);
        self.lift(&name, provenance, [&[state], &arguments[..]].concat(), result, body)
    }

    /// The parameter for a handler's state, and the code that gives its parts their names.
    fn state_param(&mut self, names: &[VarId], ty: Ty) -> (Var, Builder) {
        let (state, mut code) = (self.out.temporary(ty), Builder::default());
        let parts = if names.len() == 1 {
            vec![state.into()]
        } else {
            code.unpack(&mut self.out, state.into())
        };
        names.iter().zip(parts).each(|(&name, part)| self.bind_name(name, part));
        (state, code)
    }
}
