//! The files beside an executable in which some platforms keep its debug information.

use std::path::{Path, PathBuf};
use std::{fs, io};

/// Where debuggers look: for MSVC, for packed DWARF, and on macOS, where it is a folder.
pub fn beside(executable: &Path) -> [PathBuf; 3] {
    [
        executable.with_extension("pdb"),
        executable.with_added_extension("dwp"),
        executable.with_added_extension("dSYM"),
    ]
}

/// Copies those that the executable `from` has, under the names that belong to `to`.
pub fn copy(from: &Path, to: &Path) -> io::Result<()> {
    let pairs = beside(from).into_iter().zip(beside(to));
    pairs.filter(|(from, _)| from.exists()).try_for_each(|(from, to)| copy_all(&from, &to))
}

fn copy_all(from: &Path, to: &Path) -> io::Result<()> {
    if !from.is_dir() {
        return fs::copy(from, to).map(drop);
    }
    fs::create_dir_all(to)?;
    for child in fs::read_dir(from)? {
        let name = child?.file_name();
        copy_all(&from.join(&name), &to.join(name))?;
    }
    Ok(())
}
