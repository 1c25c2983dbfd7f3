//! The roots that Rust code calls, and all that it can reach through them and through `extern`s.
//!
//! A polymorphic export is instantiated once, with an opaque type for each of its variables.

use super::{Lowerer, Meaning, bindings};
use crate::index::{Id, Set};
use crate::ir::interface::{self, Home, Instance, Item, ItemKind};
use crate::ir::{Builder, DataId, End, LabelId, Op, Prim, Ty, Type, atoms};
use crate::lean::{Consume, PushAll, Sort};
use crate::typed::{self, EffectId, Export, Exported, ParamId, PatternKind, TypeId, VarId};

impl Lowerer<'_> {
    pub(super) fn export_all(&mut self) {
        let typed = self.typed;
        self.out.host.interface.is_embedded = true;
        self.out.host.interface.items = self.items(&typed.exports);
        self.expose_mirrors();
        self.drain();
        self.note_shown_variables();
        for label in self.out.host.labels.clone() {
            let count = typed.effects[self.out.labels[label].effect].operations.len();
            let instances = (0..count).flat_map(|index| {
                let instances = self.instances.of_operation(label, index).into_iter();
                instances.map(move |(operation, types)| Instance { operation, index, types })
            });
            let instances = instances.collect_vec();
            for instance in &instances {
                let operation = &self.out.operations[instance.operation];
                self.expose([&operation.params[..], &[operation.result]].concat());
            }
            self.out.host.interface.instances.insert(label, instances);
        }
        self.let_unwindings_reach_the_host();
    }

    /// rustc checks an `extern fn` whether or not it is used, unless it is polymorphic. A library has
    /// all of its own checked, for its users.
    pub(super) fn declare_externs(&mut self) {
        for (id, declared) in self.typed.extern_fns.iter().filter(|(_, it)| it.builtin.is_none()) {
            self.span = declared.name.span;
            if self.sources.library_of(self.span).is_some() {
                if self.out.externs.values().all(|used| used.declaration != id) {
                    continue;
                }
            } else if declared.generics.is_empty() || self.sources.own_id.is_some() {
                self.extern_at(id, self.opaque(&declared.generics));
            }
            let signature = self.declared(&declared.generics, &declared.params, declared.result);
            self.out.host.interface.externs.insert(id, signature);
        }
        let used = self.out.externs.values();
        self.expose(used.flat_map(|it| it.params.iter().copied().chain([it.result])).collect_vec());
    }

    fn items(&mut self, exports: &[Export]) -> Vec<Item> {
        let is_root = std::ptr::eq(exports, &self.typed.exports[..]);
        let item = |Export { name, item }: &Export| {
            self.span = name.span;
            let kind = match *item {
                Exported::Module(ref inner) => ItemKind::Module(self.items(inner)),
                Exported::Data(id) => self.export_data(id)?,
                Exported::Effect(id) => self.export_effect(id)?,
                Exported::Value(_) if is_root && name.text == "main" => return None,
                Exported::Value(id) => self.export_value(id),
                // The host has these already.
                Exported::ExternType(_) | Exported::ExternFn(_) => return None,
            };
            Some(Item { name: name.clone(), kind })
        };
        exports.iter().filter_map(item).collect_vec()
    }

    fn export_data(&mut self, id: typed::DataId) -> Option<ItemKind> {
        let typed::KnownTypes { maybe, result, list, .. } = self.typed.known;
        if [maybe, result, list].contains(&id) || self.typed.data[id].rust.is_mirror {
            return None;
        }
        let arguments = self.opaque(&self.type_params(&self.typed.data[id].params));
        let ty = self.out.types.intern(Type::Data(DataId(id.0), arguments.into()));
        self.admit(ty);
        self.expose(vec![ty]);
        if self.out.host.interface.members.iter().all(|member| member.owner.0 != id.0) {
            self.export_members(id);
        }
        Some(ItemKind::Data(DataId(id.0)))
    }

    fn export_members(&mut self, id: typed::DataId) {
        for &(variable, receiver) in &self.typed.data[id].rust.members {
            let name = &self.typed.variables[variable].name;
            self.span = name.span;
            // Generated code calls `.clone()`, and must get the trait's.
            if name.text != "clone"
                && let ItemKind::Function(function) = self.export_value(variable)
            {
                let member = interface::Member {
                    owner: DataId(id.0),
                    name: name.clone(),
                    receiver,
                    function,
                };
                self.out.host.interface.members.push(member);
            }
        }
    }

    fn export_effect(&mut self, id: EffectId) -> Option<ItemKind> {
        if self.typed.effects[id].higher_order {
            return None;
        }
        let effect = self.describe_effect(id);
        if matches!(effect.home, Home::Runtime(_)) {
            return None;
        }
        effect.home = Home::Generated;
        Some(ItemKind::Effect(id))
    }

    fn describe_effect(&mut self, id: EffectId) -> &mut interface::Effect {
        let typed = self.typed;
        let (effect, params) = (&typed.effects[id], self.type_params(&typed.effects[id].params));
        let names = |params: &[ParamId]| {
            params.iter().map(|&param| typed.params[param].name.clone()).collect_vec()
        };
        let operation = |operation: &typed::Operation| {
            let generics = [&params[..], &operation.generics].concat();
            let (params, result) = self.declared(&generics, &operation.params, operation.result);
            self.expose([&params[..], &[result]].concat());
            let (name, generics) = (operation.name.clone(), names(&operation.generics));
            interface::Operation { name, generics, params, result }
        };
        let operations = effect.operations.iter().map(operation).collect_vec();
        let file = &self.sources.files[effect.name.span.file];
        let home = match (file.is_std, &*file.name) {
            (true, "std/io.elab") => Home::Runtime(Some("io")),
            (true, "std/generator.elab") => Home::Runtime(None),
            _ if self.sources.is_offered(&effect.name.text, effect.name.span) => Home::Generated,
            _ => Home::Nowhere,
        };
        let effect = interface::Effect {
            name: effect.name.clone(),
            home,
            params: names(&params),
            operations,
        };
        self.out.host.interface.effects.entry(id).or_insert(effect)
    }

    /// A signature with [`Type::Param`] for its variables.
    fn declared(
        &mut self,
        generics: &[ParamId],
        params: &[TypeId],
        result: TypeId,
    ) -> (Vec<Ty>, Ty) {
        let stand_ins = (0..generics.len())
            .map(|index| self.out.types.intern(Type::Param(index)))
            .collect_vec();
        self.with_types(generics, &stand_ins, |this| (this.types(params), this.ty(result)))
    }

    fn opaque(&self, params: &[ParamId]) -> Vec<Ty> {
        params.iter().map(|param| self.out.types.intern(Type::Opaque(param.index()))).collect_vec()
    }

    /// A value that is no function is exported as a function of nothing.
    fn export_value(&mut self, id: VarId) -> ItemKind {
        let typed = self.typed;
        let Meaning::TopLevel { binding, member } = self.meanings[&id] else {
            unreachable!("only top-level names are exported")
        };
        let (binding, variable) = (&typed.bindings[binding], &typed.variables[id]);
        let (params, row, result) = match &typed.types[variable.ty] {
            typed::Type::Function { params, row, result } => {
                (&params[..], &row.labels[..], *result)
            }
            _ => (&[][..], &[][..], variable.ty),
        };
        let result_row = match &typed.types[result] {
            typed::Type::Function { row: inner, .. } if row.is_empty() => &inner.labels[..],
            _ => &[],
        };
        let mut effects = row.iter().chain(result_row).map(|label| &typed.effects[label.effect]);
        if let Some(effect) = effects.find(|effect| effect.higher_order) {
            let name = &effect.name.text;
            return ItemKind::Withheld(format!(
                "Rust cannot handle `{name}`: elaborate it in Elab"
            ));
        }
        let opaque = self.opaque(&binding.generics);
        let variables = binding.generics.iter().zip(&opaque).map(|(&param, &ty)| {
            let typed::Param { name, comparable, .. } = &typed.params[param];
            interface::Variable {
                name: name.clone(),
                ty,
                is_compared: *comparable,
                is_shown: false,
            }
        });
        let mut names = vec![None; params.len()];
        let patterns = bindings::functions(binding).map_or(&[][..], |all| &all[member].1.params);
        for (name, pattern) in names.iter_mut().zip(patterns) {
            if let PatternKind::Bind(bound) = pattern.kind {
                *name = Some(typed.variables[bound].name.text.clone());
            }
        }
        self.with_types(&binding.generics, &opaque, |this| {
            let (params, result) = (this.types(params), this.ty(result));
            let (row, result_row) = (this.host_row(row), this.host_row(result_row));
            let labels = [&row[..], &result_row].concat();
            if this.fault.is_some() || !this.can_cross(&params, result, &labels) {
                let reason = "a handler, an elaboration, a map, a set, a heap or a very long tuple \
                    cannot cross to Rust at a type with variables: give it a type without them";
                return ItemKind::Withheld(reason.to_owned());
            }
            this.out.host.labels.extend(labels);
            this.add_root(id, &params, result);
            let (functions, variables) =
                (&mut this.out.host.interface.functions, variables.collect_vec());
            functions.push(interface::Function { params: names, variables, row, result_row });
            ItemKind::Function(functions.len() - 1)
        })
    }

    fn host_row(&mut self, labels: &[typed::Label]) -> Vec<LabelId> {
        labels.iter().each(|label| _ = self.describe_effect(label.effect));
        let mut row = self.labels(labels);
        row.order_by_key(|&label| self.out.labels[label].name.clone());
        row
    }

    fn can_cross(&self, params: &[Ty], result: Ty, labels: &[LabelId]) -> bool {
        let types = &self.out.types;
        let mut crossing = [params, &[result]].concat();
        for &label in labels {
            let label = &self.out.labels[label];
            let operations = &self.out.host.interface.effects[&label.effect].operations;
            crossing.extend(label.arguments.iter());
            crossing
                .push_all(operations.iter().flat_map(|it| [types.tuple(&it.params), it.result]));
        }
        crossing.into_iter().all(|ty| types.is_convertible(ty))
    }

    /// A function that only calls the export, which leaves passes free to change that.
    fn add_root(&mut self, id: VarId, params: &[Ty], result: Ty) {
        let (vars, mut code) = (self.out.temporaries(params), Builder::default());
        let is_function = |ty| matches!(self.typed.types[ty], typed::Type::Function { .. });
        let is_function = is_function(self.typed.variables[id].ty);
        let end = match self.resolve(&mut code, id, &[]) {
            Meaning::Function(function) => End::Tail(Op::Call(function).of(&vars)),
            Meaning::Value(function) if is_function => {
                End::Tail(Op::Apply.of([function].into_iter().chain(atoms(&vars))))
            }
            Meaning::Value(value) => End::Return(value),
            _ => unreachable!("a top-level name is a function or a value"),
        };
        let name = &self.typed.variables[id].name;
        let description = format!("the host's entry to `{}`", name.text);
        let provenance = crate::ir::Provenance::at(&description, name.span);
        let root = self.out.add_function(
            &format!("{}_entry", name.text),
            provenance,
            vars,
            result,
            code.end(end),
        );
        self.out.host.functions.push(root);
        self.expose([params, &[result]].concat());
    }

    /// Only a variable whose values reach `show` needs `Debug`.
    fn note_shown_variables(&mut self) {
        let mut shown = Set::default();
        for function in self.out.functions.values() {
            function.body.each_expr(|expr, _| {
                if expr.op == Op::Prim(Prim::Show) {
                    shown.insert(self.out.type_of(expr.args[1]));
                }
            });
        }
        let functions = self.out.host.interface.functions.iter_mut();
        for variable in functions.flat_map(|function| &mut function.variables) {
            variable.is_shown = shown.contains(&variable.ty);
        }
    }

    /// Adds these types to the host's, with all that their values hold.
    pub(super) fn expose(&mut self, mut unseen: Vec<Ty>) {
        // After a fault, a type may have endless parts.
        while let Some(ty) = unseen.pop().filter(|_| self.fault.is_none()) {
            let types = &self.out.types;
            if !self.out.host.types.insert(ty) {
                continue;
            }
            unseen.push_all(types.get(ty).parts());
            // The host passes an unwinding on, and never calls the closures in it.
            if let Type::Data(data, _) = types.get(ty)
                && types.data[data].purpose != crate::ir::Purpose::Transfer
            {
                unseen
                    .push_all((0..types.constructor_count(ty)).flat_map(|it| types.fields(ty, it)));
            }
        }
    }
}
