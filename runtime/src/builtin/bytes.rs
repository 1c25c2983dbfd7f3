//! Builtins on bytes.

use super::failure::{Failure, Fallible, affordable, place, places};
use crate::Str;
use crate::collections::Bytes;

#[inline]
fn byte(value: i64) -> Fallible<u8> {
    u8::try_from(value).or(Err(Failure::Byte(value)))
}

pub fn bytes_filled(len: i64, value: i64) -> Fallible<Bytes> {
    Ok(vec![byte(value)?; affordable::<u8>(len)?].into())
}

pub fn bytes_new() -> Bytes {
    Bytes::default()
}

pub fn bytes_of_string(text: &Str) -> Bytes {
    text.as_bytes().into()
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
pub fn bytes_store(bytes: Bytes, index: i64, value: i64) -> Fallible<Bytes> {
    let (at, byte) = (place(index, bytes.len())?, byte(value)?);
    Ok(bytes.update_items(|items| items[at] = byte))
}

#[inline]
pub fn bytes_lend(bytes: Bytes, index: i64) -> Fallible<(Bytes, i64)> {
    bytes_index(&bytes, index).map(|value| (bytes, value))
}

#[inline]
pub fn bytes_push(bytes: Bytes, value: i64) -> Fallible<Bytes> {
    let byte = byte(value)?;
    Ok(bytes.grow(|buffer| buffer.push(byte)))
}

pub fn bytes_extend(bytes: Bytes, more: &Bytes) -> Bytes {
    bytes.grow(|buffer| buffer.extend_from_slice(more))
}

#[inline]
pub fn bytes_slice(bytes: &Bytes, from: i64, below: i64) -> Fallible<Bytes> {
    Ok(bytes.part(places(from, below, bytes.len())?))
}
