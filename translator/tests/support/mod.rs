//! What the tests of programs share.

mod command;
#[allow(dead_code, reason = "the tests in `programs` have a limit for each process")]
pub mod time_limit;

pub use command::elab2rs;

use std::fs;
use std::path::{Path, PathBuf};

/// The root of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the crate is in a workspace")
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
