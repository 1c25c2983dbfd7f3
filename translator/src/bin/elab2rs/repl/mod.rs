//! `elab2rs repl`: declarations and expressions, one at a time, in the interpreter.

mod editor;
mod input;
mod kept;
mod session;

use std::path::{Path, PathBuf};

use crate::failure::{Failure, Outcome};
use crate::files;
use crate::report::Reporter;
use editor::Editor;
use session::Session;

/// The name, the argument and the purpose of each. Any start of a name will do.
const COMMANDS: [(&str, &str, &str); 5] = [
    (":type", "EXPR", "show an expression's effects and type, without running it"),
    (":load", "FILE", "add the declarations of a file; `main` then runs it"),
    (":reset", "", "forget all declarations"),
    (":help", "", "show this list"),
    (":quit", "", "leave, as Ctrl-D does"),
];

#[derive(clap::Args)]
pub struct Arguments {
    /// A file to load first
    file: Option<PathBuf>,
}

pub fn run(arguments: &Arguments, reporter: &Reporter) -> Outcome {
    let (mut editor, mut session) = (Editor::new()?, Session::new(reporter)?);
    if editor.is_interactive {
        let version = env!("CARGO_PKG_VERSION");
        files::print(format!("Elab {version}. `std` is in use, and :help lists the commands.\n"))?;
    }
    let answer = |outcome: Outcome<String>| {
        outcome.map_or_else(|failure| Ok(_ = reporter.failure(failure)), files::print)
    };
    if let Some(file) = &arguments.file {
        answer(session.load(file))?;
    }
    while let Some(text) = editor.read(session.names.clone())? {
        answer(match command(&text) {
            None if text.trim().is_empty() => continue,
            None => session.enter(&text),
            Some((":type", expr)) if !expr.is_empty() => session.type_of(expr),
            Some((":load", file)) if !file.is_empty() => session.load(&path(file)),
            Some((":reset", "")) => {
                Session::new(reporter).map(|new| session = new).map(|()| String::new())
            }
            Some((":help", "")) => Ok(help()),
            Some((":quit", "")) => break,
            Some(_) => Err(Failure::with_help(
                format!("`{}` is not a whole command", text.trim()),
                "`:help` lists the commands and their arguments",
            )),
        })?;
        if let Some(status) = session.exit {
            return Err(Failure::Status(status));
        }
    }
    Ok(())
}

/// The command that a text starts with, by its full name if it has one, and its argument.
fn command(text: &str) -> Option<(&str, &str)> {
    let text = Some(text.trim()).filter(|text| text.starts_with(':'))?;
    let (word, argument) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    let mut names = COMMANDS.iter().map(|(name, ..)| *name);
    Some((
        names.find(|name| word.len() > 1 && name.starts_with(word)).unwrap_or(word),
        argument.trim(),
    ))
}

/// A path as it is typed or completed, perhaps with quotes or escaped spaces.
fn path(argument: &str) -> PathBuf {
    Path::new(&argument.trim_matches('"').replace("\\ ", " ")).to_owned()
}

fn help() -> String {
    let commands =
        COMMANDS.map(|(name, argument, purpose)| format!("  {name:7}{argument:6}{purpose}\n"));
    format!(
        "Type a declaration or an expression. An unfinished one goes on in the next line.\n\
         Tab completes, and Ctrl-C drops the input or stops the evaluation.\n{}",
        commands.concat()
    )
}
