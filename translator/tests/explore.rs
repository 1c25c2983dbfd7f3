//! `trace` and `repl`, on the files in `tests/explore`. `SNAPSHOTS=overwrite` writes what is expected.
#![cfg(feature = "cli")]

mod support;

use std::fs::{self, File};
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::process::Stdio;

use snapbox::{Assert, Data};
use support::{elab_files, elab2rs, root};

fn files(extension: &str) -> Vec<PathBuf> {
    let all =
        fs::read_dir(root().join("tests/explore")).unwrap().map(|entry| entry.unwrap().path());
    let files: Vec<_> = all.filter(|file| file.extension().unwrap() == extension).collect();
    assert!(!files.is_empty());
    files
}

/// Standard output and error as a terminal would show them, and any status but 0.
fn transcript(arguments: &[&str], input: Stdio) -> String {
    let mut screen = tempfile::tempfile().unwrap();
    let status = elab2rs()
        .current_dir(root().join("tests/explore"))
        .env("ELAB_STACK_MB", "4")
        .args(arguments)
        .stdin(input)
        .stdout(screen.try_clone().unwrap())
        .stderr(screen.try_clone().unwrap())
        .status()
        .unwrap();
    let mut text = String::new();
    screen.rewind().and_then(|()| screen.read_to_string(&mut text)).unwrap();
    if status.success() { text } else { format!("{text}[{status}]\n") }
}

fn compare(actual: String, snapshot: &Path) {
    let assert = Assert::new().action_env(snapbox::assert::DEFAULT_ACTION_ENV);
    assert.eq(actual, Data::read_from(snapshot, None).raw());
}

fn trace_all(options: &[&str], extension: &str) {
    for file in elab_files(&root().join("tests/explore")) {
        let name = file.file_name().unwrap().to_str().unwrap();
        let limit = if name == "endless.elab" { "7" } else { "100" };
        let arguments = [&["trace", name, "--limit", limit], options].concat();
        compare(transcript(&arguments, Stdio::null()), &file.with_extension(extension));
    }
}

#[test]
fn trees() {
    trace_all(&[], "tree");
}

#[test]
fn steps() {
    trace_all(&["--steps"], "steps");
}

#[test]
fn sessions() {
    for file in files("repl") {
        let input = File::open(&file).unwrap().into();
        compare(transcript(&["repl"], input), &file.with_extension("out"));
    }
}

fn read(path: &str) -> String {
    fs::read_to_string(root().join(path)).unwrap()
}

#[test]
fn the_steps_use_exactly_the_rules_of_the_reference() {
    let reference = read("docs/reference.md");
    let (_, section) = reference.split_once("\n## Reduction rules").unwrap();
    let (section, _) = section.split_once("\n## ").unwrap();
    let rows = section.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next());
    let mut documented: Vec<_> = rows.collect();
    let steps: String =
        files("steps").iter().map(|file| fs::read_to_string(file).unwrap()).collect();
    let mut used: Vec<_> =
        steps.lines().filter_map(|it| it.strip_prefix("→ ")?.split(' ').next()).collect();
    documented.sort_unstable();
    used.sort_unstable();
    used.dedup();
    assert_eq!(used, documented);
}

#[test]
fn the_manual_shows_real_output() {
    let manual = read("docs/exploring.md");
    for name in ["coins.elab", "coins.tree", "ask.elab", "ask.steps"] {
        assert!(manual.contains(&read(&format!("tests/explore/{name}"))), "{name}");
    }
    let session = read("tests/explore/basics.repl") + &read("tests/explore/basics.out");
    assert!(session.lines().all(|line| manual.contains(line)));
}
