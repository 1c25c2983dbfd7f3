//! What the tests of the command share.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The root of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the crate is in a workspace")
}

/// The command, with a cache that outlasts the tests, and with any warning of rustc's as an error.
pub fn elab2rs() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_elab2rs"));
    command.env("ELAB_CACHE_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"));
    command.env("ELAB_RUSTFLAGS", "-Dwarnings").env_remove("CLICOLOR_FORCE");
    command
}

/// Every `.elab` file in a folder and below it, in order.
pub fn elab_files(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for path in fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            files.extend(elab_files(&path));
        } else if path.extension().is_some_and(|extension| extension == "elab") {
            files.push(path);
        }
    }
    files.sort();
    files
}
