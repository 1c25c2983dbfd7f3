//! Cuts a file of `std` into its declarations, by the layout that the formatter gives it: each starts
//! with a word in the first column, or in the fifth inside an `impl`.

use crate::lean::{Consume, PushAll};
use std::ops::Range;

/// A declaration, with the comments before it.
pub struct Item<'a> {
    pub kind: Kind<'a>,
    pub range: Range<usize>,
}

pub enum Kind<'a> {
    /// `mod m;`
    Module(&'a str),
    /// `use m;`
    Use(&'a str),
    /// Any other top-level declaration, with its name and the other words that call for it.
    Named(&'a str, Vec<&'a str>),
    /// The first line of an `impl`.
    ImplStart,
    /// A function or constant of an `impl`. The owner of a tuple's is empty.
    Member { owner: &'a str, name: &'a str },
    /// The last line of an `impl`.
    ImplEnd,
}

pub fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// The word that `text` starts with, which may be empty, and what follows it.
pub fn split_word(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().position(|byte| !is_word_byte(byte)).unwrap_or(text.len()))
}

pub fn is_comment(line: &str) -> bool {
    line.starts_with('#') || line.starts_with("//")
}

pub fn items(text: &str) -> Vec<Item<'_>> {
    let mut items: Vec<Item> = Vec::new();
    let (mut owner, mut is_data, mut end) = (None, false, 0);
    for line in text.split_inclusive('\n') {
        end += line.len();
        let line = if owner.is_some() { line.strip_prefix("    ").unwrap_or(line) } else { line };
        if line == "\n" || is_comment(line) {
            continue;
        }
        let (keyword, name, rest) = head(line);
        let kind = match (keyword, owner) {
            ("", Some(_)) if text[..end].ends_with("\n}\n") => Some(Kind::ImplEnd),
            ("" | "and", _) => None,
            (_, Some(owner)) => Some(Kind::Member { owner, name }),
            ("impl", _) => Some(Kind::ImplStart),
            ("mod", _) => Some(Kind::Module(name)),
            ("use", _) => Some(Kind::Use(name)),
            ("let", _) => {
                Some(Kind::Named(name, effect_served(name, rest).into_iter().collect_vec()))
            }
            _ => Some(Kind::Named(name, Vec::new())),
        };
        if let Some(kind) = kind {
            match kind {
                Kind::ImplStart => owner = Some(name),
                Kind::ImplEnd => owner = None,
                _ => {}
            }
            is_data = matches!(keyword, "type" | "effect");
            items.push(Item { kind, range: items.last().map_or(0, |last| last.range.end)..end });
        }
        let Some(item) = items.last_mut() else { continue };
        item.range.end = end;
        if let Kind::Named(_, others) = &mut item.kind {
            if keyword == "and" {
                others.push(head(&line["and ".len()..]).1);
            }
            if is_data && !is_comment(line.trim_ascii_start()) {
                others.push_all(constructors_and_operations(line));
            }
        }
    }
    items
}

/// The keyword, the name and the rest of a line such as `pub extern fn take(Int, String) String;`.
fn head(line: &str) -> (&str, &str, &str) {
    let line = line.strip_prefix("pub ").unwrap_or(line);
    let (keyword, rest) = split_word(line.strip_prefix("extern ").unwrap_or(line));
    let (name, rest) = split_word(rest.strip_prefix(' ').unwrap_or(rest));
    (keyword, name, rest)
}

/// The checker finds an effect's elaboration, and its real handler, though no program names them.
fn effect_served<'a>(name: &'a str, annotation: &'a str) -> Option<&'a str> {
    name.strip_prefix("real_").or_else(|| Some(split_word(annotation.strip_prefix(": Elab[")?).0))
}

/// The words that stand before a `(` or a `{`.
fn constructors_and_operations(line: &str) -> impl Iterator<Item = &str> {
    let words = line.match_indices(['(', '{']).map(|(at, _)| {
        let before = line[..at].trim_end_matches(['!', ' ']);
        &before[before.bytes().rposition(|byte| !is_word_byte(byte)).map_or(0, |at| at + 1)..]
    });
    words.filter(|word| !matches!(*word, "" | "fn"))
}
