//! Literals and patterns.

use super::{Parse, Parser, Place};
use crate::syntax::*;

impl Parser {
    /// Asked only where no operand precedes, so a `-` before a number is its sign.
    pub(super) fn at_literal(&self) -> bool {
        match self.kind() {
            TokenKind::Int(_) | TokenKind::Float(_) | TokenKind::String(_) => true,
            TokenKind::Fixed("true" | "false") | TokenKind::Error => true,
            TokenKind::Fixed("-") => {
                matches!(self.ahead(1), TokenKind::Int(_) | TokenKind::Float(_))
            }
            _ => false,
        }
    }

    /// Takes a literal, and gives it unless it is faulty.
    pub(super) fn literal(&mut self) -> Option<Literal> {
        let start = self.span();
        let sign = if self.eat("-") { -1 } else { 1 };
        self.advance();
        let (message, help) = match &self.previous().kind {
            TokenKind::Int(size) => match i64::try_from(i128::from(*size) * i128::from(sign)) {
                Ok(value) => return Some(Literal::Int(value)),
                Err(_) => (
                    "this integer is out of range",
                    "an `Int` lies between -9223372036854775808 and 9223372036854775807",
                ),
            },
            TokenKind::Float(size) if size.is_finite() => {
                return Some(Literal::Float(size * f64::from(sign)));
            }
            TokenKind::Float(_) => ("this number is out of range", "a `Float` is under 1.8e308"),
            TokenKind::String(text) => return Some(Literal::String(text.clone())),
            TokenKind::Fixed(word) => return Some(Literal::Bool(*word == "true")),
            _ => return None,
        };
        self.error(self.since(start), message, help);
        None
    }

    pub(super) fn pattern(&mut self) -> Parse<Pattern> {
        let start = self.span();
        let first = self.alternative()?;
        if !self.at("|") {
            return Ok(first);
        }
        let mut alternatives = vec![first];
        while self.eat("|") {
            alternatives.push(self.nested(Self::alternative)?);
        }
        Ok(Pattern { kind: PatternKind::Or(alternatives), span: self.since(start) })
    }

    fn alternative(&mut self) -> Parse<Pattern> {
        self.skip_reference();
        let start = self.span();
        let kind = self.nested(Self::pattern_kind)?;
        self.finished = (Place::Pattern, self.position);
        Ok(Pattern { kind, span: self.since(start) })
    }

    /// An item of a tuple or a constructor, where `..` may stand for several.
    fn pattern_or_rest(&mut self) -> Parse<Pattern> {
        if self.at("..") {
            return Ok(Pattern { kind: PatternKind::Rest, span: self.advance() });
        }
        self.pattern()
    }

    fn pattern_kind(&mut self) -> Parse<PatternKind> {
        if self.at_literal() {
            Ok(self.literal().map_or(PatternKind::Error, PatternKind::Literal))
        } else if self.eat("_") {
            Ok(PatternKind::Wildcard)
        } else if self.at("mut") && self.is_name(1) && !self.next_is("in") {
            self.advance();
            self.name().map(PatternKind::Mutable)
        } else if self.at("(") {
            Ok(match <[_; 1]>::try_from(self.list("(", Self::pattern_or_rest)?) {
                Ok([only]) => only.kind,
                Err(items) => PatternKind::Tuple(items),
            })
        } else if self.at("[") {
            self.enclosed("[", |parser, _| parser.list_pattern())
        } else if self.at_path() {
            let path = self.path()?;
            if self.at("(") {
                Ok(PatternKind::Constructor(path, self.list("(", Self::pattern_or_rest)?))
            } else if self.at("{") {
                self.record_pattern(path)
            } else if path.modules.is_empty() && !path.name.text.starts_with('@') {
                Ok(PatternKind::Name(path.name))
            } else if path.name.text.starts_with(char::is_lowercase) {
                let help = "a list with its first item and the rest is `[x, ..xs]`";
                Err(self.error(path.span, "a pattern cannot be a path", help))
            } else {
                self.needs_parentheses(&path.name);
                Ok(PatternKind::Error)
            }
        } else {
            Err(self.expected("a pattern", Place::BeforePattern))
        }
    }

    fn list_pattern(&mut self) -> Parse<PatternKind> {
        let mut items = Vec::new();
        while !self.at("]") && !self.at("..") {
            items.push(self.pattern()?);
            if !self.eat(",") {
                break;
            }
        }
        let rest = self.after("..", |parser| match parser.at("]") {
            true => Ok(Pattern { kind: PatternKind::Wildcard, span: parser.previous().span }),
            false => parser.pattern(),
        })?;
        if rest.is_some() {
            self.eat(",");
        }
        Ok(PatternKind::List(items, rest.map(Box::new)))
    }

    pub(super) fn port_pattern(&mut self) -> Parse<PortPattern> {
        let start = self.span();
        let is_bracketed = self.eat("<");
        let pattern = self.pattern()?;
        let kind = match pattern.kind {
            _ if !is_bracketed => PortPatternKind::Value(pattern),
            PatternKind::Constructor(operation, params) => {
                if !self.eat("->") {
                    return Err(self.expected("`->`", Place::Request));
                }
                PortPatternKind::Request { operation, params, continuation: self.pattern()? }
            }
            _ => PortPatternKind::Either(pattern),
        };
        if is_bracketed && !self.eat(">") {
            return Err(self.expected("`>`", Place::Request));
        }
        Ok(PortPattern { kind, span: self.since(start) })
    }
}
