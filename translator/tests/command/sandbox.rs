//! A folder in which to run the command, and a limit on the time that the test may take.

use std::fs;
use std::io::{Seek, Write};
use std::path::PathBuf;
use std::process::{Command, Output};

use tempfile::TempDir;

use crate::time_limit::TimeLimit;

pub const ANSWER: &str = "let main = 6 * 7;\n";
pub const BROKEN: &str = "let main = 6 * ;\n";

pub struct Sandbox {
    folder: TempDir,
    _limit: TimeLimit,
}

impl Sandbox {
    /// With `program` in `main.elab`.
    pub fn with(program: impl AsRef<[u8]>) -> Self {
        let sandbox = Self { folder: tempfile::tempdir().unwrap(), _limit: TimeLimit::start() };
        sandbox.write("main.elab", program);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The arguments are separated by spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = crate::support::elab2rs();
        command.current_dir(self.folder.path()).args(arguments.split_whitespace());
        command
    }

    pub fn rustc(&self, arguments: &str) -> Command {
        let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
        rustc.current_dir(self.folder.path()).arg("--edition=2024").args(arguments.split(' '));
        rustc
    }

    /// Makes `libelab.rlib`, without the pool.
    pub fn compile_runtime(&self) {
        self.rustc("--crate-name=elab --crate-type=rlib --cfg=standalone --cfg=unpooled")
            .arg("--cfg=without_send")
            .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/../runtime/src/lib.rs"))
            .exits(0);
    }
}

pub struct Printed {
    pub stdout: String,
    pub stderr: String,
}

pub trait CommandExt {
    fn input(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self;

    /// Runs the command, which must exit with `status`.
    fn exits(&mut self, status: i32) -> Printed;

    /// Runs the command, which must succeed without a word on standard error.
    #[track_caller]
    fn prints(&mut self, expected: &str) {
        let Printed { stdout, stderr } = self.exits(0);
        assert_eq!((&*stdout, &*stderr), (expected, ""));
    }

    /// Runs the command, which must exit with `status` and say each of `words` on standard error.
    #[track_caller]
    fn complains(&mut self, status: i32, words: &[&str]) {
        let stderr = self.exits(status).stderr;
        assert!(words.iter().all(|word| stderr.contains(word)), "not {words:?}:\n{stderr}");
    }
}

impl CommandExt for Command {
    fn input(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(bytes.as_ref()).unwrap();
        file.rewind().unwrap();
        self.stdin(file)
    }

    #[track_caller]
    fn exits(&mut self, expected: i32) -> Printed {
        let Output { status, stdout, stderr } = self.output().unwrap();
        let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(status.code(), Some(expected), "{stderr}");
        Printed { stdout, stderr }
    }
}

/// The lines for 1 to `last`, with `@` for that number and `~` for the one before.
pub fn chain(line: &str, last: usize) -> String {
    let numbered = |n: usize| line.replace('@', &n.to_string()).replace('~', &(n - 1).to_string());
    (1..=last).map(|n| numbered(n) + "\n").collect()
}
