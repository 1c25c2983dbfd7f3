//! Places, such as `world.rows[i][j]`: reading one, and giving it a new value.
//!
//! Only a whole variable is ever assigned. An update takes the variable apart down to the place,
//! and puts it together again. Nothing names the old parts afterwards, so each collection on the
//! way is changed in place.
//!
//! ```text
//!                                 let World { rows, name } = world;
//! world.rows[i].push(x)     =>    let (rows, row) = lend(rows, i);
//!                                 let (row, result) = push(row, x);
//!                                 world = World { rows: restore(rows, i, row), name };
//!                                 result
//! ```

use super::flow::assign;
use crate::builtins::BuiltinType;
use crate::infer::Checker;
use crate::infer::draft::{Expr, ExprKind, NodeId, Statement};
use crate::infer::effects::perform::Ambient;
use crate::infer::expressions::build::{literal, successor, unit};
use crate::infer::expressions::name::faulty;
use crate::infer::members::records::Field;
use crate::infer::types::store::{ERROR, Head, INT};
use crate::infer::types::want::Want;
use crate::lean::{Consume, MapEach, PushAll};
use crate::resolve::Namespace;
use crate::source::Span;
use crate::syntax::{self, BinaryOperator, ExprKind as Syntax, Literal, Name, Operator};

/// The types that can be indexed. The module of each has `index`, `store`, `lend` and `restore`.
const INDEXED: [(BuiltinType, &str); 4] = [
    (BuiltinType::Array, "array"),
    (BuiltinType::HashMap, "hash_map"),
    (BuiltinType::Deque, "deque"),
    (BuiltinType::Bytes, "bytes"),
];

/// Any expression, then some fields and indices. Only one whose root is a variable can be updated.
pub struct Place {
    root: Expr,
    /// Whether the root is written as a name.
    is_named: bool,
    path: Vec<Access>,
    pub ty: NodeId,
    pub span: Span,
}

enum Access {
    Field(Field),
    /// `span` reaches from the root to the `]`.
    Index {
        module: &'static str,
        key: Expr,
        span: Span,
    },
}

type Make<'f, C> = Box<dyn FnOnce(&mut C, &mut Vec<Statement>, Expr) -> Expr + 'f>;

/// What to put in a place.
pub enum Change<'f, C> {
    Set(Expr),
    /// Makes the new value of the old one, with any steps that this takes.
    With {
        takes_old: bool,
        make: Make<'f, C>,
    },
}

impl Place {
    fn of(root: Expr, is_named: bool) -> Self {
        Self { ty: root.ty, span: root.span, root, is_named, path: Vec::new() }
    }

    fn then(mut self, access: Access, ty: NodeId, span: Span) -> Self {
        self.path.push(access);
        Self { ty, span, ..self }
    }
}

impl Checker<'_> {
    pub fn place(&mut self, expr: &syntax::Expr, at: Ambient) -> Place {
        let span = expr.span;
        let found = match &expr.kind {
            Syntax::Parenthesised(inner) => return self.place(inner, at),
            Syntax::Field(whole, name) => {
                let whole = self.place(whole, at);
                let field = self.field(whole.ty, name, whole.span);
                field
                    .map(|field| (field.ty(), field))
                    .map(|(ty, it)| whole.then(Access::Field(it), ty, span))
            }
            Syntax::Index(whole, key) => {
                let whole = self.place(whole, at);
                self.indexed(whole, key, span, at)
            }
            Syntax::Path(path) if !self.is_jump(&path.name) => {
                let definition = self.value_named(path, None);
                Some(Place::of(self.value(definition, span, at), true))
            }
            _ => Some(Place::of(self.infer(expr, at), false)),
        };
        found.unwrap_or_else(|| Place::of(faulty(span), false))
    }

    fn indexed(
        &mut self,
        whole: Place,
        key: &syntax::Expr,
        span: Span,
        at: Ambient,
    ) -> Option<Place> {
        self.learn_type(whole.ty);
        let module = match self.store.head(whole.ty) {
            Some(Head::Builtin(ty)) => INDEXED.iter().find(|it| it.0 == ty).map(|it| it.1),
            _ => None,
        };
        if let Syntax::Range { start, end, is_inclusive } = &key.kind
            && self.method_of(whole.ty, &Name { text: "slice".to_owned(), span }).is_some()
        {
            let (whole, bounds) = (self.read(whole, at), [start, end].map_each(Option::as_deref));
            return Some(Place::of(self.slice(whole, bounds, *is_inclusive, span, at), false));
        }
        let index = module.and_then(|it| self.needed_from_std(it, Namespace::Value, "index", span));
        let index = self.value(index, span, at);
        let (Some(module), Some(function)) = (module, self.store.as_function(index.ty)) else {
            self.report_not_indexed(whole.ty, whole.span);
            self.expr(key, Want::from(ERROR), at);
            return None;
        };
        self.expect(whole.ty, Want::from(function.params[0]), whole.span);
        // At the type that is wanted of it, so that a wrong one is not reported again at each use.
        let key =
            Expr { ty: function.params[1], ..self.expr(key, Want::from(function.params[1]), at) };
        Some(whole.then(Access::Index { module, key, span }, function.result, span))
    }

    /// `items[from..below]` is `items.slice(from, below)`.
    fn slice(
        &mut self,
        whole: Expr,
        bounds: [Option<&syntax::Expr>; 2],
        is_inclusive: bool,
        span: Span,
        at: Ambient,
    ) -> Expr {
        let mut steps = Vec::new();
        let whole = self.named(&mut steps, "items", whole);
        let [start, end] = bounds.map(|bound| Some(self.expr(bound?, Want::from(INT), at)));
        let end = match end {
            Some(end) if is_inclusive => successor(end),
            Some(end) => end,
            None => self.call_std_method("len", vec![whole.clone()], span, at),
        };
        let start = start.unwrap_or_else(|| literal(Literal::Int(0), span));
        let part = self.call_std_method("slice", vec![whole, start, end], span, at);
        Expr::block(steps, part)
    }

    pub fn read(&mut self, place: Place, at: Ambient) -> Expr {
        let value = place.path.into_iter().fold(place.root, |whole, access| match access {
            Access::Field(field) => self.read_field(whole, &field),
            Access::Index { module, key, span } => {
                self.call_std(module, "index", vec![whole, key], span, at)
            }
        });
        Expr { span: place.span, ..value }
    }

    /// Evaluates the indices of a place, once, before anything else of an update.
    pub fn fix_indices(&mut self, place: &mut Place, steps: &mut Vec<Statement>) {
        for access in &mut place.path {
            if let Access::Index { key, span, .. } = access {
                *key = self.named(steps, "index", std::mem::replace(key, unit(*span)));
            }
        }
    }

    /// Adds the steps that update a place whose indices are fixed. `method` is what asks for that.
    pub fn update(
        &mut self,
        place: Place,
        change: Change<Self>,
        method: Option<&Name>,
        steps: &mut Vec<Statement>,
        at: Ambient,
    ) {
        let variable = match place.root.kind {
            ExprKind::Variable(variable, _) if place.is_named => Some(variable),
            _ => None,
        };
        match variable {
            Some(variable) => self.note_assignment(variable, place.root.span, method),
            None if self.store.is_error(place.root.ty) => self.faults += 1,
            None => self.report_not_a_place(place.span, method),
        }
        let whole = self.changed(place.root, &place.path, change, steps, at);
        let whole = Expr { span: place.span, ..whole };
        steps.push_all(variable.map(|variable| Statement::Discard(assign(variable, whole))));
    }

    /// The new value of `old`, after the change at the end of `path`.
    fn changed(
        &mut self,
        old: Expr,
        path: &[Access],
        change: Change<Self>,
        steps: &mut Vec<Statement>,
        at: Ambient,
    ) -> Expr {
        match (path, change) {
            ([], Change::Set(new)) => new,
            ([], Change::With { make, .. }) => make(self, steps, old),
            ([Access::Field(field), rest @ ..], change) => {
                let (ty, span) = (old.ty, old.span);
                let mut parts = self.take_apart(steps, old, field.constructor, &field.types);
                let part = std::mem::replace(&mut parts[field.index], unit(span));
                parts[field.index] = self.changed(part, rest, change, steps, at);
                self.put_together(field.constructor, parts, ty, span)
            }
            (
                [Access::Index { module, key, span }],
                change @ (Change::Set(_) | Change::With { takes_old: false, .. }),
            ) => {
                let item =
                    self.call_std(module, "index", vec![old.clone(), key.clone()], *span, at);
                let item = self.changed(item, &[], change, steps, at);
                let item = self.named(steps, "item", item);
                self.call_std(module, "store", vec![old, key.clone(), item], *span, at)
            }
            ([Access::Index { module, key, span }, rest @ ..], change) => {
                let lent = self.call_std(module, "lend", vec![old, key.clone()], *span, at);
                let types = self.store.parts(lent.ty).to_vec();
                let Ok([whole, item]) =
                    <[_; 2]>::try_from(self.take_apart(steps, lent, None, &types))
                else {
                    return faulty(*span);
                };
                let item = self.changed(item, rest, change, steps, at);
                self.call_std(module, "restore", vec![whole, key.clone(), item], *span, at)
            }
        }
    }

    /// Evaluates the indices, then the value, and only then reads and stores.
    pub fn assignment(
        &mut self,
        (operator, sign): (Option<BinaryOperator>, Span),
        target: &syntax::Expr,
        value: &syntax::Expr,
        span: Span,
        at: Ambient,
    ) -> Expr {
        let mut steps = Vec::new();
        match operator {
            None => {
                let targets = self.targets(target, &mut steps, at);
                let want = Want::from(targets.ty())
                    .because(target.span, "this is the type of what is assigned");
                let value = self.expr(value, want, at);
                self.store_all(targets, value, &mut steps, at);
            }
            Some(operator) => {
                let mut place = self.place(target, at);
                self.fix_indices(&mut place, &mut steps);
                let want = self.operand_of(operator, sign);
                let current = Expr { ty: place.ty, ..unit(place.span) };
                self.expect_of(&current, place.ty, want);
                let value = self.expr(
                    value,
                    Want::from(want.ty).because(place.span, "this has that type"),
                    at,
                );
                let value = self.named(&mut steps, "value", value);
                let make = move |this: &mut Self, _: &mut _, old| {
                    this.operation(operator, sign, old, value, at)
                };
                let takes_old = operator == BinaryOperator::Strict(Operator::Append);
                self.update(
                    place,
                    Change::With { takes_old, make: Box::new(make) },
                    None,
                    &mut steps,
                    at,
                );
            }
        }
        Expr { span, ..Expr::block(steps, unit(span)) }
    }

    fn targets(
        &mut self,
        target: &syntax::Expr,
        steps: &mut Vec<Statement>,
        at: Ambient,
    ) -> Targets {
        match &target.kind {
            Syntax::Tuple(items) => {
                let items = items.iter().map(|item| self.targets(item, steps, at)).collect_vec();
                let types = items.iter().map(Targets::ty).collect_vec();
                Targets::Tuple(self.store.apply(Head::Tuple, &types), items)
            }
            Syntax::Path(path) if path.name.text == "_" => Targets::Ignored(self.store.fresh()),
            _ => {
                let mut place = self.place(target, at);
                self.fix_indices(&mut place, steps);
                Targets::One(Box::new(place))
            }
        }
    }

    fn store_all(
        &mut self,
        targets: Targets,
        value: Expr,
        steps: &mut Vec<Statement>,
        at: Ambient,
    ) {
        match targets {
            Targets::Ignored(_) => {
                self.flow.steps += 1;
                steps.push(Statement::Discard(value));
            }
            Targets::One(place) => {
                let value =
                    if place.path.is_empty() { value } else { self.named(steps, "value", value) };
                self.update(*place, Change::Set(value), None, steps, at);
            }
            Targets::Tuple(_, items) => {
                let types = items.iter().map(Targets::ty).collect_vec();
                for (item, value) in
                    items.into_iter().zip(self.take_apart(steps, value, None, &types))
                {
                    self.store_all(item, value, steps, at);
                }
            }
        }
    }
}

/// The left side of `=`, as in `(a, _, c.x) = ..`.
enum Targets {
    One(Box<Place>),
    Ignored(NodeId),
    Tuple(NodeId, Vec<Targets>),
}

impl Targets {
    fn ty(&self) -> NodeId {
        match self {
            Self::One(place) => place.ty,
            Self::Ignored(ty) | Self::Tuple(ty, _) => *ty,
        }
    }
}
