//! Rust's string literals. They are decoded here, so that the macro takes every one of them
//! whichever escapes Elab's lexer knows.

use super::fragments;
use proc_macro::{Literal, Span, TokenStream, TokenTree};

/// The literal as Elab writes it. Any that is not a string is left for the lexer to judge.
pub fn spelling(literal: &Literal) -> String {
    let text = literal.to_string();
    // Byte strings and C strings keep their letter. If raw, their `#` would start a comment.
    let letter = usize::from(text.starts_with("br") || text.starts_with("cr"));
    match decode(&text[letter..]) {
        Some(value) => format!("{}{value:?}", &text[..letter]),
        None => text,
    }
}

/// The string that these tokens stand for: a literal, or a call of `concat!` or `stringify!`,
/// which is how a `macro_rules!` puts a doc comment or a path together.
pub fn value(tokens: &[TokenTree]) -> Option<String> {
    match &fragments::open(tokens.iter().cloned().collect())[..] {
        [TokenTree::Literal(literal)] => decode(&literal.to_string()),
        [
            path @ ..,
            TokenTree::Ident(name),
            TokenTree::Punct(bang),
            TokenTree::Group(arguments),
        ] if *bang == '!' && is_standard(path) => match &*name.to_string() {
            "stringify" => Some(arguments.stream().to_string()),
            "concat" => {
                let arguments = Vec::from_iter(arguments.stream());
                let parts = arguments.split(is_comma).filter(|part| !part.is_empty());
                parts.map(|part| value(part).or_else(|| whole_number(part))).collect()
            }
            _ => None,
        },
        _ => None,
    }
}

/// The path in `include_elab!`, and where it stands.
pub fn path(tokens: TokenStream) -> Option<(String, Span)> {
    let tokens = Vec::from_iter(tokens);
    Some((value(&tokens)?, tokens.first()?.span()))
}

fn is_comma(token: &TokenTree) -> bool {
    super::is_mark(Some(token), ',')
}

/// Whether a macro with this before its name is one of the standard library's.
fn is_standard(path: &[TokenTree]) -> bool {
    let text: String = path.iter().map(TokenTree::to_string).collect();
    ["", "std::", "core::"].contains(&text.trim_start_matches("::"))
}

fn whole_number(tokens: &[TokenTree]) -> Option<String> {
    let text = TokenStream::from_iter(tokens.iter().cloned()).to_string();
    text.replace('_', "").parse::<u64>().ok().map(|number| number.to_string())
}

/// The value of a string literal, raw or not. Nothing for any other literal, or one with a suffix.
fn decode(literal: &str) -> Option<String> {
    let unquoted = |text| str::strip_prefix(text, '"')?.strip_suffix('"');
    if let Some(raw) = literal.strip_prefix('r') {
        return unquoted(raw.trim_matches('#')).map(str::to_owned);
    }
    let (mut rest, mut value) = (unquoted(literal)?, String::new());
    while let Some((plain, escaped)) = rest.split_once('\\') {
        let (character, after) = escape(escaped)?;
        value.push_str(plain);
        value.extend(character);
        rest = after;
    }
    Some(value + rest)
}

/// What the text after a backslash starts with, and the text after that.
fn escape(text: &str) -> Option<(Option<char>, &str)> {
    let code = |digits: &str| char::from_u32(u32::from_str_radix(digits, 16).ok()?);
    let (kind, rest) = text.split_at_checked(1)?;
    let (character, rest) = match kind {
        "\n" | "\r" => return Some((None, rest.trim_start_matches([' ', '\t', '\n', '\r']))),
        "n" => ('\n', rest),
        "r" => ('\r', rest),
        "t" => ('\t', rest),
        "0" => ('\0', rest),
        "\\" | "\"" | "'" => (kind.chars().next()?, rest),
        "x" => (code(rest.get(..2)?)?, &rest[2..]),
        "u" => {
            let (digits, rest) = rest.strip_prefix('{')?.split_once('}')?;
            (code(&digits.replace('_', ""))?, rest)
        }
        _ => return None,
    };
    Some((Some(character), rest))
}
