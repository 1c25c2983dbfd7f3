//! The workflow in a process of its own, which is killed and started again.

use super::*;
use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::{env, fs};

const RESERVED: &str = "reserve(\"kettle\")\t900\nreserve(\"teapot\")\t900\n";

elab::elab! {
    use crate;

    /// A later version of `fulfil`, which asks before it reserves anything more.
    pub fn cautious() <Steps> String {
        let price = reserve("kettle");
        if approve("go on?") { charge(price) } else { "declined" }
    }

    pub fn hasty() <Steps> String { format!("{}", reserve("kettle")) }
}

/// A file that is removed when the test ends.
struct Scratch(PathBuf);

impl Scratch {
    fn new(name: &str, text: &str) -> Self {
        let path = env::temp_dir().join(format!("elab-{}-{name}.journal", std::process::id()));
        fs::write(&path, text).unwrap();
        Self(path)
    }

    /// Starts this test program again, to run only [`worker`].
    fn start(&self) -> Child {
        let mut command = Command::new(env::current_exe().unwrap());
        command.args(["tests::worker", "--exact", "--ignored", "--nocapture", "--format=terse"]);
        command.env("JOURNAL", &self.0).stdin(Stdio::piped()).stdout(Stdio::piped());
        command.spawn().unwrap()
    }

    /// What a run does that is given this answer.
    fn run(&self, answer: &str) -> Vec<String> {
        let mut child = self.start();
        // A run that asks nothing may have ended already.
        _ = child.stdin.take().unwrap().write_all(answer.as_bytes());
        let done = actions(&mut child).collect();
        assert!(child.wait().unwrap().success());
        done
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.0);
    }
}

/// The lines that the shop prints, without those of the test harness.
fn actions(child: &mut Child) -> impl Iterator<Item = String> + use<> {
    let starts = ["reserving", "releasing", "asking", "charging", "finished"];
    let lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    lines.filter(move |line| starts.iter().any(|start| line.starts_with(start)))
}

#[test]
#[ignore = "the other tests run it in a process of its own"]
fn worker() -> ExitCode {
    env::var_os("JOURNAL").map_or(ExitCode::SUCCESS, |journal| order(journal.as_ref()))
}

#[test]
fn no_recorded_step_is_repeated_after_a_kill() {
    let (question, end) =
        ("asking: spend 1800 cents? (y/n)", "finished: paid, with receipt R-1800");
    let journal = Scratch::new("killed", "");
    let mut child = journal.start();
    let before_the_kill = Vec::from_iter(actions(&mut child).take(3));
    child.kill().unwrap();
    assert!(!child.wait().unwrap().success());
    assert_eq!(before_the_kill, ["reserving a kettle", "reserving a teapot", question]);

    assert_eq!(journal.run("y\n"), [question, "charging 1800 cents", end]);
    assert_eq!(journal.run(""), [end]);
}

#[test]
fn a_torn_last_line_is_a_step_to_take_again() {
    let journal = Scratch::new("torn", RESERVED.trim_end_matches("0\n"));
    assert_eq!(journal.run("n\n")[..2], ["reserving a teapot", "asking: spend 1800 cents? (y/n)"]);
    assert!(fs::read_to_string(&journal.0).unwrap().starts_with(RESERVED));
    assert_eq!(journal.run(""), ["finished: declined"]);
}

#[test]
fn a_journal_that_no_longer_fits_the_code_is_refused_and_kept() {
    let journal = Scratch::new("misfit", RESERVED);
    let reason = |workflow| resume(workflow, &journal.0).unwrap_err().to_string();
    let start = "line 2 has `reserve(\"teapot\") = 900`, but there the code";
    assert_eq!(reason(cautious()), format!("{start} asks for `approve(\"go on?\")`"));
    assert_eq!(reason(hasty()), format!("{start} has finished"));
    assert_eq!(fs::read_to_string(&journal.0).unwrap(), RESERVED);
}

#[test]
fn any_text_survives_as_an_answer() {
    let (journal, text) = (Scratch::new("text", ""), "a\tb\r\n%0A");
    for taken in [text, "not asked for again"] {
        let mut journal = Journal::open(&journal.0).unwrap();
        assert_eq!(journal.step(text.to_owned(), || Ok(taken.to_owned())).unwrap(), text);
    }
}
