//! From the nodes of inference to the types of the typed tree.
//!
//! While a program is being checked, each `TypeId` in it is a node of the store, and every argument
//! of a label is an `Argument::Type`. One walk at the end replaces them all.

use super::store::{Head, MAX_TYPE_SIZE, Node, Store};
use crate::index::{Interner, Map, Table};
use crate::source::Span;
use crate::typed::{
    Argument, Binding, BindingKind, Clause, Expr, ExprKind, Function, Label, OperationUse, Param,
    ParamId, Pattern, PatternKind, PortPattern, Program, Row, Statement, Type, TypeId,
};

pub struct Settler<'a> {
    store: &'a Store,
    types: &'a mut Interner<TypeId, Type>,
    params: &'a mut Table<ParamId, Param>,
    /// For a message, an unknown is `_`. In a program it is `()`.
    for_message: bool,
    blank: Option<TypeId>,
    /// What each node has become, and how many parts that has.
    done: Map<TypeId, (TypeId, usize)>,
    /// The parts met so far in the type that is being settled.
    size: usize,
    too_large: Option<Span>,
}

impl<'a> Settler<'a> {
    pub fn for_message(store: &'a Store, program: &'a mut Program) -> Self {
        Self::new(store, &mut program.types, &mut program.params, true)
    }

    fn new(
        store: &'a Store,
        types: &'a mut Interner<TypeId, Type>,
        params: &'a mut Table<ParamId, Param>,
        for_message: bool,
    ) -> Self {
        let done = Map::default();
        Self { store, types, params, for_message, blank: None, done, size: 0, too_large: None }
    }

    pub fn ty(&mut self, node: TypeId) -> TypeId {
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
            Node::Unknown(unknown) if unknown.numeric => Some(Type::Int),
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

    pub fn row(&mut self, node: TypeId) -> Row {
        let (labels, tail) = self.store.split_row(node);
        let mut labels: Vec<_> = labels.into_iter().filter_map(|it| self.label(it)).collect();
        labels.sort_by_key(|label| label.effect);
        let is_kept = self.for_message || matches!(self.store.nodes[tail], Node::Rigid(..));
        Row { labels, tail: self.store.param(tail).filter(|_| is_kept) }
    }

    pub fn label(&mut self, node: TypeId) -> Option<Label> {
        // Rows are not shared as types are, so this is what bounds a row that holds rows.
        self.size = self.size.saturating_add(1);
        let effect = self.store.effect(node).filter(|_| self.size <= MAX_TYPE_SIZE)?;
        Some(Label { effect, arguments: self.arguments(self.store.parts(node)) })
    }

    fn applied(&mut self, head: Head, parts: &[TypeId]) -> Option<Type> {
        Some(match (head, parts) {
            (Head::Int, _) => Type::Int,
            (Head::Float, _) => Type::Float,
            (Head::Bool, _) => Type::Bool,
            (Head::String, _) => Type::String,
            (Head::Tuple, _) => Type::Tuple(parts.iter().map(|&item| self.ty(item)).collect()),
            (Head::Data(data), _) => Type::Data(data, self.arguments(parts)),
            (Head::Extern(id), _) => Type::Extern(id),
            (Head::Function, &[ref params @ .., row, result]) => Type::Function {
                params: params.iter().map(|&param| self.ty(param)).collect(),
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

    fn arguments(&mut self, nodes: &[TypeId]) -> Vec<Argument> {
        let argument = |&node: &TypeId| {
            let is_row = match self.store.node(node) {
                Node::Apply(head, _) => matches!(head, Head::Row | Head::Closed),
                Node::Unknown(unknown) => unknown.is_row,
                Node::Rigid(param, _) => self.params[param].is_row,
                Node::Link(_) | Node::Error => false,
            };
            if is_row { Argument::Row(self.row(node)) } else { Argument::Type(self.ty(node)) }
        };
        nodes.iter().map(argument).collect()
    }

    fn blank(&mut self) -> TypeId {
        *self.blank.get_or_insert_with(|| {
            let blank = Param::inferred("_".to_owned(), false);
            self.types.intern(Type::Param(self.params.push(blank)))
        })
    }

    /// Runs `settle` on one whole type, and notes if that is too large.
    fn measure<T>(&mut self, span: Span, settle: impl FnOnce(&mut Self) -> T) -> T {
        self.size = 0;
        let settled = settle(self);
        if self.size > MAX_TYPE_SIZE {
            self.too_large.get_or_insert(span);
        }
        settled
    }

    fn replace<'t>(&mut self, types: impl IntoIterator<Item = &'t mut TypeId>, span: Span) {
        for ty in types {
            *ty = self.measure(span, |this| this.ty(*ty));
        }
    }

    fn replace_labels<'t>(&mut self, labels: impl IntoIterator<Item = &'t mut Label>, span: Span) {
        for label in labels {
            let nodes: Vec<_> = crate::typed::type_arguments(&label.arguments).collect();
            label.arguments = self.measure(span, |this| this.arguments(&nodes));
        }
    }

    fn binding(&mut self, binding: &mut Binding) {
        match &mut binding.kind {
            BindingKind::Value(pattern, value) => {
                self.pattern(pattern);
                self.expr(value);
            }
            BindingKind::Functions(group) => {
                group.iter_mut().for_each(|it| self.function(&mut it.1))
            }
        }
    }

    fn function(&mut self, function: &mut Function) {
        self.patterns(&mut function.params);
        self.expr(&mut function.body);
    }

    fn clauses(&mut self, clauses: &mut [Clause]) {
        for clause in clauses {
            self.replace_labels([&mut clause.label], clause.span);
            self.patterns(&mut clause.params);
            self.expr(&mut clause.body);
        }
    }

    fn patterns(&mut self, patterns: &mut [Pattern]) {
        patterns.iter_mut().for_each(|pattern| self.pattern(pattern));
    }

    fn pattern(&mut self, pattern: &mut Pattern) {
        self.replace([&mut pattern.ty], pattern.span);
        if let PatternKind::Tuple(items) | PatternKind::Constructor(_, _, items) = &mut pattern.kind
        {
            self.patterns(items);
        }
    }

    fn port_pattern(&mut self, pattern: &mut PortPattern) {
        match pattern {
            PortPattern::Value(pattern) | PortPattern::Either(pattern) => self.pattern(pattern),
            PortPattern::Request { label, params, continuation, .. } => {
                self.replace_labels([label], continuation.span);
                self.patterns(params);
                self.pattern(continuation);
            }
        }
    }

    fn operation(&mut self, operation: &mut OperationUse, span: Span) {
        self.replace_labels([&mut operation.label], span);
        self.replace(&mut operation.types, span);
    }

    fn exprs<'e>(&mut self, exprs: impl IntoIterator<Item = &'e mut Expr>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    fn expr(&mut self, Expr { kind, ty, span }: &mut Expr) {
        let span = *span;
        self.replace([ty], span);
        match kind {
            ExprKind::Literal(_) | ExprKind::Argument(_) | ExprKind::Constructor(..) => {}
            ExprKind::Variable(_, types) | ExprKind::Extern(_, types) => self.replace(types, span),
            ExprKind::Operation(operation) => self.operation(operation, span),
            ExprKind::Tuple(items) | ExprKind::List { items, .. } => self.exprs(items),
            ExprKind::Call(callee, arguments) => {
                self.expr(callee);
                self.exprs(arguments);
            }
            ExprKind::CallByName(operation, arguments) => {
                self.operation(operation, span);
                self.exprs(arguments);
            }
            ExprKind::Negate(operand) | ExprKind::Not(operand) => self.expr(operand),
            ExprKind::Binary(_, _, a, b) | ExprKind::Handle(a, b) | ExprKind::Elab(a, b) => {
                self.exprs([&mut **a, b]);
            }
            ExprKind::Function(function) => self.function(function),
            ExprKind::Block(statements, value) => {
                for statement in statements {
                    match statement {
                        Statement::Bind(binding) => self.binding(binding),
                        Statement::Discard(expr) => self.expr(expr),
                    }
                }
                self.expr(value);
            }
            ExprKind::If(condition, yes, no) => {
                self.exprs([&mut **condition, yes, no]);
                keep_tail_call(yes);
            }
            ExprKind::Match(ports, arms) => {
                for port in ports {
                    self.replace_labels(&mut port.handled, span);
                    self.expr(&mut port.value);
                }
                for arm in arms {
                    arm.patterns.iter_mut().for_each(|pattern| self.port_pattern(pattern));
                    self.exprs(arm.guard.iter_mut().chain([&mut arm.body]));
                }
            }
            ExprKind::Handler(handler) => {
                self.replace_labels(&mut handler.handled, span);
                self.exprs(handler.params.iter_mut().map(|param| &mut param.1));
                handler.on_return.iter_mut().for_each(|function| self.function(function));
                self.clauses(&mut handler.clauses);
            }
            ExprKind::Elaboration(label, clauses) => {
                self.replace_labels([label], span);
                self.clauses(clauses);
            }
            ExprKind::Lift(label, body) => {
                self.replace_labels([label], span);
                self.expr(body);
            }
        }
    }
}

/// An `if` without `else` discards its block's value. If that is `()` there is nothing to discard,
/// and the block's last call can be a tail call.
fn keep_tail_call(branch: &mut Expr) {
    if let ExprKind::Block(statements, value) = &mut branch.kind
        && let [Statement::Discard(only)] = &statements[..]
        && matches!(&value.kind, ExprKind::Tuple(items) if items.is_empty() && only.ty == value.ty)
        && let Some(Statement::Discard(only)) = statements.pop()
    {
        *branch = only;
    }
}

/// Replaces every node in a program by its type. Gives the first place where one is too large.
pub fn settle_program(store: &Store, program: &mut Program) -> Option<Span> {
    let mut settler = Settler::new(store, &mut program.types, &mut program.params, false);
    for constructor in program.data.values_mut().flat_map(|data| &mut data.constructors) {
        settler.replace(&mut constructor.fields, constructor.name.span);
    }
    for it in program.effects.values_mut().flat_map(|effect| &mut effect.operations) {
        settler.replace(it.params.iter_mut().chain([&mut it.result]), it.name.span);
    }
    for it in program.extern_fns.values_mut() {
        settler.replace(it.params.iter_mut().chain([&mut it.result]), it.name.span);
    }
    program.bindings.iter_mut().for_each(|binding| settler.binding(binding));
    settler.exprs(&mut program.main);
    for variable in program.variables.values_mut() {
        settler.replace([&mut variable.ty], variable.name.span);
    }
    settler.too_large
}
