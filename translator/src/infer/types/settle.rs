//! From the nodes of inference to the types of the typed tree, for the finished program or for a
//! message.

use super::store::{Head, MAX_TYPE_SIZE, Node, Store};
use crate::builtins::BuiltinType;
use crate::index::{Interner, Map, Table};
use crate::infer::draft::{self, NodeId};
use crate::lean::{Consume, Sort};
use crate::source::Span;
use crate::typed::{Argument, Label, Param, ParamId, Row, Type, TypeId};

pub struct Settler<'a> {
    store: &'a Store,
    types: &'a mut Interner<TypeId, Type>,
    params: &'a mut Table<ParamId, Param>,
    /// For a message, an unknown is `_`. In a program it is `()`.
    for_message: bool,
    blank: Option<TypeId>,
    /// What each node has become, and how many parts that has.
    done: Map<NodeId, (TypeId, usize)>,
    /// The parts met so far in the type that is being settled.
    size: usize,
    /// The first place where a type has too many parts.
    pub(super) too_large: Option<Span>,
}

impl<'a> Settler<'a> {
    pub fn for_message(store: &'a Store, program: &'a mut draft::Program) -> Self {
        Self::new(store, &mut program.types, &mut program.params, true)
    }

    pub(super) fn new(
        store: &'a Store,
        types: &'a mut Interner<TypeId, Type>,
        params: &'a mut Table<ParamId, Param>,
        for_message: bool,
    ) -> Self {
        let done = Map::default();
        Self { store, types, params, for_message, blank: None, done, size: 0, too_large: None }
    }

    pub fn ty(&mut self, node: NodeId) -> TypeId {
        let node = self.store.find(node);
        if let Some(&(ty, size)) = self.done.get(&node) {
            self.size = self.size.saturating_add(size);
            return ty;
        }
        let before = std::mem::replace(&mut self.size, 1);
        let ty = match self.store.nodes[node] {
            Node::Apply(head, _) => self.applied(head, self.store.parts(node)),
            Node::Rigid(param, _) => Some(Type::Param(param)),
            Node::Unknown(unknown) if self.for_message => unknown.written.map(Type::Param),
            Node::Unknown(unknown) if unknown.numeric => {
                Some(Type::Builtin(BuiltinType::Int, Vec::new()))
            }
            Node::Unknown(_) => Some(Type::Tuple(Vec::new())),
            Node::Link(_) | Node::Error => None,
        };
        let ty = match ty.filter(|_| self.size <= MAX_TYPE_SIZE) {
            Some(ty) => self.types.intern(ty),
            None => self.blank(),
        };
        self.done.insert(node, (ty, self.size));
        self.size = self.size.saturating_add(before);
        ty
    }

    pub fn row(&mut self, node: NodeId) -> Row {
        let (labels, tail) = self.store.split_row(node);
        let mut labels = labels.into_iter().filter_map(|it| self.label(it)).collect_vec();
        labels.order_by_key(|label| label.effect);
        let is_kept = self.for_message || matches!(self.store.nodes[tail], Node::Rigid(..));
        Row { labels, tail: self.store.param(tail).filter(|_| is_kept) }
    }

    pub fn label(&mut self, node: NodeId) -> Option<Label> {
        // Rows are not shared as types are, so this is what bounds a row that holds rows.
        self.size = self.size.saturating_add(1);
        let effect = self.store.effect(node).filter(|_| self.size <= MAX_TYPE_SIZE)?;
        Some(Label { effect, arguments: self.arguments(self.store.parts(node)) })
    }

    fn applied(&mut self, head: Head, parts: &[NodeId]) -> Option<Type> {
        Some(match (head, parts) {
            (Head::Builtin(builtin), _) => {
                Type::Builtin(builtin, parts.iter().map(|&it| self.ty(it)).collect_vec())
            }
            (Head::Tuple, _) => Type::Tuple(parts.iter().map(|&item| self.ty(item)).collect_vec()),
            (Head::Data(data), _) => Type::Data(data, self.arguments(parts)),
            (Head::Extern(id), _) => Type::Extern(id),
            (Head::Function, &[ref params @ .., row, result]) => Type::Function {
                params: params.iter().map(|&param| self.ty(param)).collect_vec(),
                row: self.row(row),
                result: self.ty(result),
            },
            (Head::Handler, &[handled, input, row, output]) => Type::Handler {
                handled: self.row(handled).labels,
                input: self.ty(input),
                row: self.row(row),
                output: self.ty(output),
            },
            (Head::Elaboration, &[label, target]) => {
                Type::Elaboration { label: self.label(label)?, target: self.row(target) }
            }
            _ => return None,
        })
    }

    pub(super) fn arguments(&mut self, nodes: &[NodeId]) -> Vec<Argument> {
        let argument = |&node: &NodeId| {
            let is_row = match self.store.node(node) {
                Node::Apply(head, _) => matches!(head, Head::Row | Head::Closed),
                Node::Unknown(unknown) => unknown.is_row,
                Node::Rigid(param, _) => self.params[param].is_row,
                Node::Link(_) | Node::Error => false,
            };
            if is_row { Argument::Row(self.row(node)) } else { Argument::Type(self.ty(node)) }
        };
        nodes.iter().map(argument).collect_vec()
    }

    fn blank(&mut self) -> TypeId {
        *self.blank.get_or_insert_with(|| {
            let blank = Param::inferred("_".to_owned(), false);
            self.types.intern(Type::Param(self.params.push(blank)))
        })
    }

    /// Runs `settle` on one whole type, and notes if that is too large.
    pub(super) fn measure<T>(&mut self, span: Span, settle: impl FnOnce(&mut Self) -> T) -> T {
        self.size = 0;
        let settled = settle(self);
        if self.size > MAX_TYPE_SIZE {
            self.too_large.get_or_insert(span);
        }
        settled
    }
}
