//! The functions of [`crate::builtin`] for this flavour's values.
//!
//! Those that act on the world pass the call on, so that a process has one buffer for each stream.

#[path = "../builtin/array.rs"]
mod array;
#[path = "../builtin/bytes.rs"]
mod bytes;
#[path = "../builtin/chars.rs"]
mod chars;
#[path = "../builtin/deque.rs"]
mod deque;
#[path = "../builtin/heap.rs"]
mod heap;
#[path = "../builtin/map.rs"]
mod map;
#[path = "../builtin/number.rs"]
mod number;
#[path = "../builtin/positions.rs"]
mod positions;
#[path = "../builtin/text.rs"]
mod text;
#[path = "../builtin/view.rs"]
mod view;

use super::collections::Bytes;
use super::{List, Str, flavour};
use crate::builtin::{self as local, failure};

pub use crate::builtin::{Failure, Fallible, real_exit, real_write_stderr, real_write_stdout};
pub use array::*;
pub use bytes::*;
pub use chars::*;
pub use deque::*;
pub use heap::*;
pub use map::*;
pub use number::*;
pub use positions::*;
pub use text::*;
pub use view::*;

pub fn print_result(shown: Str) {
    real_print(&shown.append("\n"));
}

pub fn real_print(text: &Str) {
    real_write_stdout(text.as_bytes());
}

pub fn real_eprint(text: &Str) {
    real_write_stderr(text.as_bytes());
}

pub fn real_read_line() -> Option<Str> {
    local::real_read_line().map(Str::from)
}

pub fn real_read_stdin(at_most: i64) -> Bytes {
    local::real_read_stdin(at_most).into()
}

pub fn real_args() -> List<Str> {
    local::real_args().into()
}

pub fn real_env_var(name: &Str) -> Option<Str> {
    local::real_env_var(&name.into()).map(Str::from)
}

pub fn real_read_file(path: &Str) -> Result<Str, Str> {
    Ok(local::real_read_file(&path.into())?.into())
}

pub fn real_read_bytes(path: &Str) -> Result<Bytes, Str> {
    Ok(local::real_read_bytes(&path.into())?.into())
}

pub fn real_write_file(path: &Str, text: &Str) -> Result<(), Str> {
    real_write_bytes(path, text.as_bytes())
}

pub fn real_write_bytes(path: &Str, bytes: &[u8]) -> Result<(), Str> {
    Ok(local::real_write_bytes(&path.into(), bytes)?)
}

pub fn real_append_file(path: &Str, text: &Str) -> Result<(), Str> {
    real_append_bytes(path, text.as_bytes())
}

pub fn real_append_bytes(path: &Str, bytes: &[u8]) -> Result<(), Str> {
    Ok(local::real_append_bytes(&path.into(), bytes)?)
}

pub fn real_remove_file(path: &Str) -> Result<(), Str> {
    Ok(local::real_remove_file(&path.into())?)
}

pub fn real_file_exists(path: &Str) -> bool {
    local::real_file_exists(&path.into())
}

pub fn real_list_directory(path: &Str) -> Result<List<Str>, Str> {
    Ok(local::real_list_directory(&path.into())?.into())
}

pub fn real_open_for_reading(path: &Str) -> Result<i64, Str> {
    Ok(local::real_open_for_reading(&path.into())?)
}

pub fn real_open_for_writing(path: &Str) -> Result<i64, Str> {
    Ok(local::real_open_for_writing(&path.into())?)
}

pub fn real_open_for_appending(path: &Str) -> Result<i64, Str> {
    Ok(local::real_open_for_appending(&path.into())?)
}

pub fn real_read_line_from(number: i64) -> Result<Option<Str>, Str> {
    Ok(local::real_read_line_from(number)?.map(Str::from))
}

pub fn real_write_to(number: i64, text: &Str) -> Result<(), Str> {
    Ok(local::real_write_to(number, &text.into())?)
}

pub fn real_close_file(number: i64) -> Result<(), Str> {
    Ok(local::real_close_file(number)?)
}
