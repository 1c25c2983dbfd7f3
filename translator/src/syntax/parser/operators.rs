//! Operators, from the loosest to the tightest: assignments, ranges, binary ones, and prefixes.

use super::{Context, Parse, Parser};
use crate::source::Span;
use crate::syntax::*;

const CONJUNCTION: u8 = 2;
const COMPARISON: u8 = 3;

/// Each operator, and how tightly it binds. The order is Rust's.
const OPERATORS: [(&str, BinaryOperator, u8); 19] = {
    use BinaryOperator::{And, Bits, Or, Strict};
    [
        ("||", Or, 1),
        ("&&", And, CONJUNCTION),
        ("==", Strict(Operator::Equal), COMPARISON),
        ("!=", Strict(Operator::NotEqual), COMPARISON),
        ("<", Strict(Operator::Less), COMPARISON),
        ("<=", Strict(Operator::LessOrEqual), COMPARISON),
        (">", Strict(Operator::Greater), COMPARISON),
        (">=", Strict(Operator::GreaterOrEqual), COMPARISON),
        ("|", Bits(BitOperator::Or), 4),
        ("^", Bits(BitOperator::Xor), 5),
        ("&", Bits(BitOperator::And), 6),
        ("<<", Bits(BitOperator::ShiftLeft), 7),
        (">>", Bits(BitOperator::ShiftRight), 7),
        ("+", Strict(Operator::Add), 8),
        ("-", Strict(Operator::Subtract), 8),
        ("++", Strict(Operator::Append), 8),
        ("*", Strict(Operator::Multiply), 9),
        ("/", Strict(Operator::Divide), 9),
        ("%", Strict(Operator::Modulo), 9),
    ]
};

impl BinaryOperator {
    fn entry(self) -> &'static (&'static str, Self, u8) {
        OPERATORS.iter().find(|entry| entry.1 == self).expect("every operator is in the table")
    }

    fn spelt(symbol: &str) -> Option<Self> {
        OPERATORS.iter().find(|entry| entry.0 == symbol).map(|entry| entry.1)
    }

    pub fn symbol(self) -> &'static str {
        self.entry().0
    }

    /// A greater one binds more tightly.
    pub fn precedence(self) -> u8 {
        self.entry().2
    }
}

impl Parser {
    /// The symbol that comes next, and how many tokens spell it.
    fn symbol(&self) -> (&'static str, usize) {
        match (self.kind(), self.ahead(1).spelling()) {
            _ if self.position == self.ends_at => ("", 0),
            (TokenKind::Fixed("<"), "<") => ("<<", 2),
            (TokenKind::Fixed(">"), ">") => (">>", 2),
            (TokenKind::Fixed("<"), "<=") => ("<<=", 2),
            (TokenKind::Fixed(">"), ">=") => (">>=", 2),
            (TokenKind::Fixed(symbol), _) => (symbol, 1),
            _ => ("", 0),
        }
    }

    fn take_symbol(&mut self) -> Span {
        let start = self.span();
        self.position += self.symbol().1;
        self.since(start)
    }

    /// Parses something that grows at its root, where each step makes all that came before deeper.
    fn chain(&mut self, rule: impl FnOnce(&mut Self) -> Parse<Expr>) -> Parse<Expr> {
        let outer = std::mem::replace(&mut self.deepest, self.depth);
        let expr = rule(self);
        self.deepest = self.deepest.max(outer);
        expr
    }

    pub(super) fn assignment(&mut self) -> Parse<Expr> {
        let mut left = self.operators(0)?;
        if self.at_range_sign() {
            left = self.range_from(Some(left))?;
        }
        let operator = match self.symbol().0.strip_suffix('=') {
            // In a condition, `=` is a mistake for `==`, and is reported as one.
            _ if self.context == Context::Head => return Ok(left),
            Some("") => None,
            Some(symbol) if BinaryOperator::spelt(symbol).is_some() => {
                BinaryOperator::spelt(symbol)
            }
            _ => return Ok(left),
        };
        let sign = self.take_symbol();
        let value = self.nested(Self::expr)?;
        let span = left.span.to(value.span);
        Ok(Expr { kind: ExprKind::Assign(operator, sign, left.into(), value.into()), span })
    }

    pub(super) fn at_range_sign(&self) -> bool {
        self.at("..") || self.at("..=")
    }

    pub(super) fn range_from(&mut self, start: Option<Expr>) -> Parse<Expr> {
        let is_inclusive = self.at("..=");
        let sign = self.advance();
        let has_end = is_inclusive
            || self.at("-")
            || self.at_operand() && !(self.at("{") && self.context == Context::Head);
        let end = has_end.then(|| self.nested(|parser| parser.operators(0))).transpose()?;
        let span = self.since(start.as_ref().map_or(sign, |start| start.span));
        let (start, end) = (start.map(Box::new), end.map(Box::new));
        Ok(Expr { kind: ExprKind::Range { start, end, is_inclusive }, span })
    }

    /// `let pattern = value` in a condition, where `&&` begins the next test.
    pub(super) fn let_condition(&mut self) -> Parse<ExprKind> {
        self.advance();
        let pattern = self.pattern()?;
        self.expect("=")?;
        Ok(ExprKind::Let(pattern.into(), self.operators(CONJUNCTION)?.into()))
    }

    /// Binary operators that bind more tightly than `floor`.
    fn operators(&mut self, floor: u8) -> Parse<Expr> {
        self.chain(|parser| {
            let mut left = parser.operand()?;
            let mut last = 0;
            while let Some(operator) = BinaryOperator::spelt(parser.symbol().0)
                && let precedence = operator.precedence()
                && precedence > floor
            {
                if precedence == COMPARISON && last == COMPARISON {
                    let help = "write `a < b && b < c`; a call takes no type arguments";
                    return Err(parser.error(parser.span(), "comparisons cannot be chained", help));
                }
                last = precedence;
                parser.reach(parser.deepest + 1)?;
                let symbol = parser.take_symbol();
                let right = parser.nested(|parser| parser.operators(precedence))?;
                let span = left.span.to(right.span);
                left = Expr {
                    kind: ExprKind::Binary(operator, symbol, left.into(), right.into()),
                    span,
                };
            }
            Ok(left)
        })
    }

    fn operand(&mut self) -> Parse<Expr> {
        self.skip_reference();
        let prefix = match self.spelling() {
            "-" if !self.at_literal() => ExprKind::Negate,
            "!" => ExprKind::Not,
            _ => return self.chain(Self::postfixed),
        };
        let start = self.advance();
        let operand = self.nested(Self::operand)?;
        Ok(Expr { kind: prefix(operand.into()), span: self.since(start) })
    }
}
