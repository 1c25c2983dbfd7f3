//! Tells an attribute for Rust from a comment, which also starts with `#`.

use crate::lean::{Consume, PushAll};
use crate::source::Span;
use crate::syntax::{Token, TokenKind};
use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The attributes that pass through to Rust.
pub const ATTRIBUTES: [&str; 2] = ["derive", "serde"];

/// The longest line that can be an attribute, which bounds how deep its brackets nest.
const LONGEST: usize = 4096;

/// What stands in the brackets, if this comment is all of its line and all one attribute.
pub(super) fn content(before: &str, comment: &str) -> Option<String> {
    let inside = comment.trim_end().strip_prefix("#[")?.strip_suffix(']')?;
    let above = before.trim_end_matches([' ', '\t']);
    if !(above.is_empty() || above.ends_with('\n')) || inside.len() > LONGEST {
        return None;
    }
    let name = inside.split('(').next()?.trim();
    let tokens = ATTRIBUTES.contains(&name).then(|| inside.parse::<TokenStream>().ok())??;
    match &tokens.into_iter().collect_vec()[..] {
        [_, TokenTree::Group(group)] if group.delimiter() == Delimiter::Parenthesis => {
            Some(inside.to_owned())
        }
        _ => None,
    }
}

/// Drops the attributes that do not stand directly above the token at `next`. Only other
/// attributes and doc comments may come between.
pub(super) fn keep_those_above(tokens: &mut Vec<Token>, text: &str, next: Span) {
    let is_attribute = |token: &Token| matches!(token.kind, TokenKind::Attribute(_));
    let is_line = |token: &&Token| is_attribute(token) || matches!(token.kind, TokenKind::Doc(_));
    let count = tokens.iter().rev().take_while(is_line).count();
    let (mut below, mut is_joined) = (next.start, true);
    let mut lines = tokens.split_off(tokens.len() - count);
    lines.reverse();
    lines.retain(|token| {
        let gap = &text[token.span.end as usize..below as usize];
        is_joined &= gap.trim().is_empty() && gap.matches('\n').count() == 1;
        below = token.span.start;
        is_joined || !is_attribute(token)
    });
    tokens.push_all(lines.into_iter().rev());
}
