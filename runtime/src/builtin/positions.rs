//! Builtins that count the characters of a string. In text that is known to be ASCII, they need not look.

use super::failure::{Failure, Fallible, places};
use super::flavour::Str;
use std::ops::Range;

#[inline]
pub fn length(text: &Str) -> i64 {
    let ascii = text.ascii_prefix();
    // One byte more is one character.
    if text.len() - ascii <= 1 { text.len() as i64 } else { counted_length(text, ascii) }
}

fn counted_length(text: &str, ascii: usize) -> i64 {
    (ascii + text[ascii..].chars().count()) as i64
}

#[inline]
pub fn take(count: i64, text: &Str) -> Str {
    text.slice(0..offset_after(count, text))
}

#[inline]
pub fn drop(count: i64, text: &Str) -> Str {
    text.slice(offset_after(count, text)..text.len())
}

/// The characters at `from..below`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn substring(text: &Str, from: i64, below: i64) -> Fallible<Str> {
    let bytes = match places(from, below, text.ascii_prefix()) {
        Ok(bytes) => bytes,
        Err(_) => bytes_at(text, from, below)?,
    };
    Ok(text.slice(bytes))
}

fn bytes_at(text: &Str, from: i64, below: i64) -> Fallible<Range<usize>> {
    let end = offset_after(below, text);
    match 0 <= from && from <= below && text[..end].chars().count() as i64 == below {
        true => Ok(offset_after(from, text)..end),
        false => Err(Failure::Substring { from, below, len: length(text) }),
    }
}

/// The offset in bytes that follows the first `count` characters, clamped to the text.
#[inline]
fn offset_after(count: i64, text: &Str) -> usize {
    let count = usize::try_from(count.max(0)).unwrap_or(usize::MAX);
    if count <= 1 {
        let lead = text.as_bytes().first().filter(|_| count == 1);
        return lead.map_or(0, |lead| lead.leading_ones().max(1) as usize);
    }
    match text.ascii_prefix() {
        ascii if count <= ascii => count,
        ascii => ascii + bytes_of_characters(count - ascii, &text.as_bytes()[ascii..]),
    }
}

fn bytes_of_characters(mut count: usize, text: &[u8]) -> usize {
    const CHUNK: usize = 32;
    if text.get(..count).is_some_and(<[u8]>::is_ascii) {
        return count;
    }
    let is_lead = |byte: u8| byte & 0xC0 != 0x80;
    let mut offset = 0;
    while let Some(chunk) = text[offset..].first_chunk::<CHUNK>().filter(|_| count >= CHUNK) {
        count -= usize::from(chunk.iter().map(|&byte| u8::from(is_lead(byte))).sum::<u8>());
        offset += CHUNK;
    }
    (offset..text.len()).filter(|&at| is_lead(text[at])).nth(count).unwrap_or(text.len())
}

/// Whether each character is one byte.
#[inline]
pub(super) fn is_ascii(text: &Str) -> bool {
    text[text.ascii_prefix()..].is_ascii()
}
