//! A run over a range of seeds: what is tried for each, and what comes of it.

use std::fmt::{self, Display};
use std::io;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Mutex;
use std::thread;
use std::time::Instant;

use elab2rs::source::on_large_stack;

use crate::cleanup::add_cleanup;
use crate::judge::{self, Fault, Path, Run, Verdict};
use crate::mutate::mutate;
use crate::native::{Native, Profile};
use crate::random::Random;
use crate::shrink::shrink;
use crate::{Form, Tally, generate, generate_everyday};

/// How many seeds share a call of rustc.
const BATCH: u64 = 10;

pub struct Campaign {
    pub seeds: Range<u64>,
    /// Whether the programs are those with mutable variables, loops and collections.
    pub is_everyday: bool,
    /// Whether to add `defer`s to them.
    pub has_cleanup: bool,
    /// How many mutants to make of each program.
    pub mutants: usize,
    /// How many of those that `check` accepts to compile, for each program.
    pub compiled_mutants: usize,
    pub paths: Vec<Path>,
    /// How to compile the generated Rust. Without one, it is only generated.
    pub profile: Option<Profile>,
    /// Where to keep a record of the Rust programs that have run rightly, and to skip those in it.
    pub record: Option<PathBuf>,
    /// Whether to interpret each program in its other forms too.
    pub compares_forms: bool,
    pub jobs: usize,
    /// When to start no more batches.
    pub deadline: Option<Instant>,
}

#[derive(Default)]
pub struct Report {
    pub tally: Tally,
    /// The smallest of each kind.
    pub failures: Vec<Failure>,
}

pub struct Failure {
    pub seed: u64,
    fault: Fault,
    text: String,
    count: usize,
}

/// A program that the interpreter has run.
struct Candidate {
    seed: u64,
    text: String,
    run: Run,
    is_mutant: bool,
}

impl Campaign {
    /// Calls `progress` with the report so far, after each batch.
    pub fn run(&self, progress: impl Fn(&Report) + Sync) -> io::Result<Report> {
        let native = match (self.profile.map(Native::new).transpose()?, &self.record) {
            (Some(native), Some(record)) => Some(native.recording_in(record)?),
            (native, _) => native,
        };
        let starts = Mutex::new(self.seeds.clone().step_by(BATCH as usize));
        let total = Mutex::new(Report::default());
        let has_time = || self.deadline.is_none_or(|deadline| Instant::now() < deadline);
        let next = || starts.lock().expect("no worker panics").next().filter(|_| has_time());
        let work = || -> io::Result<()> {
            while let Some(start) = next() {
                let report =
                    self.batch(start..self.seeds.end.min(start + BATCH), native.as_ref())?;
                let mut total = total.lock().expect("no worker panics");
                total.merge(report);
                progress(&total);
            }
            Ok(())
        };
        thread::scope(|scope| {
            let workers: Vec<_> =
                (0..self.jobs).map(|_| scope.spawn(|| on_large_stack(work))).collect();
            workers.into_iter().try_for_each(|worker| worker.join().expect("no worker panics"))
        })?;
        Ok(total.into_inner().expect("no worker panics"))
    }

    fn batch(&self, seeds: Range<u64>, native: Option<&Native>) -> io::Result<Report> {
        let (mut report, mut candidates) = (Report::default(), Vec::new());
        for seed in seeds {
            if let Some(program) = report.program(seed, self) {
                if self.compares_forms {
                    if !self.is_everyday && !self.has_cleanup {
                        report.forms(&program);
                    }
                    report.rewritings(&program);
                }
                let mutants = report.mutants(&program, self.mutants);
                candidates.push(program);
                candidates.extend(mutants.into_iter().take(self.compiled_mutants));
            }
        }
        let programs: Vec<_> = candidates.iter().map(|it| (it.text.as_str(), &it.run)).collect();
        let faults = judge::compile(native, &programs, &self.paths, &mut report.tally)?;
        let success = match (native, &self.paths[..]) {
            (None, _) => "are translated",
            (_, [_]) => "agree two ways",
            _ => "agree three ways",
        };
        for (Candidate { seed, text, is_mutant, .. }, fault) in candidates.into_iter().zip(faults) {
            match fault {
                Some(fault) => report.fail(seed, text, fault),
                None if is_mutant => {
                    report.tally.outcomes.add(&format!("mutants that {success}"), 1)
                }
                None => report.tally.outcomes.add(&format!("programs that {success}"), 1),
            }
        }
        Ok(report)
    }
}

impl Report {
    /// Generates a program, and interprets it.
    fn program(&mut self, seed: u64, campaign: &Campaign) -> Option<Candidate> {
        self.tally.outcomes.add("programs", 1);
        let program = if campaign.is_everyday {
            generate_everyday(seed)
        } else {
            generate(seed, Form::of(seed))
        };
        let run = self.interpreted(seed, &program.text)?;
        if let Some(expected) = &program.expected {
            if (&run.output, !run.error.is_empty()) != (&expected.output, expected.fails) {
                let detail = format!("expected {expected:?}\nfound {run:?}");
                self.fail(seed, program.text, Fault::new("the model disagrees", &detail));
                return None;
            }
            self.tally.outcomes.add("programs that do what the model says", 1);
        }
        self.tally.constructs.merge(&program.constructs);
        self.tally
            .outcomes
            .add("programs that end in a run-time error", usize::from(!run.error.is_empty()));
        if !campaign.has_cleanup {
            return Some(Candidate { seed, text: program.text, run, is_mutant: false });
        }
        let changed = add_cleanup(&program, seed);
        let (plain, run) = (run, self.interpreted(seed, &changed.text)?);
        match changed.judge(&plain, &run) {
            Ok(checks) => checks.into_iter().for_each(|check| self.tally.outcomes.add(check, 1)),
            Err(fault) => self.fail(seed, changed.text.clone(), fault),
        }
        Some(Candidate { seed, text: changed.text, run, is_mutant: false })
    }

    fn interpreted(&mut self, seed: u64, text: &str) -> Option<Run> {
        match judge::interpret(text) {
            Verdict::Runs(run) => return Some(run),
            Verdict::OverBudget => self.tally.outcomes.add("programs left out as too slow", 1),
            Verdict::Fault(fault) => self.fail(seed, text.to_owned(), fault),
            Verdict::Rejected(detail) => {
                let kind = format!("rejected: {}", detail.split('`').next().unwrap_or_default());
                self.fail(seed, text.to_owned(), Fault { kind, detail });
            }
        }
        None
    }

    fn forms(&mut self, &Candidate { seed, ref text, ref run, .. }: &Candidate) {
        for (change, form) in Form::of(seed).neighbours() {
            let other = generate(seed, form).text;
            if other != *text {
                self.compare(seed, change, other, run);
            }
        }
    }

    /// The forms that the compiler's own tools make of a program.
    fn rewritings(&mut self, &Candidate { seed, ref text, ref run, .. }: &Candidate) {
        match judge::with_inferred_signatures(text) {
            Ok(text) => self.compare(seed, "pasting signatures", text, run),
            Err(fault) => self.fail(seed, text.clone(), fault),
        }
        match judge::formatted(text) {
            Ok(text) if judge::formatted(&text).is_ok_and(|again| again == text) => {
                self.compare(seed, "formatting", text, run);
            }
            Ok(text) => self.fail(seed, text, Fault::new("formatting twice differs", "")),
            Err(fault) => self.fail(seed, text.clone(), fault),
        }
    }

    fn compare(&mut self, seed: u64, change: &str, text: String, expected: &Run) {
        match judge::interpret(&text) {
            Verdict::OverBudget => {}
            Verdict::Runs(run) if run.is_like(expected) => {
                self.tally.outcomes.add("equivalent forms that agree", 1)
            }
            other => {
                let detail = format!("expected {expected:?}\nfound {other:?}");
                self.fail(seed, text, Fault::new(&format!("{change} changes the result"), &detail));
            }
        }
    }

    /// Gives those that `check` accepts and the interpreter finishes.
    fn mutants(&mut self, original: &Candidate, count: usize) -> Vec<Candidate> {
        let (seed, mut random, mut accepted) =
            (original.seed, Random::new(!original.seed), Vec::new());
        let mutants = std::iter::repeat_with(|| mutate(&original.text, &mut random));
        for text in mutants.filter(|text| *text != original.text).take(count) {
            self.tally.outcomes.add("mutants", 1);
            match judge::interpret(&text) {
                Verdict::Rejected(_) => continue,
                Verdict::OverBudget => {}
                Verdict::Runs(run) => accepted.push(Candidate { seed, text, run, is_mutant: true }),
                Verdict::Fault(fault) => self.fail(seed, text, fault),
            }
            self.tally.outcomes.add("mutants that `check` accepts", 1);
        }
        accepted
    }

    fn fail(&mut self, seed: u64, text: String, fault: Fault) {
        self.record(Failure { seed, fault, text, count: 1 });
    }

    fn record(&mut self, mut new: Failure) {
        match self.failures.iter_mut().find(|known| known.fault.kind == new.fault.kind) {
            Some(known) if known.text.len() <= new.text.len() => known.count += new.count,
            Some(known) => {
                new.count += known.count;
                *known = new;
            }
            None => self.failures.push(new),
        }
    }

    fn merge(&mut self, other: Self) {
        self.tally.merge(&other.tally);
        other.failures.into_iter().for_each(|failure| self.record(failure));
    }
}

impl Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.tally)?;
        self.failures.iter().try_for_each(|Failure { seed, fault, count, .. }| {
            writeln!(out, "{count:9}  FAILED, as with seed {seed}: {}", fault.kind)
        })
    }
}

impl Failure {
    /// Does nothing if the fault does not show in one program alone, as when two forms differ.
    pub fn shrink(&mut self, profile: Profile) -> io::Result<()> {
        let kind = &self.fault.kind;
        let paths: Vec<_> =
            Path::BOTH.into_iter().filter(|path| kind.starts_with(path.name())).collect();
        let needs_rustc = !paths.is_empty() && !kind.contains("panic at");
        let native = needs_rustc.then(|| Native::new(profile)).transpose()?;
        let faults = |texts: &[String]| -> Vec<Option<Fault>> {
            let found = judge::faults(texts, native.as_ref(), &paths);
            found.into_iter().map(|fault| fault.filter(|fault| fault.kind == *kind)).collect()
        };
        let shrunk = on_large_stack(|| {
            faults(std::slice::from_ref(&self.text)).pop()??;
            let is_valid =
                |text: &str| matches!(judge::interpret(text), Verdict::Runs(_) | Verdict::Fault(_));
            let text = shrink(self.text.clone(), is_valid, |texts| {
                faults(texts).iter().map(Option::is_some).collect()
            });
            let text = judge::formatted(&text).unwrap_or(text);
            Some((faults(std::slice::from_ref(&text)).pop()??, text))
        });
        if let Some(shrunk) = shrunk {
            (self.fault, self.text) = shrunk;
        }
        Ok(())
    }

    /// A file for `tests/programs`, with the interpreter's result as its marks.
    pub fn as_test(&self) -> String {
        let Fault { kind, detail } = &self.fault;
        let comments =
            kind.lines().chain(detail.lines().take(20)).map(|line| format!("# {line:.200}\n"));
        let mut test = comments.collect::<String>() + &self.text;
        if let Verdict::Runs(run) = on_large_stack(|| judge::interpret(&self.text)) {
            test.extend(run.output.lines().map(|line| format!("#> {line}\n")));
            test += &if run.error.is_empty() {
                "#status 0\n".to_owned()
            } else {
                format!("#fails {}\n", run.message())
            };
        }
        test
    }
}
