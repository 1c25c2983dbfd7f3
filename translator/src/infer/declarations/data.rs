//! Declarations of types and effects.

use super::alias::Expansion;
use super::externs::rust_side;
use crate::index::{Map, Set, Table};
use crate::infer::Checker;
use crate::infer::draft::{Constructor, Data, Effect, NodeId, Operation};
use crate::infer::expressions::name::declared_name;
use crate::infer::types::annotation::{Mode, Written, variable_name};
use crate::infer::types::scheme::Scheme;
use crate::infer::types::store::{CLOSED, Head};
use crate::lean::{Consume, PushAll};
use crate::resolve::{Definition, Namespace};
use crate::syntax::{
    self, Aliased, Computation, Decl, DeclKind, Name, Path, Row, TypeArgument, TypeKind,
};
use crate::typed::{self, Alias, AliasId, DataId, EffectId, ExternFnId, Param, ParamId};

/// What inference keeps beside the declarations of the typed tree.
#[derive(Default)]
pub struct Declarations {
    pub constructors: Table<DataId, Vec<Scheme>>,
    pub effects: Table<EffectId, EffectScheme>,
    pub externs: Table<ExternFnId, Scheme>,
    /// Absent until its declaration has been read.
    pub aliases: Table<AliasId, Option<Expansion>>,
    /// The program's own records that have a field of each name.
    pub records: Map<String, Vec<DataId>>,
    /// The types and effects that are being declared together.
    pub group: Set<Definition>,
}

#[derive(Clone, Default)]
pub struct EffectScheme {
    pub params: Vec<NodeId>,
    pub operations: Vec<OperationScheme>,
}

#[derive(Clone)]
pub struct OperationScheme {
    /// Its own generics, and a pure function type that may also hold those of its effect.
    pub scheme: Scheme,
    /// The closed row on each parameter.
    pub rows: Vec<NodeId>,
}

/// How a declaration uses a variable.
#[derive(Clone, Copy)]
enum Use {
    Type,
    Row,
    /// As whatever this parameter of this type or effect is.
    Argument(Definition, usize),
}

type Uses<'a> = Vec<(&'a Name, Use)>;

impl Checker<'_> {
    /// Declares the types and effects of a group, which see each other.
    pub fn declare_group(&mut self, group: &[Decl]) {
        let members = group.iter().filter_map(|it| Some((it, self.header(it)?))).collect_vec();
        self.declarations.group = members.iter().map(|member| member.1).collect();
        let uses = members.iter().map(|&(decl, it)| self.parameters(decl, it)).collect_vec();
        self.find_row_parameters(&uses.concat());
        for &(decl, definition) in &members {
            if let (DeclKind::Alias(alias), Definition::Alias(id)) = (&decl.kind, definition) {
                self.define_alias(alias, id);
            }
        }
        for &(decl, definition) in &members {
            match (&decl.kind, definition) {
                (DeclKind::Type(ty), Definition::Data(id)) => self.constructors(ty, id, decl),
                (DeclKind::Effect(it), Definition::Effect(id)) => self.operations(it, id, decl),
                _ => {}
            }
        }
        let data = members.iter().filter_map(|member| match member.1 {
            Definition::Data(id) => Some(id),
            _ => None,
        });
        self.find_compared(&data.collect_vec());
        self.declarations.group.clear();
        self.written = Written::default();
    }

    fn header(&mut self, decl: &Decl) -> Option<Definition> {
        let (namespace, name, definition) = match &decl.kind {
            DeclKind::Type(ty @ syntax::TypeDecl { name, .. }) => {
                let (params, constructors) = Default::default();
                let rust = rust_side(ty, decl.is_public);
                let data =
                    Data { name: declared_name(name, &decl.docs), params, constructors, rust };
                self.declarations.constructors.push(Vec::new());
                self.store.compared.push(Some(Vec::new()));
                (Namespace::Type, name, Definition::Data(self.program.data.push(data)))
            }
            DeclKind::Effect(syntax::EffectDecl { name, .. }) => {
                (Namespace::Effect, name, Definition::Effect(self.new_effect(name, &decl.docs)))
            }
            DeclKind::Alias(syntax::Alias { name, meaning, .. }) => {
                let alias = Alias { name: declared_name(name, &decl.docs), params: Vec::new() };
                self.declarations.aliases.push(None);
                let is_type = matches!(meaning, Aliased::Type(_));
                let namespace = if is_type { Namespace::Type } else { Namespace::Effect };
                (namespace, name, Definition::Alias(self.program.aliases.push(alias)))
            }
            _ => return None,
        };
        self.declare(namespace, name, definition, decl.is_public);
        Some(definition)
    }

    pub fn new_effect(&mut self, name: &Name, docs: &[String]) -> EffectId {
        self.declarations.effects.push(EffectScheme::default());
        self.program.effects.push(Effect {
            name: declared_name(name, docs),
            params: Vec::new(),
            higher_order: name.text.ends_with('!'),
            operations: Vec::new(),
        })
    }

    fn params_mut(&mut self, definition: Definition) -> Option<&mut Vec<ParamId>> {
        match definition {
            Definition::Data(id) => Some(&mut self.program.data[id].params),
            Definition::Alias(id) => Some(&mut self.program.aliases[id].params),
            Definition::Effect(id) => Some(&mut self.program.effects[id].params),
            _ => None,
        }
    }

    /// Gives a declaration its parameters, and tells how it uses them.
    fn parameters(&mut self, decl: &Decl, definition: Definition) -> Vec<(ParamId, Use)> {
        let mut uses = Uses::new();
        let declared = match &decl.kind {
            DeclKind::Type(ty) => {
                let fields = ty.constructors.iter().flat_map(|constructor| &constructor.fields);
                fields.each(|field| self.scan_type(field, Use::Type, &mut uses));
                ty.params.as_ref()
            }
            DeclKind::Effect(effect) => {
                for it in &effect.operations {
                    let parts = it.params.iter().chain([&it.result]);
                    parts.each(|part| self.scan_computation(part, Use::Type, &mut uses));
                }
                Some(&effect.params)
            }
            DeclKind::Alias(alias) => {
                match &alias.meaning {
                    Aliased::Type(ty) => self.scan_type(ty, Use::Type, &mut uses),
                    Aliased::Effects(row) => self.scan_row(row, &mut uses),
                }
                alias.params.as_ref()
            }
            _ => None,
        };
        for (variable, _) in uses.iter().filter(|_| decl.is_mirror()) {
            self.report_variable_in_mirror(variable);
        }
        let names: Vec<&Name> = match declared {
            Some(declared) => declared.iter().collect_vec(),
            None => uses.iter().map(|it| it.0).filter(|name| name.text != "_").collect_vec(),
        };
        let mut params = Map::default();
        for name @ Name { text, .. } in names {
            if !params.contains_key(text) {
                let param = self.program.params.push(Param::written(text.clone(), false));
                params.insert(text, param);
                self.params_mut(definition).into_iter().each(|params| params.push(param));
            } else if declared.is_some() {
                self.report_parameter_twice(name);
            }
            if text.starts_with(char::is_uppercase) {
                self.report_capitalised_parameter(name, decl.span);
            }
        }
        uses.into_iter()
            .filter_map(|(name, how)| Some((*params.get(&name.text)?, how)))
            .collect_vec()
    }

    fn scan_type<'t>(&self, ty: &'t syntax::Type, how: Use, uses: &mut Uses<'t>) {
        match &ty.kind {
            TypeKind::Named(path, arguments) => match variable_name(path, arguments) {
                Some(name) => uses.push((name, how)),
                None => self.scan_arguments(Namespace::Type, path, arguments, uses),
            },
            TypeKind::Tuple(items) => items.iter().each(|it| self.scan_type(it, Use::Type, uses)),
            TypeKind::Function(params, result) => {
                params.iter().each(|param| self.scan_type(param, Use::Type, uses));
                self.scan_computation(result, Use::Type, uses);
            }
            TypeKind::Inferred | TypeKind::Error => {}
        }
    }

    fn scan_computation<'t>(&self, computation: &'t Computation, how: Use, uses: &mut Uses<'t>) {
        computation.row.iter().each(|row| self.scan_row(row, uses));
        self.scan_type(&computation.ty, how, uses);
    }

    fn scan_row<'t>(&self, row: &'t Row, uses: &mut Uses<'t>) {
        for label in &row.labels {
            self.scan_arguments(Namespace::Effect, &label.effect, &label.arguments, uses);
        }
        uses.push_all(row.tail.iter().map(|tail| (tail, Use::Row)));
    }

    fn scan_arguments<'t>(
        &self,
        namespace: Namespace,
        path: &Path,
        arguments: &'t [TypeArgument],
        uses: &mut Uses<'t>,
    ) {
        // In `Handler[E[e], a, b]` an effect stands where a type usually does.
        let owner = self.scopes.peek(namespace, path).or(self.scopes.peek(Namespace::Effect, path));
        for (index, argument) in arguments.iter().enumerate() {
            let how = owner.map_or(Use::Type, |owner| Use::Argument(owner, index));
            match argument {
                TypeArgument::Type(ty) => self.scan_computation(ty, how, uses),
                TypeArgument::Row(row) => self.scan_row(row, uses),
            }
        }
    }

    /// A parameter is a row if it is a row's tail, or is given to a parameter that is a row.
    fn find_row_parameters(&mut self, uses: &[(ParamId, Use)]) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &(param, how) in uses {
                let is_row = match how {
                    Use::Type => false,
                    Use::Row => true,
                    Use::Argument(owner, index) => self
                        .params_mut(owner)
                        .and_then(|params| params.get(index).copied())
                        .is_some_and(|other| self.program.params[other].is_row),
                };
                changed |=
                    is_row && !std::mem::replace(&mut self.program.params[param].is_row, true);
            }
        }
    }

    pub fn rigid_parameters(&mut self, params: &[ParamId]) -> Vec<(String, NodeId)> {
        let named = |&it: &ParamId| (self.program.params[it].name.clone(), self.store.rigid(it));
        params.iter().map(named).collect_vec()
    }

    fn constructors(&mut self, ty: &syntax::TypeDecl, id: DataId, decl: &Decl) {
        let params = self.rigid_parameters(&self.program.data[id].params.clone());
        self.written = Written::new(Mode::Fields, params);
        let generics = self.written.variables();
        self.store.compared[id] = Some(vec![false; generics.len()]);
        let result = self.store.apply(Head::Data(id), &generics);
        for (index, written) in ty.constructors.iter().enumerate() {
            let fields = self.written_types(&written.fields);
            let function = self.store.function(&fields, CLOSED, result);
            let scheme = self.declared_scheme(&generics, function);
            self.declarations.constructors[id].push(scheme);
            let name = declared_name(&written.name, &written.docs);
            let field_names = self.declare_fields(written, id, ty.constructors.len() == 1);
            self.program.data[id].constructors.push(Constructor { name, fields, field_names });
            let definition = Definition::Constructor(id, index);
            self.declare(Namespace::Constructor, &written.name, definition, decl.is_public);
        }
    }

    fn declare_fields(
        &mut self,
        written: &syntax::Constructor,
        id: DataId,
        is_record: bool,
    ) -> Vec<typed::Name> {
        let mut seen = Map::default();
        for (name, _) in &written.field_names {
            if let Some(first) = seen.insert(&name.text, name.span) {
                self.report_field_twice(name, first);
            } else if is_record && !self.scopes.in_std() {
                self.declarations.records.entry(name.text.clone()).or_default().push(id);
            }
        }
        written.field_names.iter().map(|(name, docs)| declared_name(name, docs)).collect_vec()
    }

    /// Finds which types of a group can be compared, and which of their arguments that involves.
    fn find_compared(&mut self, group: &[DataId]) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &id in group {
                let Data { params, constructors, .. } = &self.program.data[id];
                let fields = constructors.iter().flat_map(|constructor| &constructor.fields);
                let variables: Result<Vec<_>, _> =
                    fields.map(|&field| self.store.compared_variables(field)).collect();
                let compared = variables.ok().map(|variables| {
                    let needed: Set<_> = self.params_of(&variables.concat()).into_iter().collect();
                    params.iter().map(|param| needed.contains(param)).collect_vec()
                });
                changed |= compared != self.store.compared[id];
                self.store.compared[id] = compared;
            }
        }
    }

    fn operations(&mut self, effect: &syntax::EffectDecl, id: EffectId, decl: &Decl) {
        let params = self.rigid_parameters(&self.program.effects[id].params.clone());
        self.declarations.effects[id].params = params.iter().map(|param| param.1).collect_vec();
        for (index, signature) in effect.operations.iter().enumerate() {
            if effect.name.text.ends_with('!') != signature.name.text.ends_with('!') {
                self.report_mixed_orders(&effect.name, &signature.name);
            }
            self.written = Written::new(Mode::Signature, params.clone());
            let (rows, types): (Vec<_>, Vec<_>) =
                signature.params.iter().map(|param| self.operation_parameter(param, id)).unzip();
            let rule = "an operation performs its own effect, and no other";
            let result = self.written_value(&signature.result, rule);
            let generics = self.written.variables().split_off(params.len());
            let name = declared_name(&signature.name, &signature.docs);
            let operation = Operation { name, generics: Vec::new(), params: types, result };
            self.add_operation(id, operation, &generics, rows);
            let definition = Definition::Operation(id, index);
            self.declare(Namespace::Operation, &signature.name, definition, decl.is_public);
        }
    }

    pub fn add_operation(
        &mut self,
        effect: EffectId,
        operation: Operation,
        generics: &[NodeId],
        rows: Vec<NodeId>,
    ) {
        let function = self.store.function(&operation.params, CLOSED, operation.result);
        let scheme = self.declared_scheme(generics, function);
        let generics = self.params_of(&scheme.types);
        self.program.effects[effect].operations.push(Operation { generics, ..operation });
        self.declarations.effects[effect].operations.push(OperationScheme { scheme, rows });
    }

    fn operation_parameter(&mut self, param: &Computation, effect: EffectId) -> (NodeId, NodeId) {
        match param.row.as_ref().filter(|_| self.program.effects[effect].higher_order) {
            Some(row) => {
                (self.closed_row(row, "the row of a parameter"), self.written_type(&param.ty))
            }
            None => {
                let rule = "only a higher-order operation, such as `catch!`, takes computations";
                (CLOSED, self.written_value(param, rule))
            }
        }
    }
}
