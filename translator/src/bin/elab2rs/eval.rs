//! `elab2rs eval`: runs a program in the reference interpreter, and ends as the compiled one would.

use std::ffi::OsString;
use std::path::PathBuf;

use elab_runtime::builtin;
use elab2rs::interpret::{self, DEFAULT_STACK_MB, Settings, Stop};
use elab2rs::source::Sources;

use crate::check::Accepted;
use crate::failure::{Failure, Outcome, RUN_TIME_ERROR};
use crate::files;
use crate::report::Reporter;

/// A program, and what it is to be run with.
#[derive(clap::Args, Default)]
pub struct Invocation {
    /// The program; `-` is standard input
    pub file: PathBuf,
    /// The program's arguments
    #[arg(last = true, value_name = "ARGS")]
    pub arguments: Vec<OsString>,
}

impl Invocation {
    pub fn settings<'a>(&self) -> Settings<'a> {
        let arguments = self.arguments.iter().map(|it| it.to_string_lossy().into_owned()).collect();
        let limit = std::env::var("ELAB_STACK_MB").ok().and_then(|limit| limit.trim().parse().ok());
        Settings {
            arguments,
            stack_limit_mb: limit.filter(|&limit| limit > 0).unwrap_or(DEFAULT_STACK_MB),
            ..Settings::default()
        }
    }
}

pub fn run(invocation: &Invocation, reporter: &Reporter) -> Outcome {
    let Accepted { sources, typed, .. } = Accepted::read_runnable(&invocation.file, reporter)?;
    finish(interpret::run(&typed, invocation.settings()), &sources, reporter)
}

/// Ends as a compiled program would.
pub fn finish(
    result: Result<Option<String>, Stop>,
    sources: &Sources,
    reporter: &Reporter,
) -> Outcome {
    builtin::flush();
    let status = match result {
        Ok(value) => {
            let printed = value.map_or(Ok(()), |value| files::print(value + "\n"));
            printed.inspect_err(|_| _ = builtin::close_files(0))?;
            0
        }
        Err(Stop::Exit(status)) => status,
        Err(stop) => {
            reporter.say(&stop.report(sources));
            RUN_TIME_ERROR
        }
    };
    match builtin::close_files(status) {
        0 => Ok(()),
        status => Err(Failure::Status(status)),
    }
}
