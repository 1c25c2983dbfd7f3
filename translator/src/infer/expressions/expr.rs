//! Expressions, but for calls, matches, handlers and elaborations.

use super::binding::{Member, Site};
use super::name::faulty;
use crate::infer::Checker;
use crate::infer::draft::{Expr, ExprKind, NodeId, Statement};
use crate::infer::effects::perform::Ambient;
use crate::infer::types::store::{BOOL, ERROR, FLOAT, Head, INT, STRING, UNIT, Unknown};
use crate::infer::types::want::Want;
use crate::source::Span;
use crate::syntax::{self, BinaryOperator, Block, ExprKind as Syntax, StatementKind};
use crate::typed::{Literal, Operator};

pub fn literal_type(literal: &Literal) -> NodeId {
    match literal {
        Literal::Int(_) => INT,
        Literal::Float(_) => FLOAT,
        Literal::Bool(_) => BOOL,
        Literal::String(_) => STRING,
    }
}

fn unit(span: Span) -> Expr {
    Expr { kind: ExprKind::Tuple(Vec::new()), ty: UNIT, span }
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
        let found = match &expr.kind {
            Syntax::Literal(literal) => {
                Expr { kind: ExprKind::Literal(literal.clone()), ty: literal_type(literal), span }
            }
            Syntax::Path(path) => {
                let definition = self.value_named(path, None);
                let value = self.value(definition, span, at);
                let opened = self.store.open(value.ty);
                self.expect_of(&value, opened, want);
                return value;
            }
            Syntax::Call(callee, arguments) => self.call(callee, arguments, span, at),
            Syntax::Negate(operand) => {
                let want = Want::from(self.number());
                let kind = ExprKind::Negate(Box::new(self.expr(operand, want, at)));
                Expr { kind, ty: want.ty, span }
            }
            Syntax::Not(operand) => {
                let kind = ExprKind::Not(Box::new(self.expr(operand, Want::from(BOOL), at)));
                Expr { kind, ty: BOOL, span }
            }
            Syntax::Binary(operator, sign, left, right) => {
                let (kind, ty) = self.binary(*operator, *sign, left, right, at);
                Expr { kind, ty, span }
            }
            Syntax::Handle(handler, body) => self.handle(handler, body, span, at),
            Syntax::Error => faulty(span),
            Syntax::Parenthesised(inner) => return self.expr(inner, want, at),
            Syntax::Tuple(items) => return self.tuple(items, want, span, at),
            Syntax::List(items) => return self.list(items, want, span, at),
            Syntax::Block(block) => return self.block(block, want, at),
            Syntax::Function(function) => return self.lambda(function, want, span),
            Syntax::If { condition, consequence, alternative: Some(alternative) } => {
                let condition = self.condition(condition, at);
                let later = self.like_first(want, consequence, "the other branch has this type");
                let yes = Box::new(self.expr(consequence, want, at));
                let no = Box::new(self.expr(alternative, later, at));
                return Expr {
                    kind: ExprKind::If(Box::new(condition), yes, no),
                    ty: want.ty,
                    span,
                };
            }
            Syntax::If { condition, consequence, alternative: None } => {
                let condition = Box::new(self.condition(condition, at));
                let discarded = vec![Statement::Discard(self.infer(consequence, at))];
                let yes =
                    Expr { kind: ExprKind::Block(discarded, Box::new(unit(span))), ..unit(span) };
                self.expect(UNIT, want.because(span, "an `if` without `else` gives `()`"), span);
                return Expr {
                    kind: ExprKind::If(condition, Box::new(yes), Box::new(unit(span))),
                    ..unit(span)
                };
            }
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

    fn number(&mut self) -> NodeId {
        self.store.unknown(Unknown { numeric: true, ..Unknown::default() })
    }

    fn binary(
        &mut self,
        operator: BinaryOperator,
        sign: Span,
        left: &syntax::Expr,
        right: &syntax::Expr,
        at: Ambient,
    ) -> (ExprKind, NodeId) {
        use Operator::{Add, Append, Divide, Modulo, Multiply, Subtract};
        let BinaryOperator::Strict(strict) = operator else {
            let (left, right) = (self.condition(left, at), Box::new(self.condition(right, at)));
            let kind = ExprKind::Literal(Literal::Bool(operator == BinaryOperator::Or));
            let decided = Box::new(Expr { kind, ty: BOOL, span: sign });
            let (yes, no) =
                if operator == BinaryOperator::Or { (decided, right) } else { (right, decided) };
            return (ExprKind::If(Box::new(left), yes, no), BOOL);
        };
        let (operand, result) = match strict {
            Add | Subtract | Multiply | Divide => (self.number(), None),
            Modulo => (INT, None),
            Append => (STRING, None),
            _ => {
                (self.store.unknown(Unknown { comparable: true, ..Unknown::default() }), Some(BOOL))
            }
        };
        let want = match strict {
            Modulo => Want::from(operand).because(sign, "this takes two `Int`"),
            Append => Want::from(operand).because(sign, "this joins two strings"),
            _ => Want::from(operand),
        };
        let later = self.like_first(want, left, "the other operand has this type");
        let faults = self.faults;
        let left = Box::new(self.expr(left, want, at));
        let is_sound = self.faults == faults || self.store.flexible(operand).is_none();
        let right =
            Box::new(self.expr(right, if is_sound { later } else { Want::from(ERROR) }, at));
        let operand = if is_sound { operand } else { ERROR };
        (ExprKind::Binary(strict, sign, left, right), result.unwrap_or(operand))
    }

    fn tuple(&mut self, items: &[syntax::Expr], want: Want, span: Span, at: Ambient) -> Expr {
        let fits = self.store.head(want.ty) == Some(Head::Tuple)
            && self.store.parts(want.ty).len() == items.len();
        let types: Vec<_> = match fits {
            true => self.store.parts(want.ty).to_vec(),
            false => items.iter().map(|_| self.store.fresh()).collect(),
        };
        let reason = want.reason.filter(|_| fits);
        let item = |(item, &ty)| self.expr(item, Want { ty, reason }, at);
        let items = items.iter().zip(&types).map(item).collect();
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
        let statements: Vec<_> = groups
            .map_while(|group| (!self.has_too_large).then(|| self.statement(group, at)))
            .collect();
        let value = match &block.value {
            Some(value) => self.expr(value, want, at),
            None => {
                self.expect(UNIT, want, span);
                unit(span)
            }
        };
        self.scopes.restore(mark);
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
            StatementKind::Expr(expr) => Statement::Discard(self.infer(expr, ambient)),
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
                Statement::Bind(self.functions(&members.collect::<Vec<_>>(), span))
            }
        }
    }
}
