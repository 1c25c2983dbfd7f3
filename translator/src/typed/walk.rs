//! The one walk over the typed tree. A pass matches the forms that it cares about, and leaves the
//! rest to [`Expr::each_child`].

use super::{
    Binding, BindingKind, Expr, ExprKind, Imperative, Pattern, PatternKind, PortPattern, Statement,
    VarId,
};
use crate::lean::Consume;

impl<T> Expr<T> {
    /// Visits the expressions directly inside this one, in the order of the text. That includes the
    /// bodies of functions and clauses, which run later or never.
    pub fn each_child<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        match &self.kind {
            ExprKind::Literal(_)
            | ExprKind::Variable(..)
            | ExprKind::Argument(_)
            | ExprKind::Constructor(..)
            | ExprKind::Operation(_)
            | ExprKind::Extern(..) => {}
            ExprKind::Tuple(items)
            | ExprKind::List { items, .. }
            | ExprKind::Unwinding(_, items)
            | ExprKind::CallByName(_, items) => items.iter().each(visit),
            ExprKind::Call(callee, arguments) => {
                visit(callee);
                arguments.iter().each(visit);
            }
            ExprKind::Negate(inner) | ExprKind::Not(inner) | ExprKind::Lift(_, inner) => {
                visit(inner);
            }
            ExprKind::Binary(_, _, first, second)
            | ExprKind::Handle(first, second)
            | ExprKind::Elab(first, second) => [&**first, second].into_iter().each(visit),
            ExprKind::Function(function) => visit(&function.body),
            ExprKind::Block(statements, value) => {
                statements.iter().each(|statement| statement.each_child(visit));
                visit(value);
            }
            ExprKind::If(condition, yes, no) => [&**condition, yes, no].into_iter().each(visit),
            ExprKind::Match(ports, arms) => {
                ports.iter().each(|port| visit(&port.value));
                arms.iter().flat_map(|arm| arm.guard.iter().chain([&arm.body])).each(visit);
            }
            ExprKind::Handler(handler) => {
                handler.params.iter().each(|(_, initial)| visit(initial));
                handler.on_return.iter().each(|function| visit(&function.body));
                handler.clauses.iter().each(|clause| visit(&clause.body));
            }
            ExprKind::Elaboration(_, clauses) => {
                clauses.iter().each(|clause| visit(&clause.body));
            }
            ExprKind::Imperative(form) => match &**form {
                Imperative::Assign(_, inner)
                | Imperative::Labelled(_, inner)
                | Imperative::Jump(_, inner)
                | Imperative::Loop(inner)
                | Imperative::WithSelf(_, inner) => visit(inner),
                Imperative::Defer(cleanup, rest) => [cleanup, rest].into_iter().each(visit),
                Imperative::GiveUp(..) => {}
                Imperative::Each(each) => [&each.generator, &each.body].into_iter().each(visit),
            },
        }
    }

    /// Visits this expression and all inside it, outermost first.
    pub fn each_descendant<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        visit(self);
        self.each_child(&mut |child| child.each_descendant(visit));
    }
}

impl<T> Statement<T> {
    pub fn each_child<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr<T>)) {
        match self {
            Statement::Bind(binding) => binding.each_child(visit),
            Statement::Discard(expr) => visit(expr),
        }
    }
}

impl<T> Binding<T> {
    /// Visits its right side, or the body of each of its functions.
    pub fn each_child<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr<T>)) {
        match &self.kind {
            BindingKind::Value(_, value) => visit(value),
            BindingKind::Functions(group) => group.iter().each(|it| visit(&it.1.body)),
        }
    }

    /// The variables that it binds, left to right.
    pub fn variables(&self) -> Vec<VarId> {
        match &self.kind {
            BindingKind::Value(pattern, _) => pattern.variables(),
            BindingKind::Functions(group) => group.iter().map(|&(name, _)| name).collect_vec(),
        }
    }
}

impl<T> Pattern<T> {
    /// The patterns directly inside this one.
    pub fn children(&self) -> &[Self] {
        match &self.kind {
            PatternKind::Wildcard | PatternKind::Bind(_) | PatternKind::Literal(_) => &[],
            PatternKind::Tuple(parts)
            | PatternKind::Constructor(_, _, parts)
            | PatternKind::Or(parts) => parts,
        }
    }

    /// The variables that it binds, left to right.
    pub fn variables(&self) -> Vec<VarId> {
        match &self.kind {
            PatternKind::Bind(variable) => vec![*variable],
            PatternKind::Or(alternatives) => alternatives[0].variables(),
            _ => self.children().iter().flat_map(Self::variables).collect_vec(),
        }
    }
}

impl<T> PortPattern<T> {
    pub fn variables(&self) -> Vec<VarId> {
        match self {
            Self::Value(pattern) | Self::Either(pattern) => pattern.variables(),
            Self::Request { params, continuation, .. } => {
                params.iter().chain([continuation]).flat_map(Pattern::variables).collect_vec()
            }
        }
    }
}
