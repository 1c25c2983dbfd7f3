//! Types, rows and labels as they are written.

use super::store::{CLOSED, ERROR, Head, Node, Store, Unknown};
use crate::builtins::{BuiltinType, NUMBER};
use crate::index::Map;
use crate::infer::Checker;
use crate::infer::draft::NodeId;
use crate::lean::{Consume, Sort};
use crate::resolve::{BUILTIN_TYPES, Definition, Namespace};
use crate::source::Span;
use crate::syntax::{Computation, Label, Name, Path, Row, Type, TypeArgument, TypeKind};
use crate::typed::{Param, ParamId};

/// The written variables that are in scope.
#[derive(Default)]
pub struct Written {
    pub mode: Mode,
    /// The level of the innermost binding, which a new variable belongs to.
    pub binding_level: u32,
    by_name: Map<String, NodeId>,
    in_order: Vec<(String, NodeId)>,
    /// Every name that has been written in this top-level declaration, and where.
    seen: Map<String, Vec<Span>>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Mode {
    /// In an expression: a new name is a variable of the binding, and `_` is inferred.
    #[default]
    Binding,
    /// In a signature: a new name is one of its generics.
    Signature,
    /// In a constructor: there are only the type's parameters.
    Fields,
}

impl Written {
    pub fn new(mode: Mode, variables: impl IntoIterator<Item = (String, NodeId)>) -> Self {
        let mut written = Self { mode, ..Self::default() };
        variables.into_iter().each(|(name, variable)| written.add(name, variable));
        written
    }

    fn add(&mut self, name: String, variable: NodeId) {
        self.seen.entry(name.clone()).or_default();
        self.by_name.insert(name.clone(), variable);
        self.in_order.push((name, variable));
    }

    pub fn has_seen(&self, name: &str) -> bool {
        self.seen.contains_key(name)
    }

    /// Where a variable has been written so far, in the order of the text.
    pub fn mentions(&self, name: &str) -> impl Iterator<Item = Span> {
        let mut spans = self.seen.get(name).cloned().unwrap_or_default();
        spans.order();
        spans.dedup();
        spans.into_iter()
    }

    pub fn variables(&self) -> Vec<NodeId> {
        self.in_order.iter().map(|entry| entry.1).collect_vec()
    }

    /// Ends the scope of the variables that belong to what has just been left. One that something
    /// further out has come to hold belongs there now.
    pub fn forget_local(&mut self, store: &Store) {
        self.in_order.retain(|(name, variable)| {
            let stays =
                matches!(store.node(*variable), Node::Unknown(_)) && !store.is_local(*variable);
            stays || self.by_name.remove(name).is_none()
        });
    }
}

/// The name of a type variable, if that is what this path is.
pub fn variable_name<'a>(path: &'a Path, arguments: &[TypeArgument]) -> Option<&'a Name> {
    let is_lower_case = path.name.text.starts_with(|c: char| c.is_lowercase() || c == '_');
    (is_lower_case && path.modules.is_empty() && arguments.is_empty()).then_some(&path.name)
}

fn argument_span(argument: &TypeArgument) -> Span {
    match argument {
        TypeArgument::Row(row) => row.span,
        TypeArgument::Type(computation) => computation.span(),
    }
}

impl Checker<'_> {
    pub fn written_type(&mut self, ty: &Type) -> NodeId {
        match &ty.kind {
            TypeKind::Inferred => self.hole(false, ty.span),
            TypeKind::Named(path, arguments) => match variable_name(path, arguments) {
                Some(name) => self.written_variable(name, false),
                None => self.named_type(path, arguments, ty.span),
            },
            TypeKind::Tuple(items) => {
                let items = self.written_types(items);
                self.store.apply(Head::Tuple, &items)
            }
            TypeKind::Function(params, result) => {
                let params = self.written_types(params);
                let (row, result) = self.written_computation(result);
                self.store.function(&params, row, result)
            }
            TypeKind::Error => ERROR,
        }
    }

    pub fn written_types(&mut self, types: &[Type]) -> Vec<NodeId> {
        types.iter().map(|ty| self.written_type(ty)).collect_vec()
    }

    /// The row, which is empty if none is written, and the type.
    pub fn written_computation(&mut self, computation: &Computation) -> (NodeId, NodeId) {
        let row = computation.row.as_ref().map_or(CLOSED, |row| self.written_row(row));
        (row, self.written_type(&computation.ty))
    }

    /// A type that may have only the empty row before it. `rule` says why.
    pub fn written_value(&mut self, computation: &Computation, rule: &str) -> NodeId {
        if let Some(row) = computation.row.as_ref().filter(|row| !row.is_empty()) {
            self.report_misplaced_row(row, rule);
        }
        self.written_type(&computation.ty)
    }

    pub fn written_row(&mut self, row: &Row) -> NodeId {
        let labels =
            row.labels.iter().map(|it| self.labels_named(&it.effect, &it.arguments, it.span));
        let labels = labels.collect_vec();
        let tail = row.tail.as_ref().map_or(CLOSED, |tail| self.written_variable(tail, true));
        let tail = if labels.contains(&None) { ERROR } else { tail };
        self.store.row(&labels.into_iter().flatten().flatten().collect_vec(), tail)
    }

    /// A row that may have no tail. `what` names it.
    pub fn closed_row(&mut self, row: &Row, what: &str) -> NodeId {
        let Some(tail) = &row.tail else { return self.written_row(row) };
        self.report_open_row(row, tail, what);
        ERROR
    }

    pub fn written_label(&mut self, label: &Label) -> Option<NodeId> {
        let labels = self.labels_named(&label.effect, &label.arguments, label.span)?;
        if labels.len() != 1 {
            self.report_alias_as_one_effect(label.span);
        }
        labels.first().copied().filter(|_| labels.len() == 1)
    }

    /// One label, or those that an alias stands for.
    fn labels_named(
        &mut self,
        path: &Path,
        written: &[TypeArgument],
        span: Span,
    ) -> Option<Vec<NodeId>> {
        let effect = if path.name.text.starts_with('@') {
            self.undeclared_effect(&path.name, written.len().checked_sub(1))?
        } else {
            match self.lookup(Namespace::Effect, path)? {
                Definition::Effect(effect) => effect,
                Definition::Alias(alias) => {
                    let row = self.expand_alias(alias, written, span);
                    let (labels, tail) = self.store.split_row(row);
                    return (tail == CLOSED).then_some(labels);
                }
                _ => return None,
            }
        };
        let params = self.program.effects[effect].params.clone();
        let arguments = self.arguments(Definition::Effect(effect), &params, written, span)?;
        Some(vec![self.store.apply(Head::Label(effect, None), &arguments)])
    }

    fn hole(&mut self, is_row: bool, span: Span) -> NodeId {
        if self.written.mode == Mode::Binding {
            return self.store.unknown(Unknown { is_row, ..Unknown::default() });
        }
        self.report_hole_in_declaration(span);
        ERROR
    }

    fn written_variable(&mut self, name: &Name, is_row: bool) -> NodeId {
        let Name { text, span } = name;
        if text == "_" {
            return self.hole(is_row, *span);
        }
        self.written.seen.entry(text.clone()).or_default().push(*span);
        if let Some(&variable) = self.written.by_name.get(text) {
            if self.is_row(variable) == is_row {
                return variable;
            }
            self.report_type_and_row(name);
            return ERROR;
        }
        if self.written.mode == Mode::Fields {
            self.report_unknown_variable(name);
            return ERROR;
        }
        let numeric = self.scopes.in_std() && text == NUMBER;
        let param =
            self.program.params.push(Param { numeric, ..Param::written(text.clone(), is_row) });
        let level = self.written.binding_level;
        let variable = self.store.nodes.push(match self.written.mode {
            Mode::Binding => Node::Unknown(Unknown {
                level,
                is_row,
                numeric,
                written: Some(param),
                ..Unknown::default()
            }),
            _ => Node::Rigid(param, 0),
        });
        self.written.add(text.clone(), variable);
        variable
    }

    fn named_type(&mut self, path: &Path, written: &[TypeArgument], span: Span) -> NodeId {
        let is_builtin = path.modules.is_empty()
            && BUILTIN_TYPES.contains(&path.name.text.as_str())
            && self.scopes.meanings(Namespace::Type, &path.name.text).is_empty();
        if is_builtin {
            return self.builtin_type(&path.name.text, written, span).unwrap_or(ERROR);
        }
        if let ([], "Self", []) = (&path.modules[..], &*path.name.text, written)
            && let Some(ty) = self.self_type()
        {
            return ty;
        }
        let (definition, head, params) = match self.lookup(Namespace::Type, path) {
            Some(Definition::Alias(id)) => return self.expand_alias(id, written, span),
            Some(it @ Definition::Data(id)) => {
                (it, Head::Data(id), self.program.data[id].params.clone())
            }
            Some(it @ Definition::ExternType(id)) => {
                let declared = &self.program.extern_types[id];
                (
                    it,
                    declared.builtin.map_or(Head::Extern(id), Head::Builtin),
                    declared.params.clone(),
                )
            }
            _ => return ERROR,
        };
        let arguments = self.arguments(definition, &params, written, span);
        arguments.map_or(ERROR, |arguments| self.store.apply(head, &arguments))
    }

    fn builtin_type(&mut self, name: &str, written: &[TypeArgument], span: Span) -> Option<NodeId> {
        if let (Some(builtin), []) = (BuiltinType::named(name), written) {
            return Some(self.store.apply(Head::Builtin(builtin), &[]));
        }
        let form = match (name, written) {
            (_, []) => return Some(self.hole(false, span)),
            ("Handler", [handled, input, TypeArgument::Type(output)]) => {
                let handled = self.named_effects(handled, "what a handler handles")?;
                let input = self.type_argument(input);
                let (row, output) = self.written_computation(output);
                return Some(self.store.apply(Head::Handler, &[handled, input, row, output]));
            }
            ("Elab", [effect, target]) => {
                let effect = self.named_effects(effect, "what an elaboration elaborates")?;
                let target = self.named_effects(target, "the target of an elaboration")?;
                if let [label] = self.store.split_row(effect).0[..] {
                    return Some(self.store.apply(Head::Elaboration, &[label, target]));
                }
                "Elab[Effect!, <Target>]"
            }
            ("Handler", _) => "Handler[Effect, Input, <row> Output]",
            ("Elab", _) => "Elab[Effect!, <Target>]",
            _ => name,
        };
        self.report_builtin_form(span, form);
        None
    }

    /// A closed row, or one effect without the brackets.
    fn named_effects(&mut self, argument: &TypeArgument, what: &str) -> Option<NodeId> {
        let row = match argument {
            TypeArgument::Row(row) => self.closed_row(row, what),
            TypeArgument::Type(Computation {
                row: None,
                ty: Type { kind: TypeKind::Named(path, arguments), span },
            }) => {
                let labels = self.labels_named(path, arguments, *span)?;
                self.store.row(&labels, CLOSED)
            }
            TypeArgument::Type(other) => {
                self.report_unnamed_effects(other.span(), what);
                ERROR
            }
        };
        (self.store.split_row(row).1 != ERROR).then_some(row)
    }

    pub fn arguments(
        &mut self,
        owner: Definition,
        params: &[ParamId],
        written: &[TypeArgument],
        span: Span,
    ) -> Option<Vec<NodeId>> {
        let is_row = |this: &Self, param: ParamId| this.program.params[param].is_row;
        if written.len() == params.len() {
            let argument = |(&param, argument)| match is_row(self, param) {
                true => self.row_argument(argument),
                false => self.type_argument(argument),
            };
            return Some(params.iter().zip(written).map(argument).collect_vec());
        }
        if written.is_empty() && self.written.mode == Mode::Binding {
            return Some(
                params.iter().map(|&param| self.hole(is_row(self, param), span)).collect_vec(),
            );
        }
        // A declaration that names itself without arguments means its own parameters.
        let same_name = |&param: &ParamId| {
            let found = self.written.by_name.get(&self.program.params[param].name);
            found.copied().filter(|&variable| self.is_row(variable) == is_row(self, param))
        };
        if written.is_empty()
            && self.declarations.group.contains(&owner)
            && let Some(own) = params.iter().map(same_name).collect()
        {
            return Some(own);
        }
        self.report_type_arity(owner, params, written.len(), span);
        None
    }

    fn type_argument(&mut self, argument: &TypeArgument) -> NodeId {
        match argument {
            TypeArgument::Type(ty) => {
                self.written_value(ty, "this argument is the type of a value")
            }
            TypeArgument::Row(row) => {
                self.report_row_for_type(row);
                ERROR
            }
        }
    }

    fn row_argument(&mut self, argument: &TypeArgument) -> NodeId {
        match argument {
            TypeArgument::Row(row) => return self.written_row(row),
            TypeArgument::Type(Computation { row: None, ty }) => match &ty.kind {
                TypeKind::Inferred => return self.hole(true, ty.span),
                TypeKind::Named(path, arguments) => {
                    if let Some(name) = variable_name(path, arguments) {
                        return self.written_variable(name, true);
                    }
                }
                _ => {}
            },
            TypeArgument::Type(_) => {}
        }
        self.report_type_for_row(argument_span(argument));
        ERROR
    }
}
