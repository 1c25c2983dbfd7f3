//! Which code mentions which variables.
//!
//! A closure keeps only the variables that its code mentions. Otherwise a loop that passes itself a
//! new closure on each turn would keep all the earlier ones alive. Likewise a frame keeps only what
//! the rest of its expression mentions, so that a string or a collection that nothing needs again
//! has one owner, and can be changed in place.

use super::env::Env;
use crate::index::{Map, Table};
use crate::typed::{
    Binding, BindingKind, Clause, Expr, ExprKind, Program, Statement, TypeId, VarId,
};
use std::ops::Range;

/// Mentions are numbered in the order of the text, so those in one piece of code are a range.
pub(super) struct Mentions<'p> {
    /// The number of each mention of a variable, and the types that it gives.
    of_variable: Table<VarId, Vec<(u32, &'p [TypeId])>>,
    /// By the address of code that runs later than where it stands.
    within: Map<usize, Range<u32>>,
    /// By the address of an operand: the mentions in the rest of its expression.
    after_operand: Map<usize, Range<u32>>,
    /// Likewise for a statement, which may have the address of an expression in it.
    after_statement: Map<usize, Range<u32>>,
    count: u32,
}

fn address<Code>(code: &Code) -> usize {
    std::ptr::from_ref(code).addr()
}

impl<'p> Mentions<'p> {
    pub fn new(program: &'p Program) -> Self {
        let of_variable = program.variables.ids().map(|_| Vec::new()).collect();
        let (within, after_operand, after_statement) = Default::default();
        let mut mentions = Self { of_variable, within, after_operand, after_statement, count: 0 };
        program.bindings.iter().for_each(|binding| mentions.binding(binding));
        mentions.each(&program.main);
        mentions
    }

    /// What a closure over `code` keeps of `env`. The code is a function or elaboration expression,
    /// a handler's clauses, an argument passed by name, a generalised right side, or a group of functions.
    pub fn captured<'v, Code>(&self, code: &Code, env: &Env<'v>) -> Env<'v> {
        self.keep(&self.within[&address(code)], env)
    }

    /// What a frame keeps of `env` while it waits for `operand`.
    pub fn kept_during<'v>(&self, operand: &Expr, env: &Env<'v>) -> Env<'v> {
        self.keep(&self.after_operand[&address(operand)], env)
    }

    pub fn kept_after<'v>(&self, statement: &Statement, env: &Env<'v>) -> Env<'v> {
        self.keep(&self.after_statement[&address(statement)], env)
    }

    /// The types that each mention of `variable` gives.
    pub fn types_of(&self, variable: VarId) -> impl Iterator<Item = &'p [TypeId]> {
        self.of_variable[variable].iter().map(|&(_, types)| types)
    }

    fn keep<'v>(&self, range: &Range<u32>, env: &Env<'v>) -> Env<'v> {
        if range.is_empty() {
            return Env::default().with_types(env.types);
        }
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

    fn expr(&mut self, expr: &'p Expr) {
        let mut parts = Vec::new();
        let mut part = |walk: &mut Self, part: &'p Expr| {
            walk.expr(part);
            parts.push((address(part), walk.count));
        };
        match &expr.kind {
            ExprKind::Variable(variable, types) => self.mention(*variable, types),
            ExprKind::Argument(variable) => self.mention(*variable, &[]),
            ExprKind::CallByName(_, arguments) => {
                for argument in arguments {
                    self.delayed(argument, |walk| walk.expr(argument));
                }
            }
            ExprKind::Function(function) => self.delayed(expr, |walk| walk.expr(&function.body)),
            ExprKind::Block(statements, value) => {
                let mut ends = Vec::new();
                for statement in statements {
                    match statement {
                        Statement::Bind(binding) => self.binding(binding),
                        Statement::Discard(expr) => self.expr(expr),
                    }
                    ends.push((address(statement), self.count));
                }
                self.expr(value);
                let end = self.count;
                self.after_statement.extend(ends.into_iter().map(|(it, start)| (it, start..end)));
            }
            ExprKind::Handler(handler) => {
                handler.params.iter().for_each(|(_, initial)| part(self, initial));
                self.delayed(&handler.clauses, |walk| {
                    walk.each(handler.on_return.iter().map(|function| &function.body));
                    walk.clauses(&handler.clauses);
                });
            }
            ExprKind::Elaboration(_, clauses) => self.delayed(expr, |walk| walk.clauses(clauses)),
            _ => expr.each_child(&mut |child| part(self, child)),
        }
        let end = self.count;
        self.after_operand.extend(parts.into_iter().map(|(part, start)| (part, start..end)));
    }
}
