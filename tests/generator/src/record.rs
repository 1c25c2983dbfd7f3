//! Remembers which Rust programs have run rightly, so that a later run need not compile them again.
//!
//! An entry is a hash of all that decides the outcome: rustc and its flags, the runtime, the Rust
//! text and what it had to do. So a change to the compiler costs only the programs that it changes.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use sha2::{Digest, Sha256};

use crate::judge::Run;

pub struct Record {
    toolchain: String,
    earlier: HashSet<String>,
    file: File,
}

impl Record {
    /// `toolchain` is all that the outcome depends on besides the program.
    pub fn open(path: &Path, toolchain: &str) -> io::Result<Self> {
        fs::create_dir_all(path.parent().unwrap_or(path))?;
        let mut file = File::options().read(true).append(true).create(true).open(path)?;
        let mut entries = String::new();
        file.read_to_string(&mut entries)?;
        let earlier = entries.lines().map(str::to_owned).collect();
        Ok(Self { toolchain: hash(toolchain), earlier, file })
    }

    pub fn has(&self, rust: &str, run: &Run) -> bool {
        self.earlier.contains(&self.entry(rust, run))
    }

    pub fn add(&self, rust: &str, run: &Run) -> io::Result<()> {
        // One write, so that the lines of two threads do not mix.
        (&self.file).write_all((self.entry(rust, run) + "\n").as_bytes())
    }

    fn entry(&self, rust: &str, run: &Run) -> String {
        hash(&format!("{}\n{run:?}\n{rust}", self.toolchain))
    }
}

fn hash(text: &str) -> String {
    format!("{:x}", Sha256::digest(text))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_same_program_result_and_toolchain_are_known() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new/record");
        let run = Run { output: "1\n".to_owned(), error: String::new(), status: Some(0) };
        Record::open(&path, "rustc").unwrap().add("fn main() {}", &run).unwrap();

        let record = Record::open(&path, "rustc").unwrap();
        assert!(record.has("fn main() {}", &run));
        assert!(!record.has("fn main() { }", &run));
        assert!(!record.has("fn main() {}", &Run { status: Some(101), ..run.clone() }));
        assert!(!Record::open(&path, "newer").unwrap().has("fn main() {}", &run));
    }
}
