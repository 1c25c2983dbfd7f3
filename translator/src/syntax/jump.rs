//! The other reading of `return (x)` and `return -x`, for a program that binds the name `return`.

use super::{BinaryOperator, Expr, ExprKind, Jump, Literal, Operator, Path};
use crate::source::Span;

impl Jump {
    /// What the same tokens mean if the word is a name: a call, or a subtraction. Gives nothing if
    /// they cannot be read so.
    pub fn as_use_of_name(&self) -> Option<Expr> {
        let name = Expr { kind: ExprKind::Path(Path::of(self.word.clone())), span: self.word.span };
        let mut value = self.value.clone().filter(|_| self.label.is_none())?;
        if self.word.text.ends_with('!') {
            rewrite_first(&mut value, &mut |first| match &mut first.kind {
                ExprKind::Not(operand) => Some(take(operand)),
                _ => None,
            })?;
        }
        let called = rewrite_first(&mut value, &mut |first| {
            let arguments = match &mut first.kind {
                ExprKind::Parenthesised(only) => vec![take(only)],
                ExprKind::Tuple(items) => std::mem::take(items),
                _ => return None,
            };
            let kind = ExprKind::Call(name.clone().into(), arguments);
            Some(Expr { kind, span: name.span.to(first.span) })
        });
        called.or_else(|| subtract_from(name, &mut value))?;
        Some(value)
    }
}

fn take(expr: &mut Expr) -> Expr {
    std::mem::replace(expr, Expr { kind: ExprKind::Error, span: expr.span })
}

/// The part of an expression that its first token belongs to, unless that is the whole.
fn left_part(expr: &mut Expr) -> Option<&mut Expr> {
    match &mut expr.kind {
        ExprKind::Binary(_, _, left, _)
        | ExprKind::Assign(_, _, left, _)
        | ExprKind::Call(left, _)
        | ExprKind::Field(left, _)
        | ExprKind::Index(left, _)
        | ExprKind::Range { start: Some(left), .. } => Some(left),
        ExprKind::MethodCall(call) => Some(&mut call.receiver),
        _ => None,
    }
}

/// Replaces the innermost expression that `expr` begins with, if `rewrite` knows how.
fn rewrite_first(
    expr: &mut Expr,
    rewrite: &mut dyn FnMut(&mut Expr) -> Option<Expr>,
) -> Option<()> {
    match left_part(expr) {
        Some(left) => rewrite_first(left, rewrite),
        None => rewrite(expr).map(|rewritten| *expr = rewritten),
    }
}

/// Turns `-a * b + c` into `name - a * b + c`.
fn subtract_from(name: Expr, expr: &mut Expr) -> Option<()> {
    let minus = BinaryOperator::Strict(Operator::Subtract);
    if let ExprKind::Binary(operator, _, left, _) = &mut expr.kind
        && operator.precedence() <= minus.precedence()
    {
        return subtract_from(name, left);
    }
    rewrite_first(expr, &mut |first| {
        let literal = match &mut first.kind {
            ExprKind::Negate(operand) => return Some(take(operand)),
            ExprKind::Literal(Literal::Int(number)) if *number <= 0 => {
                Literal::Int(number.wrapping_neg())
            }
            ExprKind::Literal(Literal::Float(number)) if number.is_sign_negative() => {
                Literal::Float(-*number)
            }
            _ => return None,
        };
        Some(Expr { kind: ExprKind::Literal(literal), span: first.span })
    })?;
    let (sign, span) = (Span { end: expr.span.start + 1, ..expr.span }, name.span.to(expr.span));
    *expr = Expr { kind: ExprKind::Binary(minus, sign, name.into(), take(expr).into()), span };
    Some(())
}
