//! Which code mentions which variables.
//!
//! A closure keeps only the variables that its code mentions. Otherwise a loop that passes itself a
//! new closure on each turn would keep all the earlier ones alive.

use super::env::Env;
use crate::index::{Map, Table};
use crate::typed::{
    Binding, BindingKind, Clause, Expr, ExprKind, Operator, Program, Statement, TypeId, VarId,
};
use std::ops::Range;

/// Mentions are numbered in the order of the text, so those in one piece of code are a range.
pub(super) struct Mentions<'p> {
    /// The number of each mention of a variable, and the types that it gives.
    of_variable: Table<VarId, Vec<(u32, &'p [TypeId])>>,
    /// By the address of code that runs later than where it stands.
    within: Map<usize, Range<u32>>,
    /// By the address of a `++` that is an operand: the mentions in the operands after it.
    after: Map<usize, Range<u32>>,
    count: u32,
}

fn address<Code>(code: &Code) -> usize {
    std::ptr::from_ref(code).addr()
}

fn is_append(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Binary(Operator::Append, ..))
}

impl<'p> Mentions<'p> {
    pub fn new(program: &'p Program) -> Self {
        let of_variable = program.variables.ids().map(|_| Vec::new()).collect();
        let mut mentions =
            Self { of_variable, within: Map::default(), after: Map::default(), count: 0 };
        program.bindings.iter().for_each(|binding| mentions.binding(binding));
        mentions.each(&program.main);
        mentions
    }

    /// What a closure over `code` keeps of `env`. The code is a function or elaboration expression,
    /// a handler's clauses, an argument passed by name, a generalised right side, or a group of functions.
    pub fn captured<'v, Code>(&self, code: &Code, env: &Env<'v>) -> Env<'v> {
        self.keep(&self.within[&address(code)], env)
    }

    /// What a frame keeps of `env` while it waits for `operand`. A string that nothing needs after
    /// a `++` is left out, so that it can grow in place.
    pub fn kept_during<'v>(&self, operand: &Expr, env: &Env<'v>) -> Env<'v> {
        match is_append(operand).then(|| self.after.get(&address(operand))).flatten() {
            Some(later) => self.keep(later, env),
            None => env.clone(),
        }
    }

    /// The types that each mention of `variable` gives.
    pub fn types_of(&self, variable: VarId) -> impl Iterator<Item = &'p [TypeId]> {
        self.of_variable[variable].iter().map(|&(_, types)| types)
    }

    fn keep<'v>(&self, range: &Range<u32>, env: &Env<'v>) -> Env<'v> {
        env.keeping(|variable| {
            let mentions = &self.of_variable[variable];
            let first = mentions.partition_point(|&(number, _)| number < range.start);
            mentions.get(first).is_some_and(|(number, _)| range.contains(number))
        })
    }

    fn delayed<Code>(&mut self, code: &Code, walk: impl FnOnce(&mut Self)) {
        let start = self.count;
        walk(self);
        self.within.insert(address(code), start..self.count);
    }

    fn mention(&mut self, variable: VarId, types: &'p [TypeId]) {
        self.of_variable[variable].push((self.count, types));
        self.count += 1;
    }

    fn binding(&mut self, binding: &'p Binding) {
        match &binding.kind {
            BindingKind::Value(_, value) if binding.generics.is_empty() => self.expr(value),
            BindingKind::Value(_, value) => self.delayed(value, |walk| walk.expr(value)),
            BindingKind::Functions(functions) => self.delayed(binding, |walk| {
                walk.each(functions.iter().map(|(_, function)| &function.body));
            }),
        }
    }

    fn each(&mut self, exprs: impl IntoIterator<Item = &'p Expr>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    fn clauses(&mut self, clauses: &'p [Clause]) {
        self.each(clauses.iter().map(|clause| &clause.body));
    }

    fn operands(&mut self, operands: impl IntoIterator<Item = &'p Expr>) {
        let mut appends = Vec::new();
        for operand in operands {
            self.expr(operand);
            if is_append(operand) {
                appends.push((address(operand), self.count));
            }
        }
        let end = self.count;
        self.after.extend(appends.into_iter().map(|(append, start)| (append, start..end)));
    }

    fn expr(&mut self, expr: &'p Expr) {
        match &expr.kind {
            ExprKind::Variable(variable, types) => self.mention(*variable, types),
            ExprKind::Argument(variable) => self.mention(*variable, &[]),
            ExprKind::Tuple(items) | ExprKind::List { items, .. } => self.operands(items),
            ExprKind::Call(callee, arguments) => {
                self.operands(std::iter::once(&**callee).chain(arguments));
            }
            ExprKind::CallByName(_, arguments) => {
                for argument in arguments {
                    self.delayed(argument, |walk| walk.expr(argument));
                }
            }
            ExprKind::Binary(_, _, left, right) => self.operands([&**left, right]),
            ExprKind::Function(function) => self.delayed(expr, |walk| walk.expr(&function.body)),
            ExprKind::Block(statements, value) => {
                for statement in statements {
                    match statement {
                        Statement::Bind(binding) => self.binding(binding),
                        Statement::Discard(expr) => self.expr(expr),
                    }
                }
                self.expr(value);
            }
            ExprKind::Handler(handler) => {
                self.each(handler.params.iter().map(|(_, initial)| initial));
                self.delayed(&handler.clauses, |walk| {
                    walk.each(handler.on_return.iter().map(|function| &function.body));
                    walk.clauses(&handler.clauses);
                });
            }
            ExprKind::Elaboration(_, clauses) => self.delayed(expr, |walk| walk.clauses(clauses)),
            _ => expr.each_child(&mut |child| self.expr(child)),
        }
    }
}
