//! Builtins on strings. A result that is part of its argument shares the argument's text.

use super::flavour::collections::Array;
use super::flavour::{List, Str};
use super::positions::is_ascii;

/// Up to so many bytes are quicker to walk through than to search in bulk.
const SHORT: usize = 16;
/// The same for a search for several bytes, which takes longer to set up.
const LINE: usize = 128;

/// Shares `part`, which must have been borrowed from `whole`.
#[inline]
fn share(whole: &Str, part: &str) -> Str {
    let start = part.as_ptr().addr() - whole.as_ptr().addr();
    whole.slice(start..start + part.len())
}

/// The character does not share the buffer, so the rest can be appended to in place.
#[inline]
pub fn split_last(text: &Str) -> Option<(Str, Str)> {
    let (at, last) = text.char_indices().next_back()?;
    Some((text.slice(0..at), last.into()))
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

#[inline]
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

/// The offset of the first `part`.
#[inline]
fn find(part: &str, text: &str) -> Option<usize> {
    // Setting up a search for a string costs more than most searches for one character.
    match part.as_bytes() {
        &[byte] => match text.bytes().take(SHORT).position(|other| other == byte) {
            None if text.len() > SHORT => text.find(char::from(byte)),
            near => near,
        },
        bytes @ [first, ..] if text.len() <= LINE => text
            .as_bytes()
            .windows(bytes.len())
            .position(|window| window[0] == *first && window == bytes),
        _ => text.find(part),
    }
}

#[inline]
pub fn contains(part: &Str, text: &Str) -> bool {
    if part.len() == 1 { find(part, text).is_some() } else { text.contains(part.as_str()) }
}

pub fn split_once(separator: &Str, text: &Str) -> Option<(Str, Str)> {
    let at = find(separator, text)?;
    Some((text.slice(0..at), text.slice(at + separator.len()..text.len())))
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
    if !is_ascii(text) {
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
    if !is_ascii(text) {
        return array_of(text, text.split_whitespace());
    }
    let (mut words, mut start) = (Array::default(), 0);
    for word in text.as_bytes().split(|&byte| char::from(byte).is_whitespace()) {
        if !word.is_empty() {
            words.0.push(text.slice(start..start + word.len()));
        }
        start += word.len() + 1;
    }
    words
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

/// A string of one byte is changed without an allocation.
#[inline]
fn in_case(text: &Str, of_byte: fn(&u8) -> u8, of_text: fn(&str) -> String) -> Str {
    if let [byte] = text.as_bytes() { Str::ascii(of_byte(byte)) } else { of_text(text).into() }
}

#[inline]
pub fn to_upper(text: &Str) -> Str {
    in_case(text, u8::to_ascii_uppercase, str::to_uppercase)
}

#[inline]
pub fn to_lower(text: &Str) -> Str {
    in_case(text, u8::to_ascii_lowercase, str::to_lowercase)
}

#[inline]
pub fn to_ascii_upper(text: &Str) -> Str {
    in_case(text, u8::to_ascii_uppercase, str::to_ascii_uppercase)
}

#[inline]
pub fn to_ascii_lower(text: &Str) -> Str {
    in_case(text, u8::to_ascii_lowercase, str::to_ascii_lowercase)
}
