//! The commands that make Rust: translation, `run` and `build`.

use std::env::consts::EXE_EXTENSION;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};

use elab2rs::backend::{self, Options};
use elab2rs::diagnostic::Diagnostic;
use elab2rs::frontend::ENTRY;
use elab2rs::ir;
use elab2rs::source::{Sources, Span, library};

use crate::cache::Cache;
use crate::check::Accepted;
use crate::debug_files;
use crate::eval::Invocation;
use crate::externs;
use crate::failure::{Failure, Outcome};
use crate::files::{self, Kind};
use crate::report::Reporter;
use crate::rustc::Rustc;

#[derive(clap::Args, Default, PartialEq)]
pub struct Optimisation {
    /// Leave every handler on the general path
    #[arg(long)]
    no_opt: bool,
    /// Say for each `handle` and `elab` whether it was fused, and if not, why
    #[arg(long)]
    explain_handlers: bool,
    /// Say where an update may copy a collection, and what still holds it
    #[arg(long)]
    explain_copies: bool,
    /// Make values and computations `Send`, as `#![send]` does in the macro
    #[arg(long)]
    send: bool,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Emit {
    #[default]
    Rust,
    /// The program with all that inference has found
    Typed,
    /// The intermediate language, after optimisation
    Core,
}

#[derive(clap::Args, Default, PartialEq)]
pub struct Translate {
    /// The program to translate to Rust; `-` is standard input
    #[arg(required = true)]
    file: Option<PathBuf>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// What to translate to
    #[arg(long, value_name = "LANGUAGE", default_value = "rust")]
    emit: Emit,
    #[command(flatten)]
    optimisation: Optimisation,
}

#[derive(clap::Args)]
pub struct Run {
    #[command(flatten)]
    invocation: Invocation,
    #[command(flatten)]
    optimisation: Optimisation,
}

#[derive(clap::Args)]
pub struct Build {
    /// The program; `-` is standard input
    file: PathBuf,
    /// Where to put the executable
    #[arg(short, long, value_name = "PROGRAM")]
    output: PathBuf,
    #[command(flatten)]
    optimisation: Optimisation,
}

pub fn translate(arguments: &Translate, reporter: &Reporter) -> Outcome {
    let [file, output] = [&arguments.file, &arguments.output];
    let [file, output] = [file, output].map(|path| path.as_deref().unwrap_or(Path::new("-")));
    let program = Accepted::read(file, reporter)?;
    protect(&program.sources, output)?;
    if arguments.emit == Emit::Rust && program.typed.main.is_none() {
        refuse_libraries(&program.sources, reporter)?;
    }
    let Accepted { sources, typed, core } = program;
    let compiled = |typed| {
        drop(typed);
        compile(core, &sources, &arguments.optimisation, reporter)
    };
    let text = match arguments.emit {
        Emit::Rust => compiled(typed).rust(),
        Emit::Typed => typed.print(&sources),
        Emit::Core => compiled(typed).core(),
    };
    files::write(output, text.as_bytes(), Kind::Text)
}

/// A library shares its Rust items with its users, which only the macro can arrange. A program with a
/// `main` shares nothing, and is translated with the source of its libraries.
fn refuse_libraries(sources: &Sources, reporter: &Reporter) -> Outcome {
    let start = Span { file: ENTRY, start: 0, end: 0 };
    let marker = library::is_marked(&sources.files[ENTRY].text).then_some(start);
    let Some(span) = sources.uses.first().copied().or(marker) else { return Ok(()) };
    let error =
        Diagnostic::error(span, "a library and its users are translated within their crates")
            .help("use `include_elab!`, or `elab::build` in a build script");
    Err(reporter.reject(&[error], sources))
}

pub fn build(arguments: &Build, reporter: &Reporter) -> Outcome {
    let Build { file, output, optimisation } = arguments;
    let program = Accepted::read_runnable(file, reporter)?;
    let output = &with_extension(output, EXE_EXTENSION);
    protect(&program.sources, output)?;
    let cache = Cache::open()?;
    let rustc = Rustc::find(&cache, reporter)?.building(output);
    let executable = executable(program, optimisation, &rustc, reporter)?;
    let bytes =
        fs::read(&executable).map_err(|cause| Failure::cannot("read", &executable, cause))?;
    files::write(output, &bytes, Kind::Executable)?;
    if !rustc.makes_debug_information() || files::is_standard(output) || !output.is_file() {
        return Ok(());
    }
    let failure = |cause| Failure::cannot("write the debug information of", output, cause);
    debug_files::copy(&executable, output).map_err(failure)
}

/// Adds the extension without which the system would not run a program, as Windows needs `exe`.
fn with_extension(output: &Path, extension: &str) -> PathBuf {
    let has_it = output.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension));
    let is_stream = files::is_standard(output) || output.as_os_str().eq_ignore_ascii_case("NUL");
    match extension.is_empty() || has_it || is_stream {
        true => output.to_owned(),
        false => output.with_added_extension(extension),
    }
}

pub fn run(arguments: &Run, reporter: &Reporter) -> Outcome {
    let Invocation { file, arguments: program_arguments } = &arguments.invocation;
    let program = Accepted::read_runnable(file, reporter)?;
    let cache = Cache::open()?;
    let rustc = Rustc::find(&cache, reporter)?;
    let executable = executable(program, &arguments.optimisation, &rustc, reporter)?;
    let status = start(Command::new(&executable).args(program_arguments), cache);
    let status = status.map_err(|cause| Failure::cannot("run", &executable, cause))?;
    Err(Failure::Status(exit_status(status)))
}

/// Compiles the program, and gives the path of the executable in the cache.
fn executable(
    program: Accepted,
    optimisation: &Optimisation,
    rustc: &Rustc,
    reporter: &Reporter,
) -> Outcome<PathBuf> {
    let Accepted { sources, typed, core } = program;
    let rust = compile(core, &sources, optimisation, reporter).rust();
    rustc.program(&sources.files[ENTRY].name, &rust, optimisation.send, &|complaints| {
        let errors = externs::blame(&externs::declared_in(&typed), complaints, &rust);
        (!errors.is_empty()).then(|| reporter.reject(&errors, &sources))
    })
}

/// Where it can, the program takes this process's place, so that signals reach it.
#[cfg(unix)]
fn start(program: &mut Command, cache: Cache) -> std::io::Result<ExitStatus> {
    if cache.is_temporary() {
        return program.status();
    }
    Err(std::os::unix::process::CommandExt::exec(program))
}

#[cfg(not(unix))]
fn start(program: &mut Command, _cache: Cache) -> std::io::Result<ExitStatus> {
    program.status()
}

/// As a shell gives it.
fn exit_status(status: ExitStatus) -> u8 {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return 128 | signal as u8;
    }
    status.code().and_then(|code| code.try_into().ok()).unwrap_or(u8::MAX)
}

fn compile<'a>(
    mut core: ir::Program,
    sources: &'a Sources,
    optimisation: &Optimisation,
    reporter: &Reporter,
) -> backend::Compiled<'a> {
    core.host.interface.is_send = optimisation.send;
    let options = Options { optimise: !optimisation.no_opt };
    if optimisation.explain_copies {
        elab2rs::copies::explain(&core, sources).lines().for_each(|line| reporter.say(line));
    }
    if !optimisation.explain_handlers {
        return backend::compile(core, sources, &options);
    }
    let (compiled, explanation) = backend::compile_and_explain(core, sources, &options);
    explanation.lines().for_each(|line| reporter.say(line));
    compiled
}

/// Refuses to write over a file of the program.
fn protect(sources: &Sources, output: &Path) -> Outcome {
    let Some(target) = fs::canonicalize(output).ok().filter(|it| it.is_file()) else {
        return Ok(());
    };
    let mut names = sources.files.values().filter(|file| !file.is_std).map(|file| &file.name);
    match names.find(|name| fs::canonicalize(name).is_ok_and(|source| source == target)) {
        Some(name) => {
            let message = format!("the output would overwrite `{name}`, a file of the program");
            Err(Failure::with_help(message, "give `-o` another name"))
        }
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_program_for_windows_ends_in_exe() {
        for (given, built) in [("a", "a.exe"), ("a.v2", "a.v2.exe"), ("a.EXE", "a.EXE"), ("-", "-")]
        {
            assert_eq!(with_extension(Path::new(given), "exe"), Path::new(built));
            assert_eq!(with_extension(Path::new(given), ""), Path::new(given));
        }
    }
}
