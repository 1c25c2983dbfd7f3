//! Holds the warning of a missing handler against what the interpreter finds.

mod program;

use std::fmt::{self, Display};
use std::ops::Range;

use elab2rs::source::on_large_stack;

use crate::Form;
use crate::judge::{self, Verdict};

#[derive(Default)]
pub struct Alarms {
    /// The programs that were made to risk a missing handler.
    pub risky: Outcomes,
    /// The programs of [`generate`](crate::generate) that have an `elab`.
    pub ordinary: Outcomes,
    /// Each program that lacks a handler without a warning, or cannot be run, under a comment.
    pub failures: Vec<String>,
}

#[derive(Default)]
pub struct Outcomes {
    pub lack_a_handler: usize,
    pub lack_none: usize,
    /// Those that have a warning and yet lack no handler.
    pub false_alarms: usize,
}

impl Alarms {
    pub fn of(seeds: Range<u64>) -> Alarms {
        on_large_stack(|| {
            let mut alarms = Alarms::default();
            for seed in seeds {
                let ordinary = crate::generate(seed, Form::of(seed)).text;
                let ordinary =
                    ordinary.contains("elab").then_some((&mut alarms.ordinary, ordinary));
                let risky = (&mut alarms.risky, program::generate(seed));
                for (outcomes, text) in ordinary.into_iter().chain([risky]) {
                    if let Err(fault) = outcomes.add(&text) {
                        alarms.failures.push(format!("# seed {seed}: {fault}\n{text}"));
                    }
                }
            }
            alarms
        })
    }
}

impl Outcomes {
    fn add(&mut self, text: &str) -> Result<(), String> {
        let run = match judge::interpret(text) {
            Verdict::Runs(run) => run,
            Verdict::OverBudget => return Ok(()),
            other => return Err(format!("{other:?}")),
        };
        let is_warned = judge::effect_warnings(text).iter().any(|it| it.contains("may have no"));
        if run.error.contains("no handler for") || run.error.contains("no elaboration for") {
            self.lack_a_handler += 1;
            return is_warned.then_some(()).ok_or(format!("no warning of: {}", run.message()));
        }
        self.lack_none += 1;
        self.false_alarms += usize::from(is_warned);
        Ok(())
    }
}

impl Display for Alarms {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.failures.iter().try_for_each(|failure| writeln!(out, "{failure}"))?;
        for (kind, outcomes) in [("risky", &self.risky), ("ordinary", &self.ordinary)] {
            writeln!(out, "{:9}  {kind} programs that lack a handler", outcomes.lack_a_handler)?;
            writeln!(out, "{:9}  {kind} programs that lack none", outcomes.lack_none)?;
            writeln!(out, "{:9}  of those with a false alarm", outcomes.false_alarms)?;
        }
        writeln!(out, "{:9}  FAILED", self.failures.len())
    }
}
