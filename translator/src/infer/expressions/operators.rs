//! Operators. `&&` and `||` become conditionals, and those on bits become calls of `std::bits`.

use super::build::{binary, literal};
use crate::builtins::BuiltinType;
use crate::infer::Checker;
use crate::infer::draft::{Expr, ExprKind, NodeId};
use crate::infer::effects::perform::Ambient;
use crate::infer::types::store::{BOOL, ERROR, Head, INT, STRING, Unknown};
use crate::infer::types::want::Want;
use crate::lean::MapEach;
use crate::source::Span;
use crate::syntax::{self, BinaryOperator, BitOperator, Literal, Operator};

impl Checker<'_> {
    fn number(&mut self) -> NodeId {
        self.store.unknown(Unknown { numeric: true, ..Unknown::default() })
    }

    pub fn negation(&mut self, operand: &syntax::Expr, span: Span, at: Ambient) -> Expr {
        let want = Want::from(self.number());
        Expr { kind: ExprKind::Negate(self.expr(operand, want, at).into()), ty: want.ty, span }
    }

    /// `!` takes a `Bool`, unless its operand is known to be an `Int`, whose bits it flips.
    pub fn complement(&mut self, operand: &syntax::Expr, span: Span, at: Ambient) -> Expr {
        let operand = self.infer(operand, at);
        if self.store.head(operand.ty) == Some(Head::Builtin(BuiltinType::Int)) {
            return binary(Operator::Subtract, literal(Literal::Int(-1), span), operand, INT);
        }
        self.expect_of(&operand, operand.ty, Want::from(BOOL));
        Expr { kind: ExprKind::Not(operand.into()), ty: BOOL, span }
    }

    /// What an operator wants of both its operands.
    pub fn operand_of(&mut self, operator: BinaryOperator, sign: Span) -> Want {
        use BinaryOperator::{And, Bits, Or, Strict};
        use Operator::{Add, Append, Divide, Modulo, Multiply, Subtract};
        match operator {
            And | Or => Want::from(BOOL),
            Strict(Add | Subtract | Multiply | Divide) => Want::from(self.number()),
            Strict(Modulo) | Bits(_) => Want::from(INT).because(sign, "this takes two `Int`"),
            Strict(Append) => Want::from(STRING).because(sign, "this joins two strings"),
            Strict(_) => {
                Want::from(self.store.unknown(Unknown { comparable: true, ..Unknown::default() }))
            }
        }
    }

    pub fn binary(
        &mut self,
        operator: BinaryOperator,
        sign: Span,
        left: &syntax::Expr,
        right: &syntax::Expr,
        at: Ambient,
    ) -> Expr {
        let want = self.operand_of(operator, sign);
        let later = self.like_first(want, left, "the other operand has this type");
        let faults = self.faults;
        let left = self.expr(left, want, at);
        let is_sound = self.faults == faults || self.store.flexible(want.ty).is_none();
        let right = self.expr(right, if is_sound { later } else { Want::from(ERROR) }, at);
        let left = Expr { ty: if is_sound { want.ty } else { ERROR }, ..left };
        self.operation(operator, sign, left, right, at)
    }

    /// An operator on operands that have been checked.
    pub fn operation(
        &mut self,
        operator: BinaryOperator,
        sign: Span,
        left: Expr,
        right: Expr,
        at: Ambient,
    ) -> Expr {
        use Operator::{Add, Append, Divide, Modulo, Multiply, Subtract};
        let (span, sign) = (left.span.to(right.span), self.methods.caller.unwrap_or(sign));
        let decided = |truth| literal(Literal::Bool(truth), sign).into();
        let (ty, kind) = match operator {
            BinaryOperator::And => (BOOL, ExprKind::If(left.into(), right.into(), decided(false))),
            BinaryOperator::Or => (BOOL, ExprKind::If(left.into(), decided(true), right.into())),
            BinaryOperator::Strict(strict) => {
                let is_closed =
                    matches!(strict, Add | Subtract | Multiply | Divide | Modulo | Append);
                (
                    if is_closed { left.ty } else { BOOL },
                    ExprKind::Binary(strict, sign, left.into(), right.into()),
                )
            }
            BinaryOperator::Bits(operator) => {
                let name = match operator {
                    BitOperator::And => "bit_and",
                    BitOperator::Or => "bit_or",
                    BitOperator::Xor => "bit_xor",
                    BitOperator::ShiftLeft => "checked_shift_left",
                    BitOperator::ShiftRight => "checked_shift_right",
                };
                let operands = [left, right].map_each(|operand| Expr { ty: INT, ..operand });
                (INT, self.call_std("bits", name, operands.into(), sign, at).kind)
            }
        };
        Expr { kind, ty, span }
    }
}
