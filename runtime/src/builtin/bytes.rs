//! Builtins on bytes.

use super::failure::{Failure, Fallible, affordable, place, places};
use super::flavour::Str;
use super::flavour::collections::Bytes;

#[inline]
fn byte(value: i64) -> Fallible<u8> {
    u8::try_from(value).or(Err(Failure::Byte(value)))
}

pub fn bytes_filled(len: i64, value: i64) -> Fallible<Bytes> {
    let count = affordable::<u8>(u32::try_from(len).or(Err(Failure::Size(len)))?.into())?;
    let mut bytes = Bytes::default();
    bytes.0.extend(count, std::iter::repeat(byte(value)?));
    Ok(bytes)
}

pub fn bytes_new() -> Bytes {
    Bytes::default()
}

pub fn bytes_of_string(text: &Str) -> Bytes {
    text.as_bytes().into()
}

/// The optimiser reads the bytes of a string where they lie with this and the next two.
#[inline]
pub fn text_bytes(text: Str) -> Str {
    text
}

#[inline]
pub fn text_bytes_len(text: &Str) -> i64 {
    text.len() as i64
}

#[inline]
pub fn text_bytes_index(text: &Str, index: i64) -> Fallible<i64> {
    Ok(text.as_bytes()[place(index, text.len())?].into())
}

pub fn bytes_to_string(bytes: &Bytes) -> Option<Str> {
    str::from_utf8(bytes).ok().map(Str::from)
}

pub fn bytes_to_string_lossy(bytes: &Bytes) -> Str {
    Str::from(&*String::from_utf8_lossy(bytes))
}

#[inline]
pub fn bytes_len(bytes: &Bytes) -> i64 {
    bytes.len() as i64
}

#[inline]
pub fn bytes_index(bytes: &Bytes, index: i64) -> Fallible<i64> {
    Ok(bytes[place(index, bytes.len())?].into())
}

#[inline]
pub fn bytes_store(mut bytes: Bytes, index: i64, value: i64) -> Fallible<Bytes> {
    let (at, byte) = (place(index, bytes.len())?, byte(value)?);
    bytes.0.items_mut()[at] = byte;
    Ok(bytes)
}

#[inline]
pub fn bytes_lend(bytes: Bytes, index: i64) -> Fallible<(Bytes, i64)> {
    bytes_index(&bytes, index).map(|value| (bytes, value))
}

#[inline]
pub fn bytes_push(mut bytes: Bytes, value: i64) -> Fallible<Bytes> {
    bytes.0.push(byte(value)?);
    Ok(bytes)
}

pub fn bytes_extend(mut bytes: Bytes, more: &Bytes) -> Bytes {
    bytes.0.extend(more.len(), more.iter().copied());
    bytes
}

#[inline]
pub fn bytes_slice(bytes: &Bytes, from: i64, below: i64) -> Fallible<Bytes> {
    Ok(Bytes(bytes.0.part(places(from, below, bytes.len())?)))
}
