//! Expressions.

use super::comments::Gap;
use super::sequence::{Separator, Sequence};
use super::types::path;
use super::{Layout, Printer};
use crate::syntax::*;

impl<'a> Printer<'a> {
    pub(super) fn expr(&mut self, expr: &'a Expr) -> Layout<'a> {
        let comments = self.comments.leading(expr.span.start, Gap::LineEnd);
        let end = expr.span.end;
        let layout = match &expr.kind {
            ExprKind::Literal(_) => self.literal(expr.span),
            ExprKind::Path(name) => path(name),
            ExprKind::Parenthesised(inner) => self.enclosed("(", inner, ")"),
            ExprKind::Tuple(items) => self.collection("(", items, ")", end),
            ExprKind::List(items) => self.collection("[", items, "]", end),
            ExprKind::Block(block) => self.block(block).group(),
            ExprKind::Call(callee, arguments) => {
                self.expr(callee) + self.exprs(arguments, end).arguments()
            }
            ExprKind::Negate(operand) => Layout::text("-") + self.expr(operand),
            ExprKind::Not(operand) => Layout::text("!") + self.expr(operand),
            ExprKind::Binary(operator, ..) => self.operators(expr, operator.precedence()),
            ExprKind::Function(function) => Layout::text("fn") + self.function(function),
            ExprKind::If { .. } => self.conditional(expr).group(),
            ExprKind::Match(ports, arms) => self.matching(ports, arms, end),
            ExprKind::Handler(handler) => self.handler(handler, end),
            ExprKind::Handle(handler, body) => {
                self.enclosed("handle[", handler, "]") + self.continuation(body)
            }
            ExprKind::Elaboration(elaboration) => self.elaboration(elaboration, end),
            ExprKind::Elab(_, None, body) => Layout::text("elab") + self.continuation(body),
            ExprKind::Elab(_, Some(elaboration), body) => {
                self.enclosed("elab[", elaboration, "]") + self.continuation(body)
            }
            ExprKind::Lift(label, body) => {
                Layout::text("lift[") + self.label(label) + "]" + self.continuation(body)
            }
            ExprKind::Record(record) => self.record(record, end),
            ExprKind::Field(..) | ExprKind::MethodCall(_) => self.members(expr),
            ExprKind::Index(whole, key) => {
                self.expr(whole) + self.enclosed("[", key, "]").hanging(false)
            }
            ExprKind::Range { start, end, is_inclusive } => {
                let start = start.as_ref().map_or_else(Layout::empty, |start| self.expr(start));
                let start = start + if *is_inclusive { "..=" } else { ".." };
                end.iter().fold(start, |start, end| start + self.expr(end))
            }
            ExprKind::Spread(rest) => Layout::text("..") + self.expr(rest),
            ExprKind::Assign(operator, _, place, value) => {
                let sign = operator.map_or("", BinaryOperator::symbol);
                self.expr(place) + " " + sign + "=" + self.continuation(value)
            }
            ExprKind::Let(pattern, value) => {
                Layout::text("let ") + self.pattern(pattern) + " =" + self.continuation(value)
            }
            ExprKind::Loop(it) => self.looping(it),
            ExprKind::Jump(jump) => self.jump(jump),
            ExprKind::Error => Layout::empty(),
        };
        comments + layout
    }

    /// An expression after `=`, `=>` or the like, with the space before it.
    pub(super) fn continuation(&mut self, expr: &'a Expr) -> Layout<'a> {
        if self.comments.breaks_line(expr.span.start) {
            return (Layout::hard_line() + self.expr(expr)).indent().hanging(false);
        }
        self.expr(expr).beside_or_below()
    }

    fn enclosed(&mut self, open: &'a str, inner: &'a Expr, close: &'a str) -> Layout<'a> {
        let inner = self.expr(inner);
        let hangs = inner.hangs;
        (Layout::text(open) + inner + close).hanging(hangs)
    }

    pub(super) fn exprs(&mut self, exprs: &'a [Expr], end: u32) -> Sequence<'a> {
        self.sequence(exprs.iter().map(|expr| (expr.span.start, expr)), end, Self::expr)
    }

    fn collection(
        &mut self,
        open: &'a str,
        items: &'a [Expr],
        close: &'a str,
        end: u32,
    ) -> Layout<'a> {
        let is_number = |item: &Expr| {
            matches!(item.kind, ExprKind::Literal(Literal::Int(_) | Literal::Float(_)))
        };
        let sequence = self.exprs(items, end);
        let layout = match items.iter().all(is_number) {
            true => sequence.filled(open, close),
            false => sequence.list(open, close),
        };
        // A short one is better kept whole.
        let hangs = layout.width > 60;
        layout.hanging(hangs)
    }

    /// A chain of operators of one precedence, which breaks before each of them or none.
    /// But `++` fills its lines, like the text that it builds.
    fn operators(&mut self, mut first: &'a Expr, precedence: u8) -> Layout<'a> {
        let mut steps = Vec::new();
        while let ExprKind::Binary(operator, span, left, right) = &first.kind
            && operator.precedence() == precedence
        {
            steps.push((operator.symbol(), span.start, &**right));
            first = left;
        }
        let first = self.expr(first);
        let mut rest = Layout::empty();
        for (symbol, position, operand) in steps.into_iter().rev() {
            let line = match self.comments.trailing(Some(position), position) {
                Some(trailing) => trailing + Layout::hard_line(),
                None => Layout::line(),
            };
            let comments = self.comments.leading(position, Gap::LineEnd);
            let step = line + comments + symbol + " " + self.expr(operand);
            rest += if symbol == "++" { step.group() } else { step };
        }
        (first + rest.indent()).group().hanging(false)
    }

    /// Not yet a group, so that a chain of `else if` breaks together.
    fn conditional(&mut self, expr: &'a Expr) -> Layout<'a> {
        let ExprKind::If { condition, consequence, alternative } = &expr.kind else {
            return self.expr(expr);
        };
        let head = Layout::text("if ") + self.expr(condition) + " ";
        let alternative = alternative.as_deref();
        let is_branch = |it: &Expr| matches!(it.kind, ExprKind::Block(_) | ExprKind::If { .. });
        if let ExprKind::Block(block) = &consequence.kind
            && alternative.is_none_or(is_branch)
        {
            let head = head + self.block(block);
            return alternative.into_iter().fold(head, |head, branch| match &branch.kind {
                ExprKind::Block(block) => head + " else " + self.block(block),
                _ => head + " else " + self.conditional(branch),
            });
        }
        let head = head + "then" + self.continuation(consequence);
        let whole = alternative.into_iter().fold(head, |head, branch| {
            let head = head + (Layout::line() + "else").indent();
            match branch.kind {
                ExprKind::If { .. } => head + " " + self.conditional(branch),
                _ => head + self.continuation(branch).indent(),
            }
        });
        whole.hanging(false)
    }

    fn matching(&mut self, ports: &'a [Expr], arms: &'a [Arm], end: u32) -> Layout<'a> {
        let ports = Layout::join(ports.iter().map(|port| self.expr(port)), ", ".into());
        let arms = self.sequence(arms.iter().map(|arm| (arm.span.start, arm)), end, Self::arm);
        Layout::text("match ") + ports + " " + arms.braces(Separator::Comma, true).group()
    }

    fn arm(&mut self, arm: &'a Arm) -> Layout<'a> {
        let patterns = arm.patterns.iter().map(|pattern| self.port_pattern(pattern));
        let mut head = Layout::join(patterns, ", ".into());
        if let Some(guard) = &arm.guard {
            head += Layout::text(" if ") + self.expr(guard);
        }
        head + " =>" + self.continuation(&arm.body)
    }

    fn handler(&mut self, handler: &'a Handler, end: u32) -> Layout<'a> {
        let mut head = Layout::text("handler");
        if let Some((_, last)) = handler.params.last() {
            let params = handler.params.iter().map(|param| (param.0.span.start, param));
            let params = self.sequence(params, last.span.end, |printer, (name, value)| {
                Layout::text(&name.text) + " =" + printer.continuation(value)
            });
            head += params.list("(", ")");
        }
        head + " " + self.clauses(&handler.clauses, end)
    }
}
