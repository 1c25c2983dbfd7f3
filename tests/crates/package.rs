//! Packages made from `tests/consumer`. They share a target directory, and so one compiler.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

pub const REPOSITORY: &str = env!("CARGO_MANIFEST_DIR");

pub struct Package(pub PathBuf);

impl Package {
    /// One with no sources yet.
    pub fn new(name: &str, edition: &str, more_manifest: &str) -> Self {
        let package = Self(Path::new(env!("CARGO_TARGET_TMPDIR")).join(name));
        let _ = fs::remove_dir_all(&package.0);
        let manifest = include_str!("../consumer/Cargo.toml")
            .replace("\"consumer\"", &format!("{name:?}"))
            .replace("2024", edition)
            .replace("\"../..\"", &format!("{REPOSITORY:?}"));
        package.write("Cargo.toml", &(manifest + more_manifest));
        package.write("Cargo.lock", include_str!("../../Cargo.lock"));
        package.write("build.rs", "fn main() {}");
        package
    }

    pub fn write(&self, path: impl AsRef<Path>, text: &str) {
        let path = self.0.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    pub fn target() -> PathBuf {
        Path::new(env!("CARGO_TARGET_TMPDIR")).join("target")
    }

    pub fn cargo(&self, arguments: &[&str]) -> Output {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.current_dir(&self.0).env("CARGO_TARGET_DIR", Self::target());
        cargo.env("CARGO_TERM_COLOR", "never").env("CARGO_INCREMENTAL", "0");
        cargo.args(["--offline", "--quiet"]).args(arguments).output().unwrap()
    }

    /// The standard output of a command that must succeed.
    pub fn succeed(&self, arguments: &[&str]) -> String {
        let Output { status, stdout, stderr } = self.cargo(arguments);
        let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(status.success(), "cargo {arguments:?} failed:\n{stdout}{stderr}");
        stdout
    }

    /// The standard error of a command that must fail.
    pub fn fail(&self, arguments: &[&str]) -> String {
        let output = self.cargo(arguments);
        assert!(!output.status.success(), "cargo {arguments:?} succeeded");
        String::from_utf8(output.stderr).unwrap()
    }
}

/// The files under `folder`, each with its path from there.
pub fn files(folder: &Path) -> Vec<(PathBuf, String)> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = PathBuf::from(entry.file_name());
        if entry.path().is_dir() {
            found.extend(
                files(&entry.path()).into_iter().map(|(path, text)| (name.join(path), text)),
            );
        } else if let Ok(text) = fs::read_to_string(entry.path()) {
            found.push((name, text));
        }
    }
    found.sort();
    found
}
