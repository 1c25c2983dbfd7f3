//! Terms as text: their layout, and where they need parentheses.

use crate::typed::{Name, Operator};
use pretty::RcDoc;

pub type Doc = RcDoc<'static>;

/// How tightly a term holds together, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// Reaches as far right as it can, or starts with a keyword.
    Open,
    Comparison,
    Sum,
    Product,
    Prefix,
    Atom,
}

#[derive(Clone)]
pub struct Term {
    pub doc: Doc,
    level: Level,
    is_block: bool,
}

pub fn text(text: impl Into<String>) -> Doc {
    Doc::text(text.into())
}

/// `a, b, c`
pub fn commas(terms: impl IntoIterator<Item = Term>) -> Doc {
    Doc::intersperse(terms.into_iter().map(|term| term.doc), text(",").append(Doc::line()))
}

/// `(a, b, c)`, or with other brackets.
pub fn bracketed(open: &str, terms: impl IntoIterator<Item = Term>, close: &str) -> Doc {
    let inside = Doc::line_().append(commas(terms)).nest(4);
    text(open).append(inside).append(Doc::line_()).append(text(close)).group()
}

/// `{ a; b }`, or with another separator.
pub fn braced(items: impl IntoIterator<Item = Doc>, separator: &str) -> Doc {
    let items = Doc::intersperse(items, text(separator).append(Doc::line()));
    text("{").append(Doc::line().append(items).nest(4)).append(Doc::line()).append("}").group()
}

impl Term {
    pub fn new(level: Level, doc: Doc) -> Self {
        Self { doc, level, is_block: false }
    }

    pub fn word(word: impl Into<String>) -> Self {
        Self::new(Level::Atom, text(word))
    }

    pub fn block(statements: impl IntoIterator<Item = Doc>) -> Self {
        Self { doc: braced(statements, ";"), level: Level::Atom, is_block: true }
    }

    pub fn already_braced(doc: Doc) -> Self {
        Self { doc, level: Level::Atom, is_block: true }
    }

    /// `{ … term … }`, for a term in the middle of code that is not shown.
    pub fn elided(self) -> Self {
        Self::already_braced(text("{ … ").append(self.doc.nest(4)).append(" … }"))
    }

    /// `Point { x: 1, y: 2 }`, or `Just(1)` if the fields have no names.
    pub fn with_fields(self, names: &[Name], fields: Vec<Self>) -> Self {
        if names.is_empty() {
            return self.call(fields);
        }
        let fields = names
            .iter()
            .zip(fields)
            .map(|(name, it)| text(format!("{}: ", name.text)).append(it.doc));
        Self::new(Level::Atom, self.doc.append(" ").append(braced(fields, ",")))
    }

    pub fn tuple(items: impl IntoIterator<Item = Self>) -> Self {
        Self::new(Level::Atom, bracketed("(", items, ")"))
    }

    pub fn list(items: impl IntoIterator<Item = Self>) -> Self {
        Self::new(Level::Atom, bracketed("[", items, "]"))
    }

    pub fn alternatives(patterns: Vec<Self>) -> Self {
        let patterns = patterns.into_iter().map(|pattern| pattern.doc);
        Self::new(Level::Open, Doc::intersperse(patterns, text(" | ")))
    }

    pub fn call(self, arguments: impl IntoIterator<Item = Self>) -> Self {
        Self::new(Level::Atom, self.at(Level::Atom).append(bracketed("(", arguments, ")")))
    }

    /// `head(params) { body }`
    pub fn function(head: &str, params: impl IntoIterator<Item = Self>, body: Self) -> Self {
        let doc = Self::word(head).call(params).doc.append(" ").append(body.in_braces());
        Self::new(Level::Open, doc)
    }

    /// `keyword[subject] body`
    pub fn delimited(keyword: &str, subject: Self, body: Self) -> Self {
        let head = text(keyword).append("[").append(subject.doc).append("]");
        let gap = if body.is_block { text(" ") } else { Doc::line() };
        let body = gap.append(body.doc).nest(if body.is_block { 0 } else { 4 });
        Self::new(Level::Open, head.append(body.group()))
    }

    pub fn conditional(condition: Self, then: Self, otherwise: Self) -> Self {
        let head = text("if ").append(condition.at(Level::Comparison)).append(" ");
        let doc = head.append(then.in_braces()).append(" else ").append(otherwise.in_braces());
        Self::new(Level::Open, doc)
    }

    /// `<call -> continuation>`
    pub fn request(call: Self, continuation: Self) -> Self {
        let inside = call.doc.append(" -> ").append(continuation.doc);
        Self::new(Level::Atom, text("<").append(inside).append(">"))
    }

    pub fn prefix(symbol: &str, operand: Self) -> Self {
        Self::new(Level::Prefix, text(symbol).append(operand.at(Level::Atom)))
    }

    pub fn binary(operator: Operator, left: Self, right: Self) -> Self {
        use Level::{Comparison, Prefix, Product, Sum};
        let (symbol, level) = match operator {
            Operator::Add => ("+", Sum),
            Operator::Subtract => ("-", Sum),
            Operator::Append => ("++", Sum),
            Operator::Multiply => ("*", Product),
            Operator::Divide => ("/", Product),
            Operator::Modulo => ("%", Product),
            Operator::Equal => ("==", Comparison),
            Operator::NotEqual => ("!=", Comparison),
            Operator::Less => ("<", Comparison),
            Operator::LessOrEqual => ("<=", Comparison),
            Operator::Greater => (">", Comparison),
            Operator::GreaterOrEqual => (">=", Comparison),
        };
        let (left, right) = match level {
            Comparison => (left.at(Sum), right.at(Sum)),
            Sum => (left.at(Sum), right.at(Product)),
            _ => (left.at(Product), right.at(Prefix)),
        };
        let rest = Doc::line().append(text(format!("{symbol} "))).append(right).nest(4);
        Self::new(level, left.append(rest.group()))
    }

    /// In parentheses, if it is looser than `level`.
    pub fn at(self, level: Level) -> Doc {
        if self.level < level { text("(").append(self.doc).append(")") } else { self.doc }
    }

    fn in_braces(self) -> Doc {
        if self.is_block { self.doc } else { braced([self.doc], "") }
    }
}
