//! `elab2rs repl`: connects the library's session to the terminal and to files.

mod editor;

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use elab2rs::diagnostic::Diagnostic;
use elab2rs::interpret::{Settings, Stop};
use elab2rs::repl::{self, Command, Fault, Host, Session};
use elab2rs::source::Sources;

use crate::eval::Invocation;
use crate::failure::{Failure, Outcome};
use crate::files::{self, Folder, Input};
use crate::interrupt;
use crate::report::Reporter;
use editor::Editor;

#[derive(clap::Args)]
pub struct Arguments {
    /// A file to load first
    file: Option<PathBuf>,
}

pub fn run(arguments: &Arguments, reporter: &Reporter) -> Outcome {
    let (mut editor, mut session) = (Editor::new()?, Session::default());
    if editor.is_interactive {
        let version = env!("CARGO_PKG_VERSION");
        files::print(format!("Elab {version}. `std` is in use, and :help lists the commands.\n"))?;
    }
    let mut terminal = Terminal { reporter };
    if let Some(file) = &arguments.file {
        terminal.load(&mut session, file)?;
    }
    while let Some(text) = editor.read(session.names().to_vec())? {
        match Command::parse(&text) {
            None if text.trim().is_empty() => {}
            None => {
                let answer = session.enter(&text, &mut Folder::of(Path::new("")), &mut terminal);
                terminal.show(answer)?;
            }
            Some(Command::Type(expr)) => {
                let answer = session.type_of(expr, &mut terminal);
                terminal.show(answer)?;
            }
            Some(Command::Load(file)) => terminal.load(&mut session, &path(file))?,
            Some(Command::Reset) => session = Session::default(),
            Some(Command::Help) => files::print(repl::help())?,
            Some(Command::Quit) => break,
            Some(Command::Malformed) => terminal.complain(Failure::with_help(
                format!("`{}` is not a whole command", text.trim()),
                "`:help` lists the commands and their arguments",
            )),
        }
    }
    Ok(())
}

struct Terminal<'a> {
    reporter: &'a Reporter,
}

impl Terminal<'_> {
    fn load(&mut self, session: &mut Session, path: &Path) -> Outcome {
        match Input::read(path, self.reporter) {
            Ok(Input { name, text, .. }) => {
                let identity = path.canonicalize().unwrap_or_else(|_| path.to_owned());
                let identity = identity.to_string_lossy();
                let answer = session.load(&identity, name, text, &mut Folder::of(path), self);
                return self.show(answer);
            }
            Err(failure) => self.complain(failure),
        }
        Ok(())
    }

    /// Fails only if the session is to end.
    fn show(&self, answer: Result<String, Fault>) -> Outcome {
        match answer {
            Ok(text) => return files::print(text),
            Err(Fault::Stopped(Stop::Exit(status), _)) => return Err(Failure::Status(status)),
            Err(Fault::Stopped(stop, sources)) => self.reporter.say(&stop.report(&sources)),
            Err(Fault::Rejected(errors, sources)) => self.reporter.diagnostics(&errors, &sources),
            Err(Fault::Misused(message)) => self.complain(Failure::new(message)),
        }
        Ok(())
    }

    fn complain(&self, failure: Failure) {
        self.reporter.failure(failure);
    }
}

impl Host for Terminal<'_> {
    fn warn(&mut self, warnings: &[Diagnostic], sources: &Sources) {
        self.reporter.diagnostics(warnings, sources);
    }

    fn settings(&mut self) -> Settings<'_> {
        let flag = interrupt::flag();
        flag.store(false, Ordering::Relaxed);
        Settings { interrupt: Some(flag), ..Invocation::default().settings() }
    }
}

/// A path as it is typed or completed, perhaps with quotes or escaped spaces.
fn path(argument: &str) -> PathBuf {
    Path::new(&argument.trim_matches('"').replace("\\ ", " ")).to_owned()
}
