//! Which rule checks each form of expression, and the rules for tuples and blocks.

use super::binding::{Member, Site};
use super::build::{literal, unit};
use super::name::faulty;
use crate::infer::Checker;
use crate::infer::draft::{Expr, ExprKind, NodeId, Statement};
use crate::infer::effects::perform::Ambient;
use crate::infer::imperative::discard::has_branches;
use crate::infer::types::store::{BOOL, FLOAT, Head, INT, STRING, UNIT};
use crate::infer::types::want::Want;
use crate::lean::{Consume, MapEach};
use crate::source::Span;
use crate::syntax::{self, Block, ExprKind as Syntax, StatementKind};
use crate::typed::{Imperative, Literal};

pub fn literal_type(literal: &Literal) -> NodeId {
    match literal {
        Literal::Int(_) => INT,
        Literal::Float(_) => FLOAT,
        Literal::Bool(_) => BOOL,
        Literal::String(_) => STRING,
    }
}

/// The part of an expression that gives its value.
pub fn value_span(expr: &syntax::Expr) -> Span {
    match &expr.kind {
        Syntax::Block(Block { value: Some(value), .. }) => value_span(value),
        _ => expr.span,
    }
}

impl Checker<'_> {
    pub fn infer(&mut self, expr: &syntax::Expr, at: Ambient) -> Expr {
        let want = Want::from(self.store.fresh());
        self.expr(expr, want, at)
    }

    pub fn expr(&mut self, expr: &syntax::Expr, want: Want, at: Ambient) -> Expr {
        let span = expr.span;
        if let Some(shared) = want.discarded.filter(|_| !has_branches(expr)) {
            return self.discarded_branch(expr, shared, at);
        }
        if let Some(jump) = self.as_jump(expr) {
            return self.jump(&jump, want, span, at);
        }
        let found = match &expr.kind {
            Syntax::Literal(value) => {
                if let Literal::String(text) = value {
                    self.warn_of_braces(text, span);
                }
                literal(value.clone(), span)
            }
            Syntax::Path(path) => {
                let definition = self.value_named(path, None);
                let value = self.value(definition, span, at);
                let opened = self.store.open(value.ty);
                self.expect_of(&value, opened, want);
                return value;
            }
            Syntax::Call(callee, arguments) => self.call(callee, arguments, span, at),
            Syntax::MethodCall(call) => self.method_call(call, span, at),
            Syntax::Field(..) | Syntax::Index(..) => {
                let place = self.place(expr, at);
                self.read(place, at)
            }
            Syntax::Negate(operand) => self.negation(operand, span, at),
            Syntax::Not(operand) => self.complement(operand, span, at),
            Syntax::Binary(operator, sign, left, right) => {
                Expr { span, ..self.binary(*operator, *sign, left, right, at) }
            }
            Syntax::Assign(operator, sign, target, value) => {
                self.assignment((*operator, *sign), target, value, span, at)
            }
            Syntax::Range { start, end, is_inclusive } => {
                self.range([start, end].map_each(Option::as_deref), *is_inclusive, span, at)
            }
            Syntax::Let(..) => {
                self.report_misplaced_let(span);
                faulty(span)
            }
            // Only in a list that has a fault already.
            Syntax::Spread(rest) => self.faulty_call(std::slice::from_ref(rest), span),
            Syntax::Handle(handler, body) => self.handle(handler, body, span, at),
            Syntax::Error => faulty(span),
            Syntax::Parenthesised(inner) => return self.expr(inner, want, at),
            Syntax::Tuple(items) => return self.tuple(items, want, span, at),
            Syntax::List(items) => return self.list(items, want, span, at),
            Syntax::Block(block) => return self.block(block, want, at),
            Syntax::Function(function) => return self.lambda(function, want, span),
            Syntax::If { .. } => return self.conditional(expr, want, at),
            Syntax::Loop(it) => return self.looping(it, want, span, at),
            Syntax::Jump(jump) => return self.jump(jump, want, span, at),
            Syntax::Record(record) => return self.record(record, want, span, at),
            Syntax::Match(ports, arms) => return self.matching(ports, arms, want, span, at),
            Syntax::Handler(handler) => return self.handler(handler, want, span, at),
            Syntax::Elaboration(elaboration) => return self.elaboration(elaboration, want, span),
            Syntax::Elab(_, Some(elaboration), body) => {
                return self.explicit_elab(elaboration, body, want, span, at);
            }
            Syntax::Elab(keyword, None, body) => {
                return self.implicit_elab(*keyword, body, want, at);
            }
            Syntax::Lift(label, body) => return self.lift(label, body, want, span, at),
        };
        // Opened only on demand, since a closed row stays usable at several rows in a variable.
        let is_function = self.store.head(want.ty) == Some(Head::Function);
        let ty = if is_function { self.store.open(found.ty) } else { found.ty };
        self.expect_of(&found, ty, want);
        found
    }

    /// What is wanted of the later ones of several expressions, if `first` is to decide it.
    pub fn like_first(&self, want: Want, first: &syntax::Expr, reason: &'static str) -> Want {
        match self.store.flexible(want.ty) {
            Some(_) => want.because(value_span(first), reason),
            None => want,
        }
    }

    pub fn condition(&mut self, condition: &syntax::Expr, at: Ambient) -> Expr {
        self.expr(condition, Want::from(BOOL), at)
    }

    fn tuple(&mut self, items: &[syntax::Expr], want: Want, span: Span, at: Ambient) -> Expr {
        let fits = self.store.head(want.ty) == Some(Head::Tuple)
            && self.store.parts(want.ty).len() == items.len();
        let types: Vec<_> = match fits {
            true => self.store.parts(want.ty).to_vec(),
            false => items.iter().map(|_| self.store.fresh()).collect_vec(),
        };
        let reason = want.reason.filter(|_| fits);
        let item = |(item, &ty)| self.expr(item, Want { reason, ..Want::from(ty) }, at);
        let items = items.iter().zip(&types).map(item).collect_vec();
        let ty = self.store.apply(Head::Tuple, &types);
        self.expect(ty, want, span);
        Expr { kind: ExprKind::Tuple(items), ty, span }
    }

    pub fn block(&mut self, block: &Block, want: Want, at: Ambient) -> Expr {
        let (mark, span) = (self.scopes.mark(), block.span);
        let is_joined = |it: &syntax::Statement| {
            matches!(it.kind, StatementKind::Function { is_joined: true, .. })
        };
        let groups = block.statements.chunk_by(|_, next| is_joined(next));
        let (outer, mut statements, mut defers) =
            (self.flow.deferred.len(), Vec::new(), Vec::new());
        for group in groups {
            if self.has_too_large {
                break;
            }
            if let StatementKind::Defer(_) = group[0].kind {
                defers.push((statements.len(), group[0].span));
            }
            statements.push(self.statement(group, at));
        }
        let mut value = match &block.value {
            Some(value) => self.expr(value, want, at),
            None => {
                self.expect(UNIT, want, span);
                unit(span)
            }
        };
        self.scopes.restore(mark);
        self.flow.deferred.truncate(outer);
        for (place, span) in defers.into_iter().rev() {
            let (ty, rest) = (value.ty, Expr::block(statements.split_off(place + 1), value));
            let Some(Statement::Discard(cleanup)) = statements.pop() else {
                unreachable!("a `defer` stands there")
            };
            value = Imperative::Defer(cleanup, rest).at(ty, span);
        }
        match statements.is_empty() {
            true => value,
            false => {
                Expr { ty: value.ty, kind: ExprKind::Block(statements, Box::new(value)), span }
            }
        }
    }

    /// One statement, or the functions that `and` joins.
    fn statement(&mut self, group: &[syntax::Statement], ambient: Ambient) -> Statement {
        let span = group[0].span.to(group[group.len() - 1].span);
        match &group[0].kind {
            StatementKind::Expr(expr) => self.discard(expr, ambient),
            StatementKind::Defer(cleanup) => self.cleanup(cleanup, span, ambient),
            StatementKind::Let(binding) => {
                let site = Site { span, docs: &[], is_public: false, ambient };
                Statement::Bind(self.let_binding(binding, site))
            }
            StatementKind::Function { .. } => {
                let members = group.iter().filter_map(|statement| match &statement.kind {
                    StatementKind::Function { name, function, .. } => {
                        Some(Member::new(name, function))
                    }
                    _ => None,
                });
                Statement::Bind(self.functions(&members.collect_vec(), span))
            }
        }
    }
}
