//! The Rust paths and types of `extern` declarations.
//!
//! They go into the generated code as they are, so only what is surely one path or type passes.

use super::{Parse, Parser, Place};
use crate::syntax::{RustText, TokenKind};

/// The keywords of Rust that cannot be part of a path.
const RUST_KEYWORDS: &str = "_ abstract as async await become box break const continue do dyn else \
    enum extern false final fn for gen if impl in let loop macro match mod move mut override priv \
    pub ref return static struct trait true try type typeof unsafe unsized use virtual where while \
    yield";

/// Whether the word can stand in a Rust path only as a raw name, if at all.
pub fn is_rust_keyword(word: &str) -> bool {
    RUST_KEYWORDS.split(' ').any(|it| it == word)
}

impl Parser {
    pub(super) fn rust_path(&mut self) -> Parse<RustText> {
        self.rust_text(Self::check_rust_function)
    }

    pub(super) fn rust_type(&mut self) -> Parse<RustText> {
        self.rust_text(Self::check_rust_type)
    }

    fn rust_text(&mut self, check: fn(&mut Self) -> Parse<()>) -> Parse<RustText> {
        let (first, start) = (self.position, self.span());
        check(self)?;
        let mut text = String::new();
        for token in &self.tokens[first..self.position] {
            match (&token.kind, token.kind.spelling()) {
                (TokenKind::Int(length), _) => text += &length.to_string(),
                (TokenKind::Other(character), _) => text.push(*character),
                (_, word @ ("," | ";" | "dyn" | "static" | "const" | "mut")) => {
                    text.extend([word, " "]);
                }
                (_, operator @ ("->" | "+" | "=" | "as")) => text.extend([" ", operator, " "]),
                (_, spelling) => text += spelling,
            }
        }
        Ok(RustText { text: text.trim_end().to_owned(), span: self.since(start) })
    }

    /// A path with generic arguments that `macro_rules!` passes on arrives in parentheses.
    fn check_rust_function(&mut self) -> Parse<()> {
        if self.at("(") {
            return self.enclosed("(", |parser, _| parser.check_rust_path(false));
        }
        self.check_rust_path(false)
    }

    /// Only a type may have `<` without `::` before it.
    fn check_rust_path(&mut self, is_type: bool) -> Parse<()> {
        if self.eat("<") {
            // `<Vec<u8>>::new` or `<Id as Default>::default`.
            self.check_rust_type()?;
            self.after("as", |parser| parser.nested(|parser| parser.check_rust_path(true)))?;
            self.expect(">")?;
            self.expect("::")?;
        } else {
            self.eat("::");
        }
        loop {
            let word = self.spelling();
            let is_plain = word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
            if word.is_empty() || !is_plain || is_rust_keyword(word) {
                return Err(self.expected("a Rust name", Place::Other));
            }
            self.advance();
            let has_turbofish = self.at("::") && self.next_is("<");
            if has_turbofish && self.eat("::") || is_type && self.at("<") {
                self.check_rust_arguments()?;
            }
            if !self.eat("::") {
                return Ok(());
            }
        }
    }

    fn check_rust_arguments(&mut self) -> Parse<()> {
        self.advance();
        while !self.at(">") {
            if self.is_name(0) && self.next_is("=") {
                self.check_rust_path(false)?;
                self.advance();
                self.check_rust_type()?;
            } else if !self.eat_rust_length() && !self.eat_static() {
                self.check_rust_type()?;
            }
            if !self.eat(",") {
                break;
            }
        }
        self.expect(">")
    }

    fn eat_rust_length(&mut self) -> bool {
        let found = matches!(self.kind(), TokenKind::Int(_));
        self.position += usize::from(found);
        found
    }

    fn eat_static(&mut self) -> bool {
        let found = *self.kind() == TokenKind::Other('\'') && self.next_is("static");
        self.position += if found { 2 } else { 0 };
        found
    }

    fn check_rust_type(&mut self) -> Parse<()> {
        self.nested(|parser| {
            if parser.at("&") {
                parser.advance();
                parser.eat_static();
                parser.check_rust_type()
            } else if parser.at("*") && (parser.next_is("const") || parser.next_is("mut")) {
                parser.position += 2;
                parser.check_rust_type()
            } else if parser.at("(") {
                parser.list("(", Self::check_rust_type).map(drop)
            } else if parser.at("[") {
                parser.enclosed("[", |parser, _| {
                    parser.check_rust_type()?;
                    let has_named_length = parser.eat(";") && !parser.eat_rust_length();
                    if has_named_length { parser.check_rust_path(false) } else { Ok(()) }
                })
            } else if parser.eat("fn") {
                parser.check_rust_signature()
            } else if parser.eat("dyn") {
                parser.check_rust_bounds()
            } else {
                parser.check_rust_path(true)
            }
        })
    }

    fn check_rust_signature(&mut self) -> Parse<()> {
        self.list("(", Self::check_rust_type)?;
        self.after("->", Self::check_rust_type).map(drop)
    }

    fn check_rust_bounds(&mut self) -> Parse<()> {
        loop {
            self.check_rust_path(true)?;
            if self.at("(") && self.previous().kind.spelling() != ">" {
                self.check_rust_signature()?;
            }
            if !self.eat("+") || self.eat_static() && !self.eat("+") {
                return Ok(());
            }
        }
    }
}
