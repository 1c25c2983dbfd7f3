//! Numbers, bytes and strings, which are written as in Rust.

use super::{Lexer, is_curly_quote, is_name_character};
use crate::syntax::TokenKind;

impl Lexer<'_> {
    /// Takes `prefix` and the digits after it, if there is one.
    fn digits_after(&mut self, prefix: &str) -> bool {
        let after = self.rest().strip_prefix(prefix);
        let found = after.is_some_and(|after| after.starts_with(|c: char| c.is_ascii_digit()));
        if found {
            self.position += prefix.len();
            self.take_while(|character| character.is_ascii_digit() || character == '_');
        }
        found
    }

    pub(super) fn number(&mut self) -> TokenKind {
        let start = self.position;
        if let Some((_, radix)) =
            [("0x", 16), ("0o", 8), ("0b", 2)].iter().find(|it| self.eat(it.0))
        {
            return self.integer_in(*radix, start);
        }
        self.digits_after("");
        // `pair.0.1` reads two fields.
        let has_fraction = !self.follows(".") && self.digits_after(".");
        let has_exponent = ["e", "e-", "e+", "E", "E-", "E+"].iter().any(|e| self.digits_after(e));
        let digits = self.text[start..self.position].replace('_', "");
        if !self.take_while(is_name_character).is_empty() {
            let help = "write a number without a suffix: `255`, `0xFF`, `1_000`, `2.5e-3`";
            self.error(self.since(start), "this is not a number", help);
            TokenKind::Error
        } else if has_fraction || has_exponent {
            TokenKind::Float(digits.parse().unwrap_or(f64::INFINITY))
        } else {
            TokenKind::Int(digits.parse().unwrap_or(u64::MAX))
        }
    }

    fn integer_in(&mut self, radix: u32, start: usize) -> TokenKind {
        let digits = self.take_while(is_name_character).replace('_', "");
        if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
            let help = format!("write only digits of base {radix}, and no suffix");
            self.error(self.since(start), "this is not a number", &help);
            return TokenKind::Error;
        }
        TokenKind::Int(u64::from_str_radix(&digits, radix).unwrap_or(u64::MAX))
    }

    /// Whether `b'a'` comes next. `b'` is also a name, which only `handle` lets another follow.
    pub(super) fn at_byte(&self) -> bool {
        let mut inside = self.rest().strip_prefix("b'").unwrap_or("").chars();
        let is_byte = match inside.next() {
            Some('\\') => true,
            None | Some('\'' | '\n') => false,
            Some(_) => inside.next() == Some('\''),
        };
        is_byte && !self.follows("handle")
    }

    pub(super) fn byte(&mut self) -> TokenKind {
        let start = self.position;
        self.position += 2;
        let byte = match self.next() {
            Some('\\') if self.eat("x") => self.two_hex_digits(),
            Some('\\') => self.next().and_then(simple_escape).map(|character| character as u8),
            character => character.filter(char::is_ascii).map(|character| character as u8),
        };
        if let (true, Some(byte)) = (self.eat("'"), byte) {
            return TokenKind::Int(byte.into());
        }
        let help = r"write one ASCII character or an escape: `b'a'`, `b'\n'`, `b'\xFF'`";
        self.error(self.since(start), "this is not a byte", help);
        TokenKind::Error
    }

    fn two_hex_digits(&mut self) -> Option<u8> {
        let digits =
            self.rest().get(..2).filter(|it| it.bytes().all(|it| it.is_ascii_hexdigit()))?;
        self.position += 2;
        u8::from_str_radix(digits, 16).ok()
    }

    /// Whether `r"text"` comes next. Rust's `r#"text"#` cannot be had, since `#` starts a comment.
    pub(super) fn at_raw_string(&self) -> bool {
        self.rest().strip_prefix("r\"").is_some_and(|rest| rest.contains('"'))
            && !self.follows("handle")
    }

    pub(super) fn raw_string(&mut self) -> TokenKind {
        self.position += 2;
        let text = self.take_while(|character| character != '"');
        self.position += 1;
        TokenKind::String(text.to_owned())
    }

    pub(super) fn string(&mut self) -> TokenKind {
        let start = self.position;
        self.position += 1;
        let opening = self.since(start);
        let mut value = String::new();
        loop {
            value.push_str(self.take_while(|character| !matches!(character, '"' | '\\')));
            let escape = self.position;
            match self.next() {
                Some('"') => return TokenKind::String(value),
                Some(_) => value.extend(self.escape(escape)),
                None => break,
            }
        }
        let help = if value.lines().next().is_some_and(|line| line.contains(is_curly_quote)) {
            "a curly quote does not end a string: write a straight `\"`"
        } else {
            "end it with `\"`"
        };
        self.error(opening, "this string is never closed", help);
        TokenKind::Error
    }

    /// What follows the backslash at `start`.
    fn escape(&mut self, start: usize) -> Option<char> {
        match self.next()? {
            '\n' => {
                self.take_while(|character| matches!(character, ' ' | '\t' | '\n' | '\r'));
                None
            }
            'x' => {
                let byte = self.two_hex_digits().filter(u8::is_ascii);
                if byte.is_none() {
                    let help = r"write two hexadecimal digits up to `\x7F`, or else `\u{e9}`";
                    self.error(self.since(start), "invalid ASCII escape", help);
                }
                byte.map(char::from)
            }
            'u' => {
                let character = self.code_point();
                if character.is_none() {
                    let help = "write a Unicode scalar value in hexadecimal, as in `\\u{e9}`";
                    self.error(self.since(start), "invalid Unicode escape", help);
                }
                character
            }
            letter => simple_escape(letter).or_else(|| {
                let help =
                    r#"write `\\` for a backslash; the others are `\n \t \r \0 \" \' \x41 \u{e9}`"#;
                self.error(self.since(start), "unknown escape in a string", help);
                None
            }),
        }
    }

    fn code_point(&mut self) -> Option<char> {
        let opened = self.eat("{");
        let digits = self.take_while(|character| character.is_ascii_hexdigit());
        let code = u32::from_str_radix(digits, 16).ok().filter(|_| opened && self.eat("}"))?;
        char::from_u32(code)
    }
}

fn simple_escape(letter: char) -> Option<char> {
    Some(match letter {
        'n' => '\n',
        't' => '\t',
        'r' => '\r',
        '0' => '\0',
        '\\' | '"' | '\'' => letter,
        _ => return None,
    })
}
