//! The command under test.

use std::path::Path;
use std::process::Command;

/// The command, with a cache that outlasts the tests, and with any warning of rustc's as an error.
pub fn elab2rs() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_elab2rs"));
    command.env("ELAB_CACHE_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"));
    command.env("ELAB_RUSTFLAGS", "-Dwarnings").env_remove("CLICOLOR_FORCE");
    command
}
