//! Recursion without end stops at the stack limit, wherever its frames are kept.

use std::process::Command;

use crate::sandbox::{ANSWER, CommandExt, Sandbox};

const PROGRAM: &str = include_str!("runaway.elab");

fn every_case_stops(command: impl Fn() -> Command) {
    let arms = PROGRAM.lines().filter_map(|line| line.trim().strip_prefix('"')?.split_once('"'));
    let cases: Vec<_> = arms.map(|(name, _)| name).collect();
    assert!(cases.contains(&"sum"));
    for case in cases {
        let printed = command().arg(case).env("ELAB_STACK_MB", "2").exits(101);
        assert_eq!(printed.stdout, "started\n", "{case}");
        assert!(printed.stderr.starts_with("error: stack limit of 2 MB exceeded"), "{case}");
    }
}

fn compiled(flags: &str) {
    let sandbox = Sandbox::with(PROGRAM);
    sandbox.command(&format!("build {flags} main.elab -o program")).prints("");
    every_case_stops(|| {
        // LLVM may turn an unguarded recursion into an endless loop, which must fail and not hang.
        let mut limited = Command::new("sh");
        limited.args(["-c", r#"ulimit -t 60; exec "$0" "$@""#]).arg(sandbox.path("program"));
        limited
    });
}

#[test]
fn optimised() {
    compiled("");
}

#[test]
fn on_the_general_path() {
    compiled("--no-opt");
}

#[test]
fn with_values_that_can_cross_threads() {
    compiled("--send");
}

#[test]
fn interpreted() {
    let sandbox = Sandbox::with(PROGRAM);
    every_case_stops(|| sandbox.command("eval main.elab --"));
}

#[test]
fn a_limit_that_is_not_a_positive_number_is_ignored() {
    let sandbox = Sandbox::with(ANSWER);
    for (way, limit) in ["run", "eval"].into_iter().flat_map(|way| [(way, "0"), (way, "much")]) {
        sandbox.command(way).arg("main.elab").env("ELAB_STACK_MB", limit).prints("42\n");
    }
}
