//! `elab2rs check`, which is also the first step of every command that takes a program.

use std::path::{Path, PathBuf};

use elab2rs::diagnostic::Diagnostic;
use elab2rs::frontend::{self, Checked};
use elab2rs::source::{Sources, Span};
use elab2rs::{backend, ir, typed};

use crate::failure::{Failure, Outcome, REJECTED};
use crate::files::{self, Input};
use crate::report::Reporter;

#[derive(clap::Args)]
pub struct Arguments {
    /// The program; `-` is standard input
    file: PathBuf,
    /// Print the inferred signature of each top-level binding
    #[arg(long)]
    types: bool,
    /// Print the program as one file, with the elaborations of every `elab` written out
    #[arg(long, conflicts_with = "types")]
    explicit: bool,
}

pub fn run(arguments: &Arguments, reporter: &Reporter) -> Outcome {
    if !arguments.types && !arguments.explicit {
        return Accepted::read(&arguments.file, reporter).map(drop);
    }
    let Input { name, text, .. } = Input::read(&arguments.file, reporter)?;
    let analysis = frontend::analyse(name, text, &mut files::in_package(&arguments.file));
    let text = if arguments.types { analysis.signatures() } else { analysis.explicit() };
    Accepted::new(analysis.into_checked(), reporter)?;
    files::print(text)
}

/// A program without errors, whose warnings have been reported.
pub struct Accepted {
    pub sources: Sources,
    pub typed: typed::Program,
    pub core: ir::Program,
}

impl Accepted {
    pub fn read(path: &Path, reporter: &Reporter) -> Outcome<Self> {
        let Input { name, text, .. } = Input::read(path, reporter)?;
        Self::new(frontend::check(name, text, &mut files::in_package(path)), reporter)
    }

    /// Like [`read`](Self::read), but refuses a library.
    pub fn read_runnable(path: &Path, reporter: &Reporter) -> Outcome<Self> {
        let program = Self::read(path, reporter)?;
        if program.typed.main.is_some() {
            return Ok(program);
        }
        let error = Diagnostic::error(
            Span { file: frontend::ENTRY, start: 0, end: 0 },
            "there is no `main` to run",
        )
        .note("a file without `main` is a library")
        .help("add `let main = ...;` or `fn main() { ... }`");
        Err(reporter.reject(&[error], &program.sources))
    }

    fn new(checked: Checked, reporter: &Reporter) -> Outcome<Self> {
        let Checked { sources, diagnostics, program, .. } = checked;
        let is_denied = reporter.accept(diagnostics, &sources).is_err();
        let typed = program.ok_or(Failure::Status(REJECTED))?;
        let core = backend::instantiate(&typed, &sources);
        let core = core.map_err(|errors| reporter.reject(&errors, &sources))?;
        reporter.accept(core.warnings, &sources)?;
        if is_denied {
            return Err(Failure::Status(REJECTED));
        }
        Ok(Self { sources, typed, core: core.program })
    }
}
