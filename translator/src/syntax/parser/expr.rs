//! Expressions.

use super::{Parse, Parser, Place};
use crate::syntax::*;

const COMPARISON: u8 = 3;

/// Each operator, and how tightly it binds.
const OPERATORS: [(&str, BinaryOperator, u8); 14] = {
    use BinaryOperator::{And, Or, Strict};
    [
        ("||", Or, 1),
        ("&&", And, 2),
        ("==", Strict(Operator::Equal), COMPARISON),
        ("!=", Strict(Operator::NotEqual), COMPARISON),
        ("<", Strict(Operator::Less), COMPARISON),
        ("<=", Strict(Operator::LessOrEqual), COMPARISON),
        (">", Strict(Operator::Greater), COMPARISON),
        (">=", Strict(Operator::GreaterOrEqual), COMPARISON),
        ("+", Strict(Operator::Add), 4),
        ("-", Strict(Operator::Subtract), 4),
        ("++", Strict(Operator::Append), 4),
        ("*", Strict(Operator::Multiply), 5),
        ("/", Strict(Operator::Divide), 5),
        ("%", Strict(Operator::Modulo), 5),
    ]
};

impl BinaryOperator {
    fn entry(self) -> &'static (&'static str, Self, u8) {
        OPERATORS.iter().find(|entry| entry.1 == self).expect("every operator is in the table")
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
    pub(super) fn expr(&mut self) -> Parse<Expr> {
        let expr = self.operators(0)?;
        self.finished = (Place::Expr, self.position);
        Ok(expr)
    }

    /// Whether an expression can start here, other than with an operator.
    pub(super) fn at_operand(&self) -> bool {
        const FIRST: [&str; 11] =
            ["(", "[", "{", "!", "fn", "if", "match", "handler", "handle", "elaboration", "elab"];
        self.at_path() || self.at_literal() || FIRST.contains(&self.spelling())
    }

    /// Parses something that grows at its root, where each step makes all that came before deeper.
    fn chain(&mut self, rule: impl FnOnce(&mut Self) -> Parse<Expr>) -> Parse<Expr> {
        let outer = std::mem::replace(&mut self.deepest, self.depth);
        let expr = rule(self);
        self.deepest = self.deepest.max(outer);
        expr
    }

    fn operator(&self) -> Option<(BinaryOperator, u8)> {
        let TokenKind::Fixed(symbol) = self.kind() else { return None };
        OPERATORS.iter().find(|entry| entry.0 == *symbol).map(|entry| (entry.1, entry.2))
    }

    /// Operators that bind more tightly than `floor`.
    fn operators(&mut self, floor: u8) -> Parse<Expr> {
        self.chain(|parser| {
            let mut left = parser.operand()?;
            let mut last = 0;
            while let Some((operator, precedence)) = parser.operator().filter(|it| it.1 > floor) {
                if precedence == COMPARISON && last == COMPARISON {
                    let help = "write `a < b && b < c`; a call takes no type arguments";
                    return Err(parser.error(parser.span(), "comparisons cannot be chained", help));
                }
                last = precedence;
                parser.reach(parser.deepest + 1)?;
                let symbol = parser.advance();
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
        let prefix = match self.spelling() {
            "-" if !self.at_literal() => ExprKind::Negate,
            "!" => ExprKind::Not,
            _ => return self.chain(Self::calls),
        };
        let start = self.advance();
        let operand = self.nested(Self::operand)?;
        Ok(Expr { kind: prefix(operand.into()), span: self.since(start) })
    }

    fn calls(&mut self) -> Parse<Expr> {
        let start = self.span();
        let mut expr = Expr { kind: self.nested(Self::primary)?, span: self.since(start) };
        while self.at("(") {
            self.reach(self.deepest + 1)?;
            let arguments = self.nested(|parser| parser.list("(", Self::list_item))?;
            expr = Expr { kind: ExprKind::Call(expr.into(), arguments), span: self.since(start) };
        }
        Ok(expr)
    }

    /// An expression in a list. A faulty one does not take the others with it.
    fn list_item(&mut self) -> Parse<Expr> {
        let start = self.span();
        self.expr().or_else(|reported| {
            self.skip_until(|parser| matches!(parser.spelling(), "," | ";"));
            let error = Expr { kind: ExprKind::Error, span: self.since(start) };
            if self.at(";") { Err(reported) } else { Ok(error) }
        })
    }

    fn boxed(&mut self) -> Parse<Box<Expr>> {
        self.expr().map(Box::new)
    }

    fn bracketed(&mut self) -> Parse<Box<Expr>> {
        self.enclosed("[", |parser, _| parser.boxed())
    }

    fn spanned(&mut self, rule: fn(&mut Self) -> Parse<ExprKind>) -> Parse<Box<Expr>> {
        let start = self.span();
        Ok(Box::new(Expr { kind: self.nested(rule)?, span: self.since(start) }))
    }

    fn primary(&mut self) -> Parse<ExprKind> {
        if self.at_literal() {
            return Ok(self.literal().map_or(ExprKind::Error, ExprKind::Literal));
        }
        match self.spelling() {
            "(" => self.list("(", Self::list_item).map(|items| match <[_; 1]>::try_from(items) {
                Ok([only]) => ExprKind::Parenthesised(only.into()),
                Err(items) => ExprKind::Tuple(items),
            }),
            "[" => self.list("[", Self::list_item).map(ExprKind::List),
            "{" => self.block_expr(),
            "fn" => {
                self.advance();
                Ok(ExprKind::Function(self.function()?.into()))
            }
            "if" => self.conditional(),
            "match" => self.matching(),
            "handler" => self.handler(),
            "handle" => self.handle(),
            "elaboration" => Ok(ExprKind::Elaboration(self.elaboration()?.into())),
            "elab" => {
                let keyword = self.advance();
                let elaboration = self.at("[").then(|| self.bracketed()).transpose()?;
                Ok(ExprKind::Elab(keyword, elaboration, self.boxed()?))
            }
            "lift" if self.next_is("[") => {
                self.advance();
                let label = self.enclosed("[", |parser, _| parser.label())?;
                Ok(ExprKind::Lift(label.into(), self.boxed()?))
            }
            _ if self.at_path() => self.path_expr(),
            _ => Err(self.expected("an expression", Place::BeforeExpr)),
        }
    }

    fn path_expr(&mut self) -> Parse<ExprKind> {
        self.path().map(ExprKind::Path)
    }

    fn block_expr(&mut self) -> Parse<ExprKind> {
        self.block().map(ExprKind::Block)
    }

    fn conditional(&mut self) -> Parse<ExprKind> {
        self.advance();
        let condition = self.boxed()?;
        let (consequence, alternative) = if self.eat("then") {
            let consequence = self.boxed()?;
            if !self.eat("else") {
                let help = "write `if c then a else b`, or `if c { a }`";
                return Err(self.report(self.unexpected("`else`", Place::Other).help(help)));
            }
            (consequence, Some(self.boxed()?))
        } else {
            let consequence = self.branch()?;
            let alternative = self.after("else", |parser| {
                if parser.at("if") { parser.spanned(Self::conditional) } else { parser.branch() }
            })?;
            (consequence, alternative)
        };
        Ok(ExprKind::If { condition, consequence, alternative })
    }

    fn branch(&mut self) -> Parse<Box<Expr>> {
        if self.at("{") {
            return self.spanned(Self::block_expr);
        }
        Err(self.expected("`{`", Place::Branch))
    }

    fn matching(&mut self) -> Parse<ExprKind> {
        self.advance();
        let mut ports = vec![self.expr()?];
        while self.eat(",") {
            ports.push(self.expr()?);
        }
        Ok(ExprKind::Match(ports, self.list("{", Self::arm)?))
    }

    fn arm(&mut self) -> Parse<Arm> {
        let start = self.span();
        let mut patterns = vec![self.port_pattern()?];
        while self.eat(",") && !self.at("=>") && !self.at("if") {
            patterns.push(self.port_pattern()?);
        }
        let guard = self.after("if", Self::expr)?;
        self.expect("=>")?;
        let body = self.list_item()?;
        self.finished = (Place::Arm, self.position);
        Ok(Arm { patterns, guard, body, span: self.since(start) })
    }

    fn handler(&mut self) -> Parse<ExprKind> {
        self.advance();
        let param = |parser: &mut Self| {
            let name = parser.name()?;
            parser.finished = (Place::HandlerParameter, parser.position);
            parser.expect("=")?;
            Ok((name, parser.expr()?))
        };
        let params = if self.at("(") { self.list("(", param)? } else { Vec::new() };
        Ok(ExprKind::Handler(Handler { params, clauses: self.members(Self::clause)? }))
    }

    fn handle(&mut self) -> Parse<ExprKind> {
        self.advance();
        let handler = match self.spelling() {
            "[" => self.bracketed()?,
            "handler" => self.spanned(Self::handler)?,
            _ if self.at_path() => self.spanned(Self::path_expr)?,
            _ => return Err(self.expected("a handler", Place::Handle)),
        };
        Ok(ExprKind::Handle(handler, self.boxed()?))
    }

    pub(super) fn elaboration(&mut self) -> Parse<Elaboration> {
        self.advance();
        let effect = self.label()?;
        if !self.eat("->") || !self.at("<") {
            return Err(self.expected("`->` and a row", Place::Target));
        }
        Ok(Elaboration { effect, target: self.row()?, clauses: self.members(Self::clause)? })
    }

    fn clause(&mut self) -> Parse<Clause> {
        if !self.at_path() || self.is_name(0) && self.is_name(1) {
            return Err(self.expected("a clause", Place::Clause));
        }
        let operation = self.path()?;
        self.finished = (Place::Clause, self.position);
        let params = self.list("(", Self::pattern)?;
        self.finished = (Place::Clause, self.position);
        let body = self.block()?;
        Ok(Clause { span: self.since(operation.span), operation, params, body })
    }
}
