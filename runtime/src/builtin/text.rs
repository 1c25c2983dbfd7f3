//! Builtins on strings. A result that is part of its argument shares the argument's text.

use super::flavour::collections::Array;
use super::flavour::{List, Str};

/// The offset in bytes that follows the first `count` characters, clamped to the text.
#[inline]
fn offset_after(count: i64, text: &str) -> usize {
    let mut offset = 0;
    for _ in 0..count {
        let Some(lead) = text.as_bytes().get(offset) else { break };
        offset += lead.leading_ones().max(1) as usize;
    }
    offset
}

/// Shares `part`, which must have been borrowed from `whole`.
#[inline]
fn share(whole: &Str, part: &str) -> Str {
    let start = part.as_ptr().addr() - whole.as_ptr().addr();
    whole.slice(start..start + part.len())
}

#[inline]
pub fn length(text: &Str) -> i64 {
    text.chars().count() as i64
}

#[inline]
pub fn take(count: i64, text: &Str) -> Str {
    text.slice(0..offset_after(count, text))
}

#[inline]
pub fn drop(count: i64, text: &Str) -> Str {
    text.slice(offset_after(count, text)..text.len())
}

#[inline]
pub fn is_prefix(prefix: &Str, text: &Str) -> bool {
    // Most tests fail at the first byte, which is far cheaper to look at than calling `memcmp`.
    match (prefix.as_bytes(), text.as_bytes()) {
        ([], _) => true,
        ([first], [start, ..]) => first == start,
        ([first, more @ ..], [start, rest @ ..]) => first == start && rest.starts_with(more),
        (_, []) => false,
    }
}

#[inline]
pub fn is_suffix(suffix: &Str, text: &Str) -> bool {
    text.ends_with(suffix.as_str())
}

#[inline]
pub fn char_code(text: &Str) -> i64 {
    text.chars().next().map_or(-1, |first| i64::from(u32::from(first)))
}

pub fn from_char_code(code: i64) -> Option<Str> {
    char::from_u32(u32::try_from(code).ok()?).map(Str::from)
}

#[inline]
pub fn is_letter(text: &Str) -> bool {
    text.starts_with(char::is_alphabetic)
}

#[inline]
pub fn is_space(text: &Str) -> bool {
    text.starts_with(char::is_whitespace)
}

pub fn split_once(separator: &Str, text: &Str) -> Option<(Str, Str)> {
    // Setting up a search for a string costs more than most searches for one character.
    let (before, after) = match separator.parse::<char>() {
        Ok(character) => text.split_once(character)?,
        Err(_) => text.split_once(separator.as_str())?,
    };
    Some((share(text, before), share(text, after)))
}

pub fn explode(text: &Str) -> List<Str> {
    text.matches(|_| true).map(|character| share(text, character)).collect()
}

pub fn lines(text: &Str) -> List<Str> {
    text.lines().map(|line| share(text, line)).collect()
}

pub fn words(text: &Str) -> List<Str> {
    text.split_whitespace().map(|word| share(text, word)).collect()
}

fn array_of<'a>(whole: &'a Str, parts: impl Iterator<Item = &'a str>) -> Array<Str> {
    parts.fold(Array::default(), |array, part| super::array_push(array, share(whole, part)))
}

pub fn array_of_chars(text: &Str) -> Array<Str> {
    if !text.is_ascii() {
        return array_of(text, text.matches(|_| true));
    }
    let mut chars = Array::default();
    chars.0.extend(text.len(), text.bytes().map(Str::ascii));
    chars
}

pub fn array_of_lines(text: &Str) -> Array<Str> {
    array_of(text, text.lines())
}

pub fn array_of_words(text: &Str) -> Array<Str> {
    array_of(text, text.split_whitespace())
}

pub fn array_of_pieces(separator: &Str, text: &Str) -> Array<Str> {
    match separator.parse::<char>() {
        Ok(character) => array_of(text, text.split(character)),
        Err(_) if separator.is_empty() => array_of_chars(text),
        Err(_) => array_of(text, text.split(separator.as_str())),
    }
}

pub fn trim_start(text: &Str) -> Str {
    share(text, text.trim_start())
}

pub fn trim_end(text: &Str) -> Str {
    share(text, text.trim_end())
}

pub fn to_upper(text: &Str) -> Str {
    text.to_uppercase().into()
}

pub fn to_lower(text: &Str) -> Str {
    text.to_lowercase().into()
}
