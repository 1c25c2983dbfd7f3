//! Top-level and local bindings, and their instances.

use super::cleanup::is_cleanup;
use super::expr::Dest;
use super::{Lowerer, Meaning, Unit, UnitId};
use crate::index::Map;
use crate::ir::{Atom, Author, Builder, End, FuncId, Op, OpId, Provenance, Statement, Ty, Var};
use crate::lean::{Consume, PushAll};
use crate::typed::{self, Binding, BindingKind, ExprKind, Pattern, PatternKind, TypeId, VarId};

type Members<'a> = Vec<(VarId, &'a typed::Function)>;

/// A generalised local binding. It is lowered after its scope, when its uses are known.
pub(super) struct GenericLocal<'a> {
    binding: &'a Binding,
    instances: Vec<LocalInstance>,
    /// The place of the instance for each list of types.
    places: Map<Vec<Ty>, usize>,
}

#[derive(Clone)]
struct LocalInstance {
    types: Vec<Ty>,
    members: Vec<Meaning>,
    origin: Option<OpId>,
}

/// The functions of a binding that binds nothing else.
pub(super) fn functions(binding: &Binding) -> Option<Members<'_>> {
    match &binding.kind {
        BindingKind::Functions(members) => {
            Some(members.iter().map(|(name, function)| (*name, function)).collect_vec())
        }
        BindingKind::Value(pattern, value) => match (&pattern.kind, &value.kind) {
            (PatternKind::Bind(name), ExprKind::Function(function)) => {
                Some(vec![(*name, function)])
            }
            _ => None,
        },
    }
}

impl<'a> Lowerer<'a> {
    pub(super) fn declare_top_level(&mut self) {
        for (binding, declared) in self.typed.bindings.iter().enumerate() {
            for (member, name) in declared.variables().into_iter().enumerate() {
                self.meanings.insert(name, Meaning::TopLevel { binding, member });
            }
        }
    }

    /// What a use of `name` stands for: a value, a function or a resumption.
    pub(super) fn resolve(&mut self, code: &mut Builder, name: VarId, types: &[TypeId]) -> Meaning {
        match self.meanings[&name] {
            Meaning::TopLevel { binding: index, member } => {
                let binding = &self.typed.bindings[index];
                let types = self.instance_types(binding, types);
                let unit = self.unit_at(index, types);
                let BindingKind::Value(pattern, _) = &binding.kind else {
                    return Meaning::Function(self.units[unit].functions[member]);
                };
                let global = self.units[unit].functions[0];
                if functions(binding).is_some() {
                    return Meaning::Function(global);
                }
                let ty = self.out.functions[global].result;
                let value = code.bind(&mut self.out, ty, Op::Global(global).alone());
                Meaning::Value(if pattern.variables().len() == 1 {
                    value
                } else {
                    code.unpack(&mut self.out, value)[member]
                })
            }
            Meaning::Generic { slot, member } => {
                let types = self.instance_types(self.generic_locals[slot].binding, types);
                self.local_instance(slot, types)[member]
            }
            plain => plain,
        }
    }

    fn instance_types(&mut self, binding: &Binding, given: &[TypeId]) -> Vec<Ty> {
        if given.is_empty() {
            binding.generics.iter().map(|param| self.substitution[param]).collect_vec()
        } else {
            self.types(given)
        }
    }

    pub(super) fn unit_at(&mut self, index: usize, types: Vec<Ty>) -> UnitId {
        let key = (index, types);
        if let Some(&unit) = self.known_units.get(&key) {
            return unit;
        }
        let binding = &self.typed.bindings[index];
        self.admit_instance(binding.span);
        let functions =
            self.with_types(&binding.generics, &key.1, |this| match functions(binding) {
                Some(members) => this.reserve_all(&members),
                None => vec![this.reserve_global(&binding.variables(), binding.span)],
            });
        self.out.note_types(&functions, &key.1);
        let unit = self.units.push(Unit {
            binding: Some(index),
            types: key.1.clone(),
            functions,
            origin: self.origin,
        });
        self.known_units.insert(key, unit);
        self.fresh_units.push_back(unit);
        unit
    }

    /// A function that gives the values of all the names, bundled.
    fn reserve_global(&mut self, names: &[VarId], span: crate::source::Span) -> FuncId {
        let variables = &self.typed.variables;
        let types = names.iter().map(|&name| self.ty(variables[name].ty)).collect_vec();
        let name = names.first().map_or("unnamed", |&name| &variables[name].name.text);
        let result = self.out.types.bundle(&types);
        let provenance = Provenance::at(&format!("the value `{name}`"), span);
        let global = self.out.reserve_function(name, provenance, Vec::new(), result);
        self.out.functions[global].docs =
            names.iter().flat_map(|&name| self.docs(&variables[name].name)).collect_vec();
        global
    }

    pub(super) fn define_global(
        &mut self,
        global: FuncId,
        pattern: &'a Pattern,
        value: &'a typed::Expr,
    ) {
        let mut code = Builder::default();
        let values = self.evaluate_apart(&mut code, pattern, value);
        let result = code.bundle(&mut self.out, &values);
        self.out.functions[global].body = code.end(End::Return(result));
    }

    /// Gives the values of the pattern's names, and leaves what those names mean as it was.
    fn evaluate_apart(
        &mut self,
        code: &mut Builder,
        pattern: &'a Pattern,
        value: &'a typed::Expr,
    ) -> Vec<Atom> {
        let names = pattern.variables();
        let before = names.iter().map(|name| self.meanings[name]).collect_vec();
        let value = self.value(code, value);
        self.bind_pattern(code, pattern, value);
        let restore = |(name, before)| match self.meanings.insert(name, before) {
            Some(Meaning::Value(value)) => value,
            _ => unreachable!("a pattern binds values"),
        };
        names.into_iter().zip(before).map(restore).collect_vec()
    }

    fn reserve_all(&mut self, members: &Members<'a>) -> Vec<FuncId> {
        let reserve = |&(name, function): &(VarId, &typed::Function)| {
            let name = &self.typed.variables[name].name;
            let (params, result) = (self.params(&function.params), self.ty(function.body.ty));
            let author = if self.sources.is_std(name.span) { Author::Std } else { Author::User };
            let provenance = Provenance::at(&format!("`{}`", name.text), name.span);
            let id = self.out.reserve_function(&name.text, provenance, params, result);
            (self.out.functions[id].docs, self.out.functions[id].author) =
                (self.docs(name), author);
            id
        };
        members.iter().map(reserve).collect_vec()
    }

    pub(super) fn params(&mut self, patterns: &[Pattern]) -> Vec<Var> {
        let types = patterns.iter().map(|pattern| self.ty(pattern.ty)).collect_vec();
        self.out.temporaries(&types)
    }

    pub(super) fn define_all(&mut self, ids: &[FuncId], members: &Members<'a>) {
        for (&id, (_, function)) in ids.iter().zip(members) {
            let outer = std::mem::replace(&mut self.owner, self.out.functions[id].name.clone());
            let params = self.out.functions[id].params.clone();
            self.out.functions[id].body =
                self.body(Builder::default(), &function.params, &params, &function.body);
            self.owner = outer;
        }
    }

    /// The body of a function or a clause, after `code`.
    pub(super) fn body(
        &mut self,
        mut code: Builder,
        patterns: &[Pattern],
        params: &[Var],
        body: &'a typed::Expr,
    ) -> crate::ir::Block {
        for (pattern, param) in patterns.iter().zip(params) {
            self.bind_pattern(&mut code, pattern, param.into());
        }
        let end = self.finish(&mut code, body, Dest::Return);
        code.end(end)
    }

    /// Lowers the statements of a block, and `rest` in their scope.
    pub(super) fn in_scope_of<R>(
        &mut self,
        code: &mut Builder,
        statements: &'a [typed::Statement],
        rest: impl FnOnce(&mut Self, &mut Builder) -> R,
    ) -> R {
        let mut put_off = Vec::new();
        for (place, statement) in statements.iter().enumerate() {
            match statement {
                typed::Statement::Discard(expr) if is_cleanup(&statements[..place]) => {
                    self.cleanup(code, expr)
                }
                typed::Statement::Discard(expr) => self.discard(code, expr),
                typed::Statement::Bind(binding) if binding.generics.is_empty() => {
                    self.bind_now(code, binding)
                }
                typed::Statement::Bind(binding) => {
                    let slot = self.generic_locals.len();
                    self.generic_locals.push(GenericLocal {
                        binding,
                        instances: Vec::new(),
                        places: Map::default(),
                    });
                    for (member, name) in binding.variables().into_iter().enumerate() {
                        self.meanings.insert(name, Meaning::Generic { slot, member });
                    }
                    put_off.push((slot, code.statements.len()));
                }
            }
        }
        let result = rest(self, code);
        for (slot, place) in put_off.into_iter().rev() {
            let instances = self.lower_instances(slot);
            code.statements.splice(place..place, instances.statements);
        }
        result
    }

    fn bind_now(&mut self, code: &mut Builder, binding: &'a Binding) {
        if let Some(members) = functions(binding) {
            let ids = self.reserve_all(&members);
            self.lifted.extend(&ids);
            self.meanings.extend(
                members.iter().zip(&ids).map(|((name, _), &id)| (*name, Meaning::Function(id))),
            );
            self.define_all(&ids, &members);
        } else if let BindingKind::Value(pattern, value) = &binding.kind {
            if let typed::PatternKind::Wildcard = pattern.kind {
                return self.discard(code, value);
            }
            let value = self.value(code, value);
            self.bind_pattern(code, pattern, value);
        }
    }

    fn local_instance(&mut self, slot: usize, types: Vec<Ty>) -> Vec<Meaning> {
        let GenericLocal { binding, instances, places } = &mut self.generic_locals[slot];
        let place = *places.entry(types.clone()).or_insert(instances.len());
        if let Some(known) = instances.get(place) {
            return known.members.clone();
        }
        let binding = *binding;
        self.admit_instance(binding.span);
        let members: Vec<_> =
            self.with_types(&binding.generics, &types, |this| match functions(binding) {
                Some(members) => {
                    let ids = this.reserve_all(&members);
                    this.out.note_types(&ids, &types);
                    ids.into_iter().map(Meaning::Function).collect_vec()
                }
                None => binding
                    .variables()
                    .into_iter()
                    .map(|name| Meaning::Value(this.variable(name).into()))
                    .collect_vec(),
            });
        self.generic_locals[slot].instances.push(LocalInstance {
            types,
            members: members.clone(),
            origin: self.origin,
        });
        members
    }

    /// A Core variable for a name of the typed tree.
    pub(super) fn variable(&mut self, name: VarId) -> Var {
        let variable = &self.typed.variables[name];
        let ty = self.ty(variable.ty);
        self.out.named(&variable.name.text, ty)
    }

    fn lower_instances(&mut self, slot: usize) -> Builder {
        let binding = self.generic_locals[slot].binding;
        if self.generic_locals[slot].instances.is_empty() && functions(binding).is_none() {
            self.local_instance(slot, vec![Ty::UNIT; binding.generics.len()]);
        }
        let (mut code, outer) = (Builder::default(), self.origin);
        for LocalInstance { types, members, origin } in self.generic_locals[slot].instances.clone()
        {
            if self.fault.is_none() {
                self.origin = origin;
                self.with_types(&binding.generics, &types, |this| {
                    this.lower_instance(&mut code, binding, &members)
                });
            }
        }
        self.origin = outer;
        code
    }

    fn lower_instance(&mut self, code: &mut Builder, binding: &'a Binding, members: &[Meaning]) {
        let (mut ids, mut vars) = (Vec::new(), Vec::new());
        for member in members {
            match member {
                Meaning::Function(id) => ids.push(*id),
                Meaning::Value(value) => vars.push_all(value.var()),
                _ => unreachable!("an instance has functions or values"),
            }
        }
        if let Some(members) = functions(binding) {
            self.lifted.extend(&ids);
            self.define_all(&ids, &members);
        } else if let BindingKind::Value(pattern, value) = &binding.kind {
            let (join, mut inside) = (self.out.new_join(), Builder::default());
            let values = self.evaluate_apart(&mut inside, pattern, value);
            code.push(Statement::Join(join, vars, inside.end(End::Jump(join, values))));
        }
    }
}
