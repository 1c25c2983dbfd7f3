//! The `elab2rs` command: arguments, files, the terminal and rustc, around the library.
//!
//! Each subcommand has a module of its name, except that translation, `run` and `build` share
//! `compile`. Those two pass the Rust to `rustc`, which keeps its results in the `cache`.

mod cache;
mod check;
mod compile;
mod debug_files;
mod eval;
mod externs;
mod failure;
mod files;
mod fmt;
mod interrupt;
mod lsp;
mod repl;
mod report;
mod rustc;
mod rustflags;
mod trace;

use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{ColorChoice, CommandFactory, Parser, Subcommand};
use elab2rs::source::on_large_stack;

use failure::Outcome;
use report::{Format, Reporter};

/// Compiles Elab, a language with effect handlers, to Rust
#[derive(Parser)]
#[command(version, arg_required_else_help = true, subcommand_negates_reqs = true)]
#[command(override_usage = "elab2rs [OPTIONS] <FILE>\n       elab2rs <COMMAND> [OPTIONS] ...")]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    translate: compile::Translate,
    /// How to print errors and warnings
    #[arg(
        long,
        global = true,
        value_name = "FORMAT",
        default_value = "human",
        display_order = 100
    )]
    message_format: Format,
    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", display_order = 100)]
    color: ColorChoice,
    /// Reject a program that has a warning
    #[arg(long, global = true, display_order = 100)]
    deny_warnings: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Report errors and warnings
    Check(check::Arguments),
    /// Translate, compile with optimisation, and run
    Run(compile::Run),
    /// Translate, compile with optimisation, and keep the executable
    Build(compile::Build),
    /// Run in the reference interpreter, without rustc
    Eval(eval::Invocation),
    /// Run in the interpreter, and show each operation, resumption and return
    Trace(trace::Arguments),
    /// Try declarations and expressions one at a time
    Repl(repl::Arguments),
    /// Rewrite files in the standard style
    Fmt(fmt::Arguments),
    /// Serve an editor over standard input and output, with the Language Server Protocol
    Lsp(lsp::Arguments),
    /// Print a script that completes this command in a shell
    Completions { shell: clap_complete::Shell },
}

fn main() -> ExitCode {
    elab_runtime::builtin::own_streams();
    let arguments = Arguments::parse();
    if arguments.command.is_some() && arguments.translate != compile::Translate::default() {
        let message = "a command comes before its file and its options";
        Arguments::command().error(ErrorKind::ArgumentConflict, message).exit();
    }
    let reporter =
        Reporter::new(arguments.message_format, arguments.color, arguments.deny_warnings);
    match on_large_stack(|| dispatch(&arguments, &reporter)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => ExitCode::from(reporter.failure(failure)),
    }
}

fn dispatch(arguments: &Arguments, reporter: &Reporter) -> Outcome {
    match &arguments.command {
        None => compile::translate(&arguments.translate, reporter),
        Some(Command::Check(arguments)) => check::run(arguments, reporter),
        Some(Command::Run(arguments)) => compile::run(arguments, reporter),
        Some(Command::Build(arguments)) => compile::build(arguments, reporter),
        Some(Command::Eval(invocation)) => eval::run(invocation, reporter),
        Some(Command::Trace(arguments)) => trace::run(arguments, reporter),
        Some(Command::Repl(arguments)) => repl::run(arguments, reporter),
        Some(Command::Fmt(arguments)) => fmt::run(arguments, reporter),
        Some(Command::Lsp(_)) => lsp::run(),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "elab2rs", &mut script);
            files::print(script)
        }
    }
}
