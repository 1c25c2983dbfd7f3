//! Decides whether the compiler treats a program rightly. The interpreter says what it should do.

use std::io;

use elab2rs::backend::{self, Options};
use elab2rs::diagnostic::Diagnostic;
use elab2rs::frontend;
use elab2rs::interpret::{self, Settings, Stop};
use elab2rs::source::{FileId, NoFiles, Sources};
use elab2rs::syntax::DeclKind;
use elab2rs::{format, ir, typed};

use crate::native::Native;
use crate::sites::{Edit, apply};
use crate::watchdog::{Panic, guarded};
use crate::{Counts, Tally};

/// Nearly every generated program takes fewer steps.
const BUDGET: u64 = 200_000;
const NAME: &str = "main.elab";
const RUN_TIME_ERROR: i32 = 101;

/// What a program does.
#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    pub output: String,
    pub error: String,
    pub status: Option<i32>,
}

impl Run {
    /// The error without its position, which depends on the layout.
    pub fn message(&self) -> &str {
        self.error.lines().next().unwrap_or_default().trim_start_matches("error: ")
    }

    pub fn is_like(&self, other: &Self) -> bool {
        (&self.output, self.message()) == (&other.output, other.message())
    }
}

#[derive(Clone, Debug)]
pub struct Fault {
    /// The same for two programs that show one fault, as far as can be told.
    pub kind: String,
    pub detail: String,
}

impl Fault {
    pub fn new(kind: &str, detail: &str) -> Self {
        Self { kind: kind.to_owned(), detail: detail.to_owned() }
    }

    fn on(self, path: Path) -> Self {
        Self { kind: format!("{}: {}", path.name(), self.kind), ..self }
    }
}

impl From<Panic> for Fault {
    fn from((place, detail): Panic) -> Self {
        let start: String =
            detail.chars().take_while(|it| it.is_alphabetic() || *it == ' ').collect();
        Self { kind: format!("panic at {place}: {start}"), detail }
    }
}

#[derive(Debug)]
pub enum Verdict {
    Rejected(String),
    OverBudget,
    Runs(Run),
    Fault(Fault),
}

/// A way to compile.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Path {
    General,
    Optimised,
}

impl Path {
    pub const BOTH: [Self; 2] = [Self::General, Self::Optimised];

    pub fn name(self) -> &'static str {
        match self {
            Self::General => "general path",
            Self::Optimised => "optimised",
        }
    }
}

struct Accepted {
    sources: Sources,
    typed: typed::Program,
    core: ir::Program,
    warnings: Vec<Diagnostic>,
}

/// All that `elab2rs check` does. Gives the first error.
fn check(text: &str) -> Result<Accepted, String> {
    let checked = frontend::check(NAME.to_owned(), text.to_owned(), &mut NoFiles);
    let frontend::Checked { sources, diagnostics, program } = checked;
    let first_error = |diagnostics: Vec<Diagnostic>| {
        let error = diagnostics.iter().find(|it| it.is_error());
        error.map_or("there is no `main`".to_owned(), |it| {
            format!("{} at {}", it.message, sources.position(it.span))
        })
    };
    let Some(typed) = program.filter(|program| program.main.is_some()) else {
        return Err(first_error(diagnostics));
    };
    let core = backend::instantiate(&typed, &sources).map_err(first_error)?;
    Ok(Accepted { sources, typed, core: core.program, warnings: core.warnings })
}

/// A panic counts as acceptance, so that the program is kept and the panic is reported.
pub fn is_accepted(text: &str) -> bool {
    guarded(text, || check(text).is_ok()).unwrap_or(true)
}

/// What `check` says of operations that may miss their handlers.
pub fn effect_warnings(text: &str) -> Vec<String> {
    let warnings = check(text).map(|accepted| accepted.warnings).unwrap_or_default();
    warnings.into_iter().map(|warning| warning.message).collect()
}

/// Checks a program, and runs it in the interpreter.
pub fn interpret(text: &str) -> Verdict {
    let verdict = guarded(text, || {
        let Accepted { sources, typed, .. } = match check(text) {
            Ok(accepted) => accepted,
            Err(error) => return Verdict::Rejected(error),
        };
        let mut output = String::new();
        let settings =
            Settings { output: Some(&mut output), budget: BUDGET, ..Settings::default() };
        let (error, status) = match interpret::run(&typed, settings) {
            Ok(value) => {
                output.extend(value.map(|value| value + "\n"));
                (String::new(), 0)
            }
            Err(Stop::OutOfBudget) => return Verdict::OverBudget,
            Err(Stop::Error(message, span))
                if !message.starts_with("no handler") || text.contains("(elab") =>
            {
                (Stop::Error(message, span).report(&sources), RUN_TIME_ERROR)
            }
            Err(stop) => {
                return Verdict::Fault(Fault {
                    kind: "stuck".to_owned(),
                    detail: stop.report(&sources),
                });
            }
        };
        Verdict::Runs(Run { output, error, status: Some(status) })
    });
    verdict.unwrap_or_else(|panic| Verdict::Fault(panic.into()))
}

/// The program with the signatures of `check --types` in place of the heads of its bindings.
pub fn with_inferred_signatures(text: &str) -> Result<String, Fault> {
    let analysis =
        guarded(text, || frontend::analyse(NAME.to_owned(), text.to_owned(), &mut NoFiles))?;
    let edits = analysis.facts.signatures.iter().filter_map(|signature| {
        let start = analysis.program.variables[signature.variable].name.span.start;
        let decl = analysis.decls.iter().rfind(|decl| decl.span.start <= start)?;
        let (end, gap) = match &decl.kind {
            DeclKind::Function(_, function) => (function.body.span.start, " "),
            DeclKind::Let(binding) => (binding.value.span.start, " = "),
            _ => return None,
        };
        let (_keyword, head) = signature.text.split_once(' ')?;
        Some(Edit { range: start as usize..end as usize, text: format!("{head}{gap}") })
    });
    Ok(apply(text, &edits.collect::<Vec<_>>()))
}

/// The program in the standard style.
pub fn formatted(text: &str) -> Result<String, Fault> {
    let detail = |faults| format!("{faults:?}");
    guarded(text, || format::format(FileId(0), text))?.map_err(|faults| Fault {
        kind: "the formatter refuses".to_owned(),
        detail: detail(faults),
    })
}

/// Compiles programs that the interpreter has run, and gives the first fault that each shows.
/// Without `native` they are only translated.
pub fn compile(
    native: Option<&Native>,
    programs: &[(&str, &Run)],
    paths: &[Path],
    tally: &mut Tally,
) -> io::Result<Vec<Option<Fault>>> {
    let (mut faults, mut translations) = (vec![None; programs.len()], Vec::new());
    for (place, (text, _)) in programs.iter().enumerate() {
        for &path in paths {
            match translate(text, path, &mut tally.optimisations) {
                Ok(rust) => translations.push((place, path, rust)),
                Err(fault) => _ = faults[place].get_or_insert(fault.on(path)),
            }
        }
    }
    let Some(native) = native else { return Ok(faults) };
    if let Some(record) = &native.record {
        let all = translations.len();
        translations.retain(|(place, _, rust)| !record.has(rust, programs[*place].1));
        tally.outcomes.add("translations that the record vouches for", all - translations.len());
    }
    let outcomes =
        native.run(&translations.iter().map(|(.., rust)| rust.as_str()).collect::<Vec<_>>())?;
    for ((place, path, rust), outcome) in translations.into_iter().zip(outcomes) {
        let expected = programs[place].1;
        let fault = match outcome {
            Ok(run) if run == *expected => {
                native.record.iter().try_for_each(|record| record.add(&rust, &run))?;
                continue;
            }
            Ok(run) => Fault::new(
                &difference(&run, expected),
                &format!("expected {expected:?}\nfound {run:?}"),
            ),
            Err(complaint) => Fault::new(&format!("rustc says {}", gist(&complaint)), &complaint),
        };
        faults[place].get_or_insert(fault.on(path));
    }
    Ok(faults)
}

fn translate(text: &str, path: Path, optimisations: &mut Counts) -> Result<String, Fault> {
    guarded(text, || {
        let Accepted { sources, core, .. } =
            check(text).map_err(|error| Fault::new("rejected the second time", &error))?;
        let compiled =
            backend::compile(core, &sources, &Options { optimise: path == Path::Optimised });
        for (name, &count) in compiled.statistics.iter() {
            optimisations.add(name, count);
        }
        Ok(compiled.rust())
    })?
}

fn difference(found: &Run, expected: &Run) -> String {
    match found.status {
        Some(0 | RUN_TIME_ERROR) if found.error.contains("panicked") => {
            "the program panics".to_owned()
        }
        Some(0 | RUN_TIME_ERROR) if found.output != expected.output => {
            "the output differs".to_owned()
        }
        Some(0 | RUN_TIME_ERROR) => "the error differs".to_owned(),
        status => format!("the program ends with {status:?}"),
    }
}

/// The first of rustc's messages, without what is particular to one program.
fn gist(complaint: &str) -> String {
    let first = complaint.lines().next().unwrap_or_default();
    let words = first.split('`').next().unwrap_or_default().split(' ').skip(1);
    words.collect::<Vec<_>>().join(" ").trim_end().to_owned()
}

/// The first fault that each program shows in the interpreter, or else compiled.
pub fn faults(texts: &[String], native: Option<&Native>, paths: &[Path]) -> Vec<Option<Fault>> {
    let verdicts: Vec<_> = texts.iter().map(|text| interpret(text)).collect();
    let runs = texts.iter().zip(&verdicts).filter_map(|(text, verdict)| match verdict {
        Verdict::Runs(run) => Some((text.as_str(), run)),
        _ => None,
    });
    let runs: Vec<_> = runs.collect();
    let mut found =
        compile(native, &runs, paths, &mut Tally::default()).unwrap_or_default().into_iter();
    let fault = |verdict: &Verdict| match verdict {
        Verdict::Runs(_) => found.next().flatten(),
        Verdict::Fault(fault) => Some(fault.clone()),
        Verdict::Rejected(_) | Verdict::OverBudget => None,
    };
    verdicts.iter().map(fault).collect()
}
