//! Typed expressions and patterns as terms, with the values of their variables put in.

use crate::interpret::{Env, operand};
use crate::typed::{
    Arm, Binding, BindingKind, Clause, DataId, Expr, ExprKind, Function, Handler, Label, Pattern,
    PatternKind, PortPattern, Statement, Type, VarId,
};

use super::is_real_handle;
use super::readback::Readback;
use super::term::{Doc, Level, Term, braced, commas, text};

impl Readback<'_> {
    pub fn expr(&mut self, expr: &Expr, env: &Env<'_>) -> Term {
        if !self.has_room() {
            return Term::word("…");
        }
        match self.sugar.around(expr.span) {
            Some(quotation) => self.quotation(quotation, env),
            None => self.with_operands(expr, Vec::new(), env),
        }
    }

    /// An expression whose first operands have become these.
    pub(super) fn with_operands(
        &mut self,
        expr: &Expr,
        mut operands: Vec<Term>,
        env: &Env<'_>,
    ) -> Term {
        while let Some(next) = operand(expr, operands.len()) {
            operands.push(self.expr(next, env));
        }
        match &expr.kind {
            ExprKind::Unwinding(primitive, _) => Term::word(primitive.name()).call(operands),
            ExprKind::Imperative(_) => unreachable!("the program has been desugared"),
            ExprKind::Literal(literal) => self.constant(&literal.into()),
            ExprKind::Variable(name, _) | ExprKind::Argument(name) => self.variable(*name, env),
            ExprKind::Constructor(data, place) => self.constructor(*data, *place),
            ExprKind::Operation(operation) => self.operation(&operation.label, operation.index),
            ExprKind::Extern(function, _) => {
                Term::word(&self.program.extern_fns[*function].name.text)
            }
            ExprKind::Tuple(_) => Term::tuple(operands),
            ExprKind::List { .. } => Term::list(operands),
            ExprKind::Call(..) => operands.remove(0).call(operands),
            ExprKind::CallByName(operation, arguments) => {
                let callee = self.operation(&operation.label, operation.index);
                callee.call(arguments.iter().map(|argument| self.expr(argument, env)))
            }
            ExprKind::Negate(_) => Term::prefix("-", operands.remove(0)),
            ExprKind::Not(_) => Term::prefix("!", operands.remove(0)),
            ExprKind::Binary(operator, ..) => {
                Term::binary(*operator, operands.remove(0), operands.remove(0))
            }
            ExprKind::Function(function) => self.function("fn", function, env),
            ExprKind::Block(..) => self.block(expr, 0, None, env),
            ExprKind::If(_, then, otherwise) => Term::conditional(
                operands.remove(0),
                self.expr(then, env),
                self.expr(otherwise, env),
            ),
            ExprKind::Match(_, arms) => self.matching(operands, arms, env),
            ExprKind::Handler(handler) => self.handler(handler, operands, env),
            ExprKind::Handle(_, body) if is_real_handle(expr, self.program, self.sources) => {
                self.expr(body, env)
            }
            ExprKind::Handle(_, body) => {
                Term::delimited("handle", operands.remove(0), self.expr(body, env))
            }
            ExprKind::Elaboration(label, clauses) => {
                let head = text("elaboration ").append(self.label(label).doc).append(" ");
                Term::new(Level::Open, head.append(braced(self.clauses(clauses, env), "")))
            }
            ExprKind::Elab(_, body) => {
                Term::delimited("elab", operands.remove(0), self.expr(body, env))
            }
            ExprKind::Lift(label, body) => {
                Term::delimited("lift", self.label(label), self.expr(body, env))
            }
        }
    }

    /// A block from the statement at `first` on, whose expression has become `hole`.
    pub(super) fn block(
        &mut self,
        block: &Expr,
        first: usize,
        mut hole: Option<Term>,
        env: &Env<'_>,
    ) -> Term {
        let ExprKind::Block(statements, value) = &block.kind else { return self.expr(block, env) };
        let mut lines = Vec::new();
        for statement in &statements[first..] {
            match statement {
                _ if !self.has_room() => break,
                Statement::Bind(binding) => lines.push(self.binding(binding, hole.take(), env)),
                Statement::Discard(expr) => {
                    lines.push(hole.take().unwrap_or_else(|| self.expr(expr, env)).doc);
                }
            }
        }
        let value = self.expr(value, env);
        if lines.is_empty() { value } else { Term::block(lines.into_iter().chain([value.doc])) }
    }

    fn binding(&mut self, binding: &Binding, hole: Option<Term>, env: &Env<'_>) -> Doc {
        match &binding.kind {
            BindingKind::Value(pattern, value) => {
                let value = hole.unwrap_or_else(|| self.expr(value, env));
                text("let ").append(self.pattern(pattern).doc).append(" = ").append(value.doc)
            }
            BindingKind::Functions(functions) => {
                let members = functions.iter().map(|(name, function)| {
                    let head = format!("fn {}", self.program.variables[*name].name.text);
                    self.function(&head, function, env).doc
                });
                Doc::intersperse(members, Doc::line().append("and "))
            }
        }
    }

    pub(super) fn function(&mut self, head: &str, function: &Function, env: &Env<'_>) -> Term {
        Term::function(head, self.patterns(&function.params), self.expr(&function.body, env))
    }

    pub(super) fn matching(&mut self, ports: Vec<Term>, arms: &[Arm], env: &Env<'_>) -> Term {
        let ports =
            ports.into_iter().map(|port| Term::new(Level::Atom, port.at(Level::Comparison)));
        let head = text("match ").append(commas(ports).nest(4).group()).append(" ");
        let arms = arms.iter().map(|arm| {
            let mut doc = commas(arm.patterns.iter().map(|port| self.port_pattern(port))).group();
            if let Some(guard) = &arm.guard {
                doc = doc.append(" if ").append(self.expr(guard, env).doc);
            }
            doc.append(" => ").append(self.expr(&arm.body, env).doc)
        });
        Term::new(Level::Open, head.append(braced(arms, ",")))
    }

    pub(super) fn handler(&mut self, handler: &Handler, params: Vec<Term>, env: &Env<'_>) -> Term {
        let on_return = handler.on_return.as_ref().map(|it| self.function("return", it, env).doc);
        let clauses = on_return.into_iter().chain(self.clauses(&handler.clauses, env));
        let head = self.with_params(Term::word("handler"), handler, params);
        Term::new(Level::Open, head.doc.append(" ").append(braced(clauses, "")))
    }

    /// `head(s = 1, t = 2)`
    pub(super) fn with_params(&self, head: Term, handler: &Handler, values: Vec<Term>) -> Term {
        let params = handler.params.iter().zip(values).map(|((name, _), value)| {
            Term::new(Level::Open, self.name(*name).doc.append(" = ").append(value.doc))
        });
        if handler.params.is_empty() { head } else { head.call(params) }
    }

    fn clauses(&mut self, clauses: &[Clause], env: &Env<'_>) -> Vec<Doc> {
        let clauses = clauses.iter().map(|clause| {
            let name = &self.program.effects[clause.label.effect].operations[clause.index].name;
            Term::function(&name.text, self.patterns(&clause.params), self.expr(&clause.body, env))
                .doc
        });
        clauses.collect()
    }

    fn port_pattern(&self, pattern: &PortPattern) -> Term {
        match pattern {
            PortPattern::Value(pattern) => self.pattern(pattern),
            PortPattern::Request { label, index, params, continuation, .. } => {
                let call = self.operation(label, *index).call(self.patterns(params));
                Term::request(call, self.pattern(continuation))
            }
            PortPattern::Either(name) => {
                Term::new(Level::Atom, text("<").append(self.pattern(name).doc).append(">"))
            }
        }
    }

    fn patterns(&self, patterns: &[Pattern]) -> Vec<Term> {
        patterns.iter().map(|pattern| self.pattern(pattern)).collect()
    }

    pub fn pattern(&self, pattern: &Pattern) -> Term {
        match &pattern.kind {
            PatternKind::Wildcard => Term::word("_"),
            PatternKind::Bind(variable) => self.name(*variable),
            PatternKind::Literal(literal) => self.constant(&literal.into()),
            PatternKind::Or(all) => Term::alternatives(self.patterns(all)),
            PatternKind::Tuple(items) => Term::tuple(self.patterns(items)),
            PatternKind::Constructor(data, place, fields) => {
                self.constructed(*data, *place, self.patterns(fields))
            }
        }
    }

    /// An elaboration without a name goes by that of its effect.
    pub(super) fn name(&self, variable: VarId) -> Term {
        let variable = &self.program.variables[variable];
        match &self.program.types[variable.ty] {
            Type::Elaboration { label, .. } if variable.name.text.is_empty() => self.label(label),
            _ => Term::word(&variable.name.text),
        }
    }

    pub(super) fn constructor(&self, data: DataId, place: usize) -> Term {
        Term::word(&self.program.data[data].constructors[place].name.text)
    }

    pub(super) fn constructed(&self, data: DataId, place: usize, fields: Vec<Term>) -> Term {
        let names = &self.program.data[data].constructors[place].field_names;
        self.constructor(data, place).with_fields(names, fields)
    }

    pub(super) fn label(&self, label: &Label) -> Term {
        Term::word(&self.program.effects[label.effect].name.text)
    }

    pub(super) fn operation(&self, label: &Label, place: usize) -> Term {
        Term::word(&self.program.effects[label.effect].operations[place].name.text)
    }
}
