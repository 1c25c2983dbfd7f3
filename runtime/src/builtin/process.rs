//! The program's arguments, environment variables and exit.

use std::env;
use std::ffi::OsString;

use super::{close_files, flush};
use crate::{List, Str};

/// Text from the operating system, with U+FFFD for whatever is not Unicode.
pub(super) fn from_os(text: OsString) -> Str {
    Str::from(&*text.to_string_lossy())
}

pub fn real_args() -> List<Str> {
    env::args_os().skip(1).map(from_os).collect()
}

pub fn real_env_var(name: &Str) -> Option<Str> {
    env::var_os(name.as_str()).map(from_os)
}

pub fn real_exit(status: i64) {
    flush();
    // Truncating instead would turn 256 into success.
    std::process::exit(close_files(u8::try_from(status).unwrap_or(u8::MAX)).into());
}
