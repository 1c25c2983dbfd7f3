//! Adds `defer`s to a generated program, and checks from the output alone that they ran as promised.
//!
//! ```text
//! io::println("reached 3"); defer io::println("ran 3");
//! ```

use std::collections::BTreeMap;

use crate::judge::{self, Fault, Run};
use crate::program::Program;
use crate::random::Random;
use crate::sites::{Edit, Sites, apply};

const TRIES: usize = 10;
const REACHED: &str = "defer reached ";
const RAN: &str = "defer ran ";

/// With one of these, a continuation may end twice or never.
const NOT_ONE_SHOT: [&str; 7] = [
    "clause that resumes twice",
    "clause that stores resume",
    "resume as a value",
    "resumption stored in a collection",
    "pile of handlers",
    "program dense with state",
    "handler with a parameter",
];
const NOT_ONE_SHOT_IN_TEXT: [&str; 5] = ["choice::", "state::", "hStream", " -> x", ">, "];

pub struct WithCleanup {
    pub text: String,
    /// Whether its cleanups do nothing but print their marks.
    only_marks: bool,
    is_one_shot: bool,
}

/// Every other seed also has cleanups that repeat the statement after them, and so perform operations.
pub fn add_cleanup(program: &Program, seed: u64) -> WithCleanup {
    let (mut random, only_marks) = (Random::new(!seed), seed.is_multiple_of(2));
    let (text, statements) = (&program.text, Sites::of(&program.text).statements);
    let mut edits: Vec<Edit> = Vec::new();
    for number in 0..TRIES.min(statements.len()) {
        let statement = random.one(&statements);
        let next = &text[statement.clone()];
        let repeats = !only_marks && random.percent(50) && !next.contains("resume");
        let repeated = if repeats { next } else { "" };
        let cleanup = format!("io::println(\"{RAN}{number}\"); {repeated}");
        let added = format!("io::println(\"{REACHED}{number}\"); defer {{ {cleanup} }}; ");
        edits.push(Edit { range: statement.start..statement.start, text: added });
        // Not every place may print.
        if !judge::is_accepted(&apply(text, &edits)) {
            edits.pop();
        }
    }
    let is_one_shot = NOT_ONE_SHOT.iter().all(|it| program.constructs.get(it) == 0)
        && !NOT_ONE_SHOT_IN_TEXT.iter().any(|it| text.contains(it));
    // A handler of `Console` would see the marks, and could hide them.
    let prints = !text.contains("io::read_line() {");
    WithCleanup {
        text: apply(text, &edits),
        only_marks: only_marks && prints,
        is_one_shot: is_one_shot && prints,
    }
}

impl WithCleanup {
    /// `plain` is the run of the program without them. Gives the names of the checks that applied.
    pub fn judge(&self, plain: &Run, run: &Run) -> Result<Vec<&'static str>, Fault> {
        let (mut pending, mut rest) = (BTreeMap::<&str, isize>::new(), String::new());
        for line in run.output.split_inclusive('\n') {
            match [(REACHED, 1), (RAN, -1)]
                .iter()
                .find_map(|&(mark, step)| Some((line.split_once(mark)?, step)))
            {
                Some(((before, number), step)) => {
                    *pending.entry(number).or_default() += step;
                    rest += before;
                }
                None => rest += line,
            }
        }
        let mut checks = Vec::new();
        if !pending.is_empty() {
            checks.push("programs that reach a defer");
        }
        if self.only_marks {
            if !plain.is_like(&Run { output: rest, ..run.clone() }) {
                return Err(Fault::new(
                    "cleanup changes the result",
                    &format!("{plain:?}\n{run:?}"),
                ));
            }
            checks.push("programs whose result cleanup leaves alone");
        }
        if self.is_one_shot && run.error.is_empty() && !pending.is_empty() {
            if pending.values().any(|&count| count != 0) {
                return Err(Fault::new("a defer does not run once", &format!("{pending:?}")));
            }
            checks.push("programs in which each defer runs once, by count");
        }
        Ok(checks)
    }
}
