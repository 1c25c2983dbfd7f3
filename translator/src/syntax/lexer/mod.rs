//! From text to tokens and comments.

mod attributes;
mod literals;

pub use attributes::ATTRIBUTES;

use super::{MAX_ERRORS, SYMBOLS, Token, TokenKind};
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Span};

#[derive(Clone, Debug, Default)]
pub struct Lexed {
    pub tokens: Vec<Token>,
    /// Every comment in order. A doc comment or an attribute is a token too.
    pub comments: Vec<Span>,
    pub diagnostics: Vec<Diagnostic>,
}

pub fn lex(file: FileId, text: &str) -> Lexed {
    let mut lexer = Lexer { file, text, position: 0, out: Lexed::default() };
    let mut follows_attribute = false;
    while let Some(first) = lexer.rest().chars().next() {
        let start = lexer.position;
        if let Some(kind) = lexer.token(first) {
            let span = lexer.since(start);
            match kind {
                TokenKind::Attribute(_) => follows_attribute = true,
                TokenKind::Doc(_) => {}
                _ if std::mem::take(&mut follows_attribute) => {
                    attributes::keep_those_above(&mut lexer.out.tokens, text, span);
                }
                _ => {}
            }
            lexer.out.tokens.push(Token { kind, span });
        }
    }
    lexer.out
}

struct Lexer<'a> {
    file: FileId,
    text: &'a str,
    position: usize,
    out: Lexed,
}

fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn is_curly_quote(character: char) -> bool {
    matches!(character, '“' | '”' | '„' | '‘' | '’' | '«' | '»')
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    fn since(&self, start: usize) -> Span {
        Span { file: self.file, start: start as u32, end: self.position as u32 }
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.position += if found { prefix.len() } else { 0 };
        found
    }

    fn next(&mut self) -> Option<char> {
        let character = self.rest().chars().next()?;
        self.position += character.len_utf8();
        Some(character)
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|character| !wanted(character)).unwrap_or(rest.len());
        self.position += length;
        &rest[..length]
    }

    fn error(&mut self, span: Span, message: impl Into<String>, help: &str) {
        if self.out.diagnostics.len() < MAX_ERRORS {
            self.out.diagnostics.push(Diagnostic::error(span, message).help(help));
        }
    }

    fn follows(&self, spelling: &str) -> bool {
        self.out.tokens.last().is_some_and(|token| token.kind.spelling() == spelling)
    }

    /// Moves on by at least one character.
    fn token(&mut self, first: char) -> Option<TokenKind> {
        let rest = self.rest();
        match first {
            ' ' | '\t' | '\n' | '\r' | '\x0c' => {
                self.position += 1;
                None
            }
            '#' => self.line_comment(),
            '/' if rest.starts_with("//") => self.line_comment(),
            '/' if rest.starts_with("/*") => self.block_comment(),
            '"' => Some(self.string()),
            '0'..='9' => Some(self.number()),
            'b' if self.at_byte() => Some(self.byte()),
            'r' if self.at_raw_string() => Some(self.raw_string()),
            _ if is_name_character(first) => Some(self.word()),
            // The end of a port, then the arrow of its arm.
            '>' if rest.starts_with(">=>") => {
                self.position += 1;
                Some(TokenKind::Fixed(">"))
            }
            _ => {
                let starts = |symbol: &str| symbol.as_bytes()[0] == rest.as_bytes()[0];
                match SYMBOLS.iter().find(|symbol| starts(symbol) && rest.starts_with(*symbol)) {
                    Some(symbol) => self.eat(symbol).then_some(TokenKind::Fixed(symbol)),
                    None => self.stray(first),
                }
            }
        }
    }

    fn line_comment(&mut self) -> Option<TokenKind> {
        let start = self.position;
        let line = self.take_while(|character| character != '\n');
        self.out.comments.push(self.since(start));
        if let Some(content) = attributes::content(&self.text[..start], line) {
            return Some(TokenKind::Attribute(content));
        }
        let doc = line.strip_prefix("///").filter(|doc| !doc.starts_with('/'))?;
        Some(TokenKind::Doc(doc.trim_end().to_owned()))
    }

    fn block_comment(&mut self) -> Option<TokenKind> {
        let start = self.position;
        self.position += 2;
        let opening = self.since(start);
        let mut depth = 1;
        while depth > 0 {
            if self.eat("/*") {
                depth += 1;
            } else if self.eat("*/") {
                depth -= 1;
            } else if self.next().is_none() {
                let help = "end it with `*/`; comments nest, so each `/*` inside needs one too";
                self.error(opening, "this comment is never closed", help);
                return Some(TokenKind::Error);
            }
        }
        self.out.comments.push(self.since(start));
        None
    }

    fn word(&mut self) -> TokenKind {
        let start = self.position;
        let stem = self.take_while(is_name_character);
        if !stem.is_ascii() {
            let help = "write names with `a` to `z`, `A` to `Z`, digits and `_`";
            self.error(self.since(start), "this name has a character that is not ASCII", help);
        }
        self.take_while(|character| character == '\'');
        let word = TokenKind::word(&self.text[start..self.position]);
        let Some(after) = self.rest().strip_prefix('!') else { return word };
        // `if!(..)` calls an operation, but `if!done` can only be a negation.
        if after.starts_with('=') || word.is_keyword() && after.starts_with(is_name_character) {
            return word;
        }
        self.position += 1;
        TokenKind::Name(self.text[start..self.position].to_owned())
    }

    /// A character that starts no token of Elab.
    fn stray(&mut self, first: char) -> Option<TokenKind> {
        let start = self.position;
        self.next();
        let span = self.since(start);
        let code = format!("U+{:04X}", u32::from(first));
        match first {
            _ if is_curly_quote(first) => {
                self.close_quotation(|character| character == '"' || is_curly_quote(character));
                let help = "write a string between straight quotes: `\"text\"`";
                self.error(span, format!("`{first}` is a curly quote"), help);
            }
            '\'' if !self.at_label_name() && self.close_quotation(|c| c == '\'') => {
                let help = "write `\"a\"`: there is no type of characters, only `String`";
                self.error(self.since(start), "a string takes double quotes", help);
            }
            _ if first.is_ascii_punctuation() => return Some(TokenKind::Other(first)),
            '\u{a0}' | '\u{2007}' | '\u{202f}' => {
                let help = "replace it with an ordinary space";
                self.error(span, format!("this is a no-break space ({code})"), help);
                return None;
            }
            _ if first.is_whitespace() || matches!(first, '\u{200b}'..='\u{200f}' | '\u{feff}') => {
                let help = "remove it, or replace it with an ordinary space";
                self.error(span, format!("this is an invisible character ({code})"), help);
                return None;
            }
            '\u{2010}'..='\u{2015}' | '\u{2212}' => {
                self.error(span, format!("`{first}` is a typographic dash ({code})"), "write `-`");
            }
            _ => {
                let help = "outside strings and comments a program is printable ASCII";
                self.error(span, format!("unexpected character {first:?} ({code})"), help);
            }
        }
        Some(TokenKind::Error)
    }

    /// Whether the `'` just taken begins a loop's label, or the lifetime in a Rust type.
    fn at_label_name(&self) -> bool {
        let after = self.rest().trim_start_matches(is_name_character);
        let is_declared = after.len() < self.rest().len() && after.trim_start().starts_with(':');
        let is_used =
            (self.follows("break") || self.follows("continue")) && !after.starts_with('\'');
        is_declared || is_used || self.rest().starts_with("static")
    }

    /// Moves past a closing quote, if there is one close by on this line.
    fn close_quotation(&mut self, is_quote: impl Fn(char) -> bool) -> bool {
        let line = self.rest().char_indices().take(200).take_while(|&(_, c)| c != '\n');
        let closing = line.into_iter().find(|&(_, character)| is_quote(character));
        self.position += closing.map_or(0, |(offset, quote)| offset + quote.len_utf8());
        closing.is_some()
    }
}
