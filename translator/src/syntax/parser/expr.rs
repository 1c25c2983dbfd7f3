//! Expressions.

use super::habits::FILLED;
use super::{Context, Parse, Parser, Place};
use crate::source::Span;
use crate::syntax::*;

impl Parser {
    pub(super) fn expr(&mut self) -> Parse<Expr> {
        let expr = match self.at_ambiguous_jump() {
            true => *self.spanned(Self::jump)?,
            false => self.assignment()?,
        };
        self.finished = (Place::Expr, self.position);
        Ok(expr)
    }

    /// Whether an expression can start here, other than with an operator.
    pub(super) fn at_operand(&self) -> bool {
        self.is_operand(0) || self.at_literal()
    }

    /// Whether an expression can start at `distance`, other than with `-`.
    pub(super) fn is_operand(&self, distance: usize) -> bool {
        const FIRST: [&str; 14] = [
            "(",
            "[",
            "{",
            "!",
            "@",
            "fn",
            "if",
            "match",
            "handler",
            "handle",
            "elaboration",
            "elab",
            "true",
            "false",
        ];
        match self.ahead(distance) {
            TokenKind::Fixed(spelling) => FIRST.contains(spelling),
            TokenKind::Doc(_) | TokenKind::Attribute(_) | TokenKind::Other(_) | TokenKind::End => {
                false
            }
            _ => true,
        }
    }

    /// A primary expression, and the calls, fields and indices after it.
    pub(super) fn postfixed(&mut self) -> Parse<Expr> {
        let start = self.span();
        let mut expr = Expr { kind: self.nested(Self::primary)?, span: self.since(start) };
        self.note_end_after(&expr);
        while self.position != self.ends_at && matches!(self.spelling(), "(" | "[" | ".") {
            self.reach(self.deepest + 1)?;
            let kind = self.nested(|parser| match parser.spelling() {
                "(" => Ok(ExprKind::Call(expr.into(), parser.list("(", Self::list_item)?)),
                "[" => parser.index(expr),
                _ => parser.member(expr),
            })?;
            expr = Expr { kind, span: self.since(start) };
        }
        Ok(expr)
    }

    fn index(&mut self, collection: Expr) -> Parse<ExprKind> {
        self.type_directed += 1;
        let index = self.enclosed("[", |parser, _| match parser.at_range_sign() {
            true => parser.range_from(None),
            false => parser.expr(),
        })?;
        Ok(ExprKind::Index(collection.into(), index.into()))
    }

    /// `.field`, `.0` or `.method(..)`
    fn member(&mut self, receiver: Expr) -> Parse<ExprKind> {
        self.type_directed += 1;
        if let TokenKind::Int(place) = *self.ahead(1) {
            self.advance();
            let name = Name { text: place.to_string(), span: self.advance() };
            return Ok(ExprKind::Field(receiver.into(), name));
        }
        if !self.is_name(1) && matches!(receiver.kind, ExprKind::Literal(Literal::Int(_))) {
            let help = "a `Float` has digits on both sides: `1.0`";
            return Err(self.error(self.span(), "expected a digit or a method after `.`", help));
        }
        self.advance();
        if !self.is_name(0) {
            // What stands before the dot is kept, so that an editor can offer its members.
            let dot = self.previous().span;
            self.expected("a field or a method", Place::Other);
            let name = Name { text: String::new(), span: Span { start: dot.end, ..dot } };
            return Ok(ExprKind::Field(receiver.into(), name));
        }
        let name = self.name()?;
        if !self.at("(") {
            return Ok(ExprKind::Field(receiver.into(), name));
        }
        let arguments = self.list("(", Self::list_item)?;
        Ok(ExprKind::MethodCall(Box::new(MethodCall { receiver, name, arguments })))
    }

    /// An item of a list literal, the last of which may be `..rest`.
    fn item_or_rest(&mut self) -> Parse<Expr> {
        let (start, first) = (self.span(), self.position);
        if !self.eat("..") {
            let item = self.list_item()?;
            if self.at(";")
                && self.tokens[first - 1].kind.spelling() == "["
                && self.is_closed(first - 1)
                && self.is_operand(1)
            {
                return Err(self.error(self.span(), "a list cannot repeat an item", FILLED));
            }
            return Ok(item);
        }
        let rest = self.nested(Self::boxed)?;
        let span = self.since(start);
        if !(self.at("]") || self.at(",") && self.next_is("]")) {
            let help = "join two lists with `concat_list(first, second)`, from `std::list`";
            return Err(self.error(span, "`..` stands only before the last item of a list", help));
        }
        Ok(Expr { kind: ExprKind::Spread(rest), span })
    }

    /// An expression in a list. A faulty one does not take the others with it.
    pub(super) fn list_item(&mut self) -> Parse<Expr> {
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

    pub(super) fn spanned(&mut self, rule: fn(&mut Self) -> Parse<ExprKind>) -> Parse<Box<Expr>> {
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
            "[" => self.list("[", Self::item_or_rest).map(ExprKind::List),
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
            "let" if self.context == Context::Head => self.let_condition(),
            _ if self.at_loop() || self.at_label() => self.looping(),
            _ if self.at_jump() => self.jump(),
            "|" | "||" if !self.next_is(">") => self.rust_closure(),
            _ if self.at_bracketed_macro() => self.bracketed_macro(),
            _ if self.at_path() => self.path_or_record(),
            _ => Err(self.expected("an expression", Place::BeforeExpr)),
        }
    }

    fn path_expr(&mut self) -> Parse<ExprKind> {
        self.path().map(ExprKind::Path)
    }

    fn block_expr(&mut self) -> Parse<ExprKind> {
        self.block().map(ExprKind::Block)
    }

    /// An expression that a block follows.
    pub(super) fn head(&mut self) -> Parse<Expr> {
        self.within(Context::Head, Self::expr)
    }

    fn conditional(&mut self) -> Parse<ExprKind> {
        self.advance();
        let condition = Box::new(self.head()?);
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
        let mut ports = vec![self.head()?];
        while self.eat(",") {
            ports.push(self.head()?);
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
        let body = self.within(Context::Arm, Self::list_item)?;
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
