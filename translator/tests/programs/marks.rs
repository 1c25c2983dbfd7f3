//! Programs that state in comment lines what they must do.
//!
//! | mark | meaning |
//! |---|---|
//! | `#> LINE` | a line of standard output |
//! | `#! LINE` | a line that standard error must have |
//! | `#< LINE` | a line of standard input |
//! | `#args A B` | its arguments |
//! | `#status N` | its exit status, if that is not 0 |
//! | `#fails TEXT` | it stops with status 101, gives a position and says the text |
//! | `#rejected WORD...` | `check` exits with 1, gives a position and says each word, in any case |
//! | `#memory MB` | compiled, its peak resident memory stays under this; it is not interpreted |
//!
//! A file with none of `#>`, `#!`, `#status`, `#fails` and `#rejected` is a module of another.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use libtest_mimic::{Failed, Trial};

use crate::process::{Finished, finish};
use crate::support::elab2rs;

#[derive(Clone)]
struct Program {
    file: PathBuf,
    text: String,
}

/// The programs that also run with `--send`, unless `ELAB_TEST_SEND` asks that of all.
const SEND_SAMPLE: [&str; 4] = [
    "programs/cleanup/each_copy_cleans_up",
    "programs/literature/frank_pipe",
    "programs/space/dropping_long_chains",
    "programs/space/updates_outlive_references",
];

/// One test for each way to run the program.
pub fn trials(name: &str, file: &Path) -> Vec<Trial> {
    let program = Program { file: file.to_owned(), text: fs::read_to_string(file).unwrap() };
    let trial = |way: &str, test: fn(&Program) -> Result<(), Failed>| {
        let program = program.clone();
        Trial::test(format!("{name}::{way}"), move || test(&program))
    };
    if program.mark("rejected").is_some() {
        return vec![trial("check", Program::is_rejected)];
    }
    if [">", "!", "status", "fails"].iter().all(|mark| program.mark(mark).is_none()) {
        return Vec::new();
    }
    let mut trials = vec![
        trial("run", |program| program.compiled(&[])),
        trial("no_opt", |program| program.compiled(&["--no-opt"])),
    ];
    let sends_all = std::env::var_os("ELAB_TEST_SEND").is_some();
    if sends_all {
        trials.push(trial("send_optimised", |program| program.compiled(&["--send"])));
    }
    if sends_all || SEND_SAMPLE.contains(&name) {
        trials.push(trial("send_no_opt", |program| program.compiled(&["--send", "--no-opt"])));
    }
    if program.mark("memory").is_none() {
        trials.push(trial("eval", |program| program.behaves(program.command("eval").arg("--"))));
    }
    trials
}

impl Program {
    fn marks(&self, mark: &'static str) -> impl Iterator<Item = &str> {
        self.text.lines().filter_map(move |line| {
            let rest = line.trim_start().strip_prefix('#')?.strip_prefix(mark)?;
            if rest.is_empty() { Some(rest) } else { rest.strip_prefix(' ') }
        })
    }

    fn mark(&self, mark: &'static str) -> Option<&str> {
        self.marks(mark).next()
    }

    fn lines(&self, mark: &'static str) -> String {
        self.marks(mark).flat_map(|line| [line, "\n"]).collect()
    }

    /// Run in the program's folder, so that nothing depends on where the repository is.
    fn command(&self, subcommand: &str) -> Command {
        let mut command = elab2rs();
        command.current_dir(self.file.parent().unwrap());
        command.arg(subcommand).arg(self.file.file_name().unwrap());
        command
    }

    fn is_rejected(&self) -> Result<(), Failed> {
        let words = self.marks("rejected").flat_map(str::split_whitespace);
        complains(&finish(&mut self.command("check"), "")?, 1, words)
    }

    fn compiled(&self, flags: &[&str]) -> Result<(), Failed> {
        if self.mark("memory").is_none() {
            return self.behaves(self.command("run").args(flags).arg("--"));
        }
        let folder = tempfile::tempdir()?;
        let executable = folder.path().join("program");
        finish(self.command("build").args(flags).arg("-o").arg(&executable), "")?.exited_with(0)?;
        self.behaves(&mut Command::new(executable))
    }

    fn behaves(&self, command: &mut Command) -> Result<(), Failed> {
        command.args(self.marks("args").flat_map(str::split_whitespace));
        let finished = finish(command, &self.lines("<"))?;
        match self.mark("fails") {
            Some(text) => complains(&finished, 101, [text])?,
            None => finished.exited_with(self.mark("status").map_or(Ok(0), str::parse)?)?,
        }
        let Finished { stdout, stderr, peak_megabytes, .. } = finished;
        let expected = self.lines(">");
        if stdout != expected {
            return Err(format!("it printed\n{stdout}\ninstead of\n{expected}").into());
        }
        if let Some(line) = self.marks("!").find(|&line| stderr.lines().all(|it| it != line)) {
            return Err(format!("standard error lacks the line {line:?}:\n{stderr}").into());
        }
        match self.mark("memory").map(str::parse::<u64>).transpose()? {
            Some(limit) if peak_megabytes > limit => {
                Err(format!("it used {peak_megabytes} MB, over {limit}").into())
            }
            _ => Ok(()),
        }
    }
}

fn complains<'a>(
    finished: &Finished,
    status: i32,
    words: impl IntoIterator<Item = &'a str>,
) -> Result<(), Failed> {
    finished.exited_with(status)?;
    let stderr = &finished.stderr;
    if !stderr.split_whitespace().any(is_position) {
        return Err(format!("the message gives no file:line:column:\n{stderr}").into());
    }
    // The words must be the message's own, not those of the program or its name.
    let is_excerpt = |line: &&str| line.split_once(" |").is_some_and(|it| is_number(it.0.trim()));
    let lines = stderr.lines().filter(|line| !is_excerpt(line));
    let prose: Vec<_> = lines.flat_map(|it| it.split(' ')).filter(|it| !is_position(it)).collect();
    let prose = prose.join(" ").to_lowercase();
    match words.into_iter().find(|word| !prose.contains(&word.to_lowercase())) {
        Some(word) => Err(format!("the message does not say {word:?}:\n{stderr}").into()),
        None => Ok(()),
    }
}

fn is_position(word: &str) -> bool {
    let place = word.split_once(".elab:").and_then(|(_, place)| place.split_once(':'));
    place.is_some_and(|(line, column)| is_number(line) && column.starts_with(char::is_numeric))
}

fn is_number(text: &str) -> bool {
    text.parse::<u32>().is_ok()
}
