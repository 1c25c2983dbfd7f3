//! `if`, the conditions that bind names (`if let`, `while let`), and `let .. else`.

use super::flow::Target;
use crate::infer::Checker;
use crate::infer::draft::{
    Arm, Binding, BindingKind, Expr, ExprKind, Pattern, PatternKind, Port, Statement,
};
use crate::infer::effects::perform::Ambient;
use crate::infer::expressions::build::{unit, wildcard};
use crate::infer::patterns::pattern::Bound;
use crate::infer::types::store::{ERROR, Head, UNIT};
use crate::infer::types::want::Want;
use crate::lean::Consume;
use crate::source::Span;
use crate::syntax::{self, BinaryOperator, Block, ExprKind as Syntax};

/// One part of a condition.
pub enum Test {
    Holds(Expr),
    Matches(Pattern, Expr),
}

impl Test {
    fn branch(self, yes: Expr, no: Expr, span: Span) -> Expr {
        let ty = yes.ty;
        let kind = match self {
            Test::Holds(condition) => ExprKind::If(condition.into(), yes.into(), no.into()),
            Test::Matches(pattern, value) => {
                let other = Arm::plain(wildcard(pattern.ty, pattern.span), no);
                ExprKind::Match(vec![Port::plain(value)], vec![Arm::plain(pattern, yes), other])
            }
        };
        Expr { kind, ty, span }
    }
}

/// The parts of `a && let p = b && c`, last first. A condition without a `let` is one part.
fn conjuncts(condition: &syntax::Expr) -> Vec<&syntax::Expr> {
    let (mut parts, mut rest) = (Vec::new(), condition);
    while let Syntax::Binary(BinaryOperator::And, _, left, right) = &rest.kind {
        parts.push(&**right);
        rest = left;
    }
    parts.push(rest);
    let binds = parts.iter().any(|part| matches!(part.kind, Syntax::Let(..)));
    if binds { parts } else { vec![condition] }
}

fn lacks_last_else(expr: &syntax::Expr) -> bool {
    match &expr.kind {
        Syntax::If { alternative, .. } => alternative.as_deref().is_none_or(lacks_last_else),
        _ => false,
    }
}

impl Checker<'_> {
    /// The names that the condition binds come into scope.
    pub fn tests(&mut self, condition: &syntax::Expr, at: Ambient) -> Vec<Test> {
        let test = |part: &syntax::Expr| match &part.kind {
            Syntax::Let(pattern, value) => {
                let (value, mut bound) = (self.infer(value, at), Bound::of_arm());
                let pattern = self.pattern(pattern, value.ty, &mut bound);
                self.bring_all_into_scope(bound);
                Test::Matches(pattern, value)
            }
            _ => Test::Holds(self.condition(part, at)),
        };
        conjuncts(condition).into_iter().rev().map(test).collect_vec()
    }

    /// `yes` if all the tests pass, and otherwise `no`.
    pub fn choose_by(&mut self, mut tests: Vec<Test>, yes: Expr, no: Expr, span: Span) -> Expr {
        if tests.len() == 1 {
            return tests.remove(0).branch(yes, no, span);
        }
        let mut end = Target::new(Want::from(yes.ty));
        let passed = self.jump_to(&mut end, yes);
        let tried = tests.into_iter().rfold(passed, |yes, test| test.branch(yes, unit(span), span));
        Expr { span, ..end.around(Expr::block(vec![Statement::Discard(tried)], no)) }
    }

    pub fn conditional(&mut self, expr: &syntax::Expr, want: Want, at: Ambient) -> Expr {
        let (Syntax::If { condition, consequence, alternative }, span) = (&expr.kind, expr.span)
        else {
            unreachable!("it is an `if`")
        };
        let gives_unit = alternative.is_none() || want.discarded.is_none() && lacks_last_else(expr);
        let first = if gives_unit { self.want_nothing() } else { want };
        let mark = self.scopes.mark();
        let tests = self.tests(condition, at);
        let later = self.like_first(first, consequence, "the other branch has this type");
        let yes = self.expr(consequence, first, at);
        self.scopes.restore(mark);
        let no = alternative.as_ref().map_or_else(|| unit(span), |it| self.expr(it, later, at));
        if gives_unit {
            self.expect(UNIT, want.because(span, "an `if` without `else` gives `()`"), span);
        }
        Expr { ty: first.ty, ..self.choose_by(tests, yes, no, span) }
    }

    /// `let p = e else { .. };` is `let (names..) = match e { p => (names..), _ => { .. } };`.
    pub fn let_else(
        &mut self,
        binding: &syntax::Let,
        otherwise: &Block,
        span: Span,
        at: Ambient,
    ) -> Binding {
        let want = match &binding.annotation {
            Some(it) => {
                Want::annotated(self.written_value(it, "this is a value's type"), it.ty.span)
            }
            None => Want::from(self.store.fresh()),
        };
        let value = self.expr(&binding.value, want, at);
        let never = self.store.fresh();
        let leave = self.block(otherwise, Want::from(never), at);
        let mut bound = Bound::of_arm();
        let pattern = self.pattern(&binding.pattern, want.ty, &mut bound);
        let names = bound.variables.iter().map(|&it| self.binder(it)).collect_vec();
        let mut values = bound.variables.iter().map(|&it| self.mention(it, span)).collect_vec();
        let (names, values) = match <[_; 1]>::try_from(names) {
            Ok([only]) => (only, values.remove(0)),
            Err(names) => {
                let ty = self.store.apply(Head::Tuple, &names.iter().map(|it| it.ty).collect_vec());
                (
                    Pattern { kind: PatternKind::Tuple(names), ty, span },
                    Expr { kind: ExprKind::Tuple(values), ty, span },
                )
            }
        };
        // Only a block that never gives a value leaves its type open.
        let is_open = self.store.flexible(never).is_some_and(|it| !it.numeric);
        if !self.store.is_error(never) && !is_open {
            self.report_else_that_goes_on(otherwise.span);
        }
        self.store.unify(if is_open { names.ty } else { ERROR }, never).ok();
        self.bring_all_into_scope(bound);
        let value = Test::Matches(pattern, value).branch(values, leave, span);
        Binding { generics: Vec::new(), kind: BindingKind::Value(names, value), span }
    }
}
