//! Tokens. Each carries its own value, so the parser never looks at a text.

use crate::source::Span;

/// The reserved words.
pub const KEYWORDS: [&str; 17] = [
    "let",
    "rec",
    "fn",
    "if",
    "else",
    "match",
    "handle",
    "handler",
    "elab",
    "elaboration",
    "effect",
    "type",
    "mod",
    "use",
    "pub",
    "true",
    "false",
];

/// Each comes before those that it starts with. `<<` and `>>` are two tokens each, as nested rows
/// need them to be.
pub const SYMBOLS: [&str; 44] = [
    "++=", "..=", "::", "->", "=>", "==", "!=", "<=", ">=", "&&", "||", "++", "..", "+=", "-=",
    "*=", "/=", "%=", "&=", "|=", "^=", "(", ")", "[", "]", "{", "}", ",", ";", ":", "=", "<", ">",
    "+", "-", "*", "/", "%", "!", "|", "@", ".", "&", "^",
];

#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TokenKind {
    /// With its primes and its `!`. `_` is one too.
    Name(String),
    /// One of [`KEYWORDS`] or [`SYMBOLS`].
    Fixed(&'static str),
    /// Without a sign. One that does not fit is `u64::MAX`, which is out of range too.
    Int(u64),
    Float(f64),
    String(String),
    /// What follows `///`.
    Doc(String),
    /// What stands between the brackets of `#[derive(..)]` or `#[serde(..)]`.
    Attribute(String),
    /// Punctuation that Elab does not use, but a Rust type may.
    Other(char),
    /// Something that has been reported.
    Error,
    End,
}

impl TokenKind {
    /// A keyword or a name.
    pub fn word(text: &str) -> Self {
        match KEYWORDS.iter().find(|&&keyword| keyword == text) {
            Some(keyword) => Self::Fixed(keyword),
            None => Self::Name(text.to_owned()),
        }
    }

    /// How a name, a keyword or a symbol is written. Empty for other tokens.
    pub fn spelling(&self) -> &str {
        match self {
            Self::Name(text) => text,
            Self::Fixed(text) => text,
            _ => "",
        }
    }

    pub fn is_keyword(&self) -> bool {
        matches!(self, Self::Fixed(text) if text.starts_with(char::is_alphabetic))
    }

    /// What an error calls this token.
    pub fn describe(&self) -> String {
        match self {
            Self::Fixed(text) if self.is_keyword() => format!("the keyword `{text}`"),
            Self::Name(_) | Self::Fixed(_) => format!("`{}`", self.spelling()),
            Self::Other(character) => format!("`{character}`"),
            Self::Int(_) | Self::Float(_) => "a number".to_owned(),
            Self::String(_) => "a string".to_owned(),
            Self::Doc(_) => "a doc comment".to_owned(),
            Self::Attribute(_) => "an attribute".to_owned(),
            Self::Error => "something unreadable".to_owned(),
            Self::End => "the end of the program".to_owned(),
        }
    }
}
