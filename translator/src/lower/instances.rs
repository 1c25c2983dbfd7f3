//! Types, labels, operations and externs at concrete types.

use super::{Lowerer, UnitId};
use crate::index::{Map, Set};
use crate::ir::{self, DataId, ExternId, LabelId, OpId, Ty, Type};
use crate::lean::Consume;
use crate::typed::{self, Argument, EffectId, ExternFnId, ParamId, TypeId, type_arguments};
use std::sync::Arc;

/// An operation, with its own type arguments.
type Instance = (OpId, Vec<Ty>);

#[derive(Default)]
pub(super) struct Instances {
    labels: Map<(EffectId, Arc<[Ty]>), LabelId>,
    operations: Map<(LabelId, usize, Vec<Ty>), OpId>,
    /// By label and place in the effect.
    of_operation: Map<(LabelId, usize), Vec<Instance>>,
    watchers: Map<LabelId, Set<UnitId>>,
    externs: Map<(ExternFnId, Vec<Ty>), ExternId>,
}

impl Instances {
    pub(super) fn watch(&mut self, label: LabelId, unit: UnitId) {
        self.watchers.entry(label).or_default().insert(unit);
    }

    pub(super) fn of_operation(&self, label: LabelId, index: usize) -> Vec<Instance> {
        self.of_operation.get(&(label, index)).cloned().unwrap_or_default()
    }
}

impl Lowerer<'_> {
    pub(super) fn declare_data(&mut self) {
        for data in self.typed.data.values() {
            let params = self.type_params(&data.params);
            let stand_ins = (0..params.len())
                .map(|index| self.out.types.intern(Type::Param(index)))
                .collect_vec();
            let constructors = self.with_types(&params, &stand_ins, |this| {
                let constructor = |constructor: &typed::Constructor| ir::Constructor {
                    name: constructor.name.text.as_str().into(),
                    docs: this.docs(&constructor.name),
                    fields: constructor
                        .fields
                        .iter()
                        .map(|&field| this.translate(field))
                        .collect_vec(),
                };
                data.constructors.iter().map(constructor).collect_vec()
            });
            let params =
                params.iter().map(|&param| self.typed.params[param].name.clone()).collect_vec();
            let (name, docs) = (data.name.text.as_str().into(), self.docs(&data.name));
            self.out.types.data.push(ir::Data {
                name,
                docs,
                params,
                constructors,
                purpose: ir::Purpose::Declared,
            });
        }
    }

    /// The user's doc comments reach the generated Rust; those of `std` would only bury them.
    pub(super) fn docs(&self, name: &typed::Name) -> Vec<String> {
        if self.sources.is_std(name.span) { Vec::new() } else { name.docs.clone() }
    }

    pub(super) fn type_params(&self, params: &[ParamId]) -> Vec<ParamId> {
        params.iter().copied().filter(|&param| !self.typed.params[param].is_row).collect_vec()
    }

    pub(super) fn with_types<R>(
        &mut self,
        params: &[ParamId],
        types: &[Ty],
        body: impl FnOnce(&mut Self) -> R,
    ) -> R {
        if params.is_empty() {
            return body(self);
        }
        let before = params
            .iter()
            .zip(types)
            .map(|(&param, &ty)| self.substitution.insert(param, ty))
            .collect_vec();
        let cache = std::mem::take(&mut self.type_cache);
        let result = body(self);
        self.type_cache = cache;
        for (&param, before) in params.iter().zip(before) {
            self.substitution.insert(param, before.unwrap_or(Ty::UNIT));
        }
        result
    }

    pub(super) fn ty(&mut self, id: TypeId) -> Ty {
        let ty = self.translate(id);
        self.admit(ty);
        ty
    }

    pub(super) fn types(&mut self, ids: &[TypeId]) -> Vec<Ty> {
        ids.iter().map(|&id| self.ty(id)).collect_vec()
    }

    fn translate(&mut self, id: TypeId) -> Ty {
        if let Some(&ty) = self.type_cache.get(&id) {
            return ty;
        }
        if self.typed.unwinding.as_ref().is_some_and(|it| it.ty == id) {
            return self.unwinding_type();
        }
        let ty = match &self.typed.types[id] {
            typed::Type::Builtin(builtin, parts) => {
                Type::Builtin(*builtin, parts.iter().map(|&part| self.translate(part)).collect())
            }
            typed::Type::Param(param) => {
                return self.substitution.get(param).copied().unwrap_or(Ty::UNIT);
            }
            typed::Type::Tuple(items) => {
                Type::Tuple(items.iter().map(|&item| self.translate(item)).collect())
            }
            typed::Type::Data(data, arguments) => {
                Type::Data(DataId(data.0), self.arguments(arguments))
            }
            typed::Type::Extern(id) => {
                let earlier = self.typed.extern_types.values().take(id.0 as usize);
                Type::Extern(ir::ExternTypeId(
                    earlier.filter(|it| it.builtin.is_none()).count() as u32
                ))
            }
            typed::Type::Function { params, result, .. } => Type::Function(
                params.iter().map(|&param| self.translate(param)).collect(),
                self.translate(*result),
            ),
            typed::Type::Handler { input, output, .. } => {
                Type::Handler(self.translate(*input), self.translate(*output))
            }
            typed::Type::Elaboration { label, .. } => {
                Type::Elaboration(label.effect, self.arguments(&label.arguments))
            }
        };
        let ty = self.out.types.intern(ty);
        self.type_cache.insert(id, ty);
        ty
    }

    pub(super) fn arguments(&mut self, arguments: &[Argument]) -> Arc<[Ty]> {
        type_arguments(arguments).map(|argument| self.translate(argument)).collect()
    }

    /// The label, with all its operations that have no type variables of their own.
    pub(super) fn label(&mut self, label: &typed::Label) -> LabelId {
        let arguments = self.arguments(&label.arguments);
        let key = (label.effect, arguments.clone());
        if let Some(&id) = self.instances.labels.get(&key) {
            return id;
        }
        arguments.iter().each(|&argument| self.admit(argument));
        let effect = &self.typed.effects[label.effect];
        let (name, higher_order) = (effect.name.text.as_str().into(), effect.higher_order);
        let id = self.out.labels.push(ir::Label {
            name,
            effect: label.effect,
            arguments,
            higher_order,
            targets: Vec::new(),
            is_relay: false,
        });
        self.instances.labels.insert(key, id);
        for (index, _) in effect
            .operations
            .iter()
            .enumerate()
            .filter(|(_, operation)| operation.generics.is_empty())
        {
            self.operation_at(id, index, Vec::new());
        }
        id
    }

    pub(super) fn labels(&mut self, labels: &[typed::Label]) -> Vec<LabelId> {
        labels.iter().map(|label| self.label(label)).collect_vec()
    }

    pub(super) fn operation(&mut self, used: &typed::OperationUse) -> OpId {
        let (label, types) = (self.label(&used.label), self.types(&used.types));
        self.operation_at(label, used.index, types)
    }

    fn operation_at(&mut self, label: LabelId, index: usize, types: Vec<Ty>) -> OpId {
        let key = (label, index, types.clone());
        if let Some(&id) = self.instances.operations.get(&key) {
            return id;
        }
        let effect = &self.typed.effects[self.out.labels[label].effect];
        let declared = &effect.operations[index];
        let generics = [self.type_params(&effect.params), declared.generics.clone()].concat();
        let arguments = [&self.out.labels[label].arguments, &types[..]].concat();
        let (mut params, result) = self.with_types(&generics, &arguments, |this| {
            (this.types(&declared.params), this.ty(declared.result))
        });
        if effect.higher_order {
            params.iter_mut().each(|param| *param = self.out.types.function(&[], *param));
        }
        let declaration = (self.out.labels[label].effect, index);
        let can_unwind =
            self.typed.unwinding.as_ref().is_some_and(|it| it.operations.contains(&declaration));
        let result = if can_unwind {
            self.answer_or_unwinding().of(&self.out.types, result)
        } else {
            result
        };
        let id = self.out.operations.push(ir::Operation {
            can_unwind,
            name: declared.name.text.as_str().into(),
            label,
            params,
            result,
        });
        self.admit_operation(id, index, &arguments);
        self.instances.operations.insert(key, id);
        self.instances.of_operation.entry((label, index)).or_default().push((id, types));
        self.stale_units.extend(self.instances.watchers.remove(&label).into_iter().flatten());
        id
    }

    pub(super) fn extern_at(&mut self, id: ExternFnId, types: Vec<Ty>) -> ExternId {
        let key = (id, types);
        if let Some(&known) = self.instances.externs.get(&key) {
            return known;
        }
        let declared = &self.typed.extern_fns[id];
        let (params, result) = self.with_types(&declared.generics, &key.1, |this| {
            (this.types(&declared.params), this.ty(declared.result))
        });
        let instance = self.out.externs.push(ir::Extern {
            name: declared.name.text.as_str().into(),
            declaration: id,
            rust: declared.rust.clone(),
            span: declared.name.span,
            params,
            result,
        });
        self.instances.externs.insert(key, instance);
        instance
    }
}
