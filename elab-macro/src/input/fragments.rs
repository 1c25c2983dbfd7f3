//! The fragments that `macro_rules!` passes on, such as `$e:expr` and `$i:item`.
//!
//! Each arrives as a group without brackets, which does not say what kind of fragment it is. An
//! expression must stay in one piece, so that `2 * $e` doubles all of `1 + 2`, and gets parentheses.
//! An item, a statement or a path cannot stand in parentheses, so its group is opened. The tokens
//! in and around the group tell the two apart.

use super::{is_mark, is_word};
use proc_macro::{Delimiter, Punct, Spacing, TokenStream, TokenTree};

/// The words that start a declaration in Rust, and never an expression, a type or a pattern.
const DECLARATION_WORDS: [&str; 10] =
    ["pub", "let", "mod", "use", "type", "extern", "impl", "struct", "enum", "trait"];

/// The tokens of one level of brackets. The fragments that are left need parentheses.
pub fn open(stream: TokenStream) -> Vec<TokenTree> {
    let (mut opened, mut tokens) = (Vec::new(), stream.into_iter().peekable());
    let mut starts_statement = true;
    while let Some(token) = tokens.next() {
        // What follows `$` is Rust, and is passed on untouched.
        let Some(content) = content(&token).filter(|_| !is_mark(opened.last(), '$')) else {
            starts_statement = is_mark(Some(&token), ';');
            opened.push(token);
            continue;
        };
        let mut semicolon = Punct::new(';', Spacing::Alone);
        semicolon.set_span(token.span());
        if is_declaration(&content) {
            // Rust takes such a statement with or without a `;` after it.
            let written = tokens.next_if(|next| is_mark(Some(next), ';'));
            let lacks_one = is_word(content.first(), "let") && !is_mark(content.last(), ';');
            opened.extend(content);
            opened.extend(lacks_one.then(|| written.unwrap_or(semicolon.into())));
            starts_statement = true;
        } else if starts_statement && tokens.peek().is_some_and(is_statement) && !is_path(&content)
        {
            // `$($statement)*`, where the second must not become the arguments of the first.
            opened.extend(content);
            opened.push(semicolon.into());
        } else {
            let ends_statement = tokens.peek().is_none_or(|next| is_mark(Some(next), ';'));
            if content.len() < 2 || is_path(&content) || starts_statement && ends_statement {
                opened.extend(content);
            } else {
                opened.push(token);
            }
            starts_statement = false;
        }
    }
    opened
}

/// What the token holds, if it is a fragment.
fn content(token: &TokenTree) -> Option<Vec<TokenTree>> {
    match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            Some(open(group.stream()))
        }
        _ => None,
    }
}

/// An item, a `let` or a visibility. `fn(i64) -> i64` is a type, so `fn` counts only before a name.
fn is_declaration(tokens: &[TokenTree]) -> bool {
    is_mark(tokens.first(), '#')
        || DECLARATION_WORDS.iter().any(|word| is_word(tokens.first(), word))
        || is_word(tokens.first(), "fn") && matches!(tokens.get(1), Some(TokenTree::Ident(_)))
}

/// Whether this is a fragment that cannot continue the expression before it, as a block could.
fn is_statement(token: &TokenTree) -> bool {
    content(token).is_some_and(|content| match &content[..] {
        [TokenTree::Group(group)] => group.delimiter() != Delimiter::Brace,
        _ => true,
    })
}

/// Names with `::` between them, or nothing at all, as an absent visibility is.
fn is_path(tokens: &[TokenTree]) -> bool {
    let is_name = |token: &TokenTree| matches!(token, TokenTree::Ident(_));
    tokens.iter().all(|token| is_name(token) || is_mark(Some(token), ':'))
        && !tokens.windows(2).any(|pair| pair.iter().all(is_name))
}
