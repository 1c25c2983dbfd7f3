//! The line editor: its history, and completion of commands, names and paths.

use std::env;
use std::fs;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use elab_runtime::builtin;
use elab2rs::repl::{complete, is_unfinished};
use rustyline::completion::{Completer, FilenameCompleter};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context};

use crate::failure::{Failure, Outcome};

pub struct Editor {
    lines: rustyline::Editor<Completion, FileHistory>,
    history: Option<PathBuf>,
    pub is_interactive: bool,
}

impl Editor {
    pub fn new() -> Outcome<Self> {
        // Asking where the cursor is keeps the prompt from overwriting an unfinished line of output.
        let config =
            Config::builder().completion_type(CompletionType::List).check_cursor_position(true);
        let mut lines = rustyline::Editor::with_config(config.build()).map_err(unreadable)?;
        lines.set_helper(Some(Completion { names: Vec::new() }));
        let is_interactive = io::stdin().is_terminal();
        let history = history_file().filter(|_| is_interactive);
        // A session works as well without its history.
        let _ = history.as_ref().map(|file| lines.load_history(file));
        Ok(Self { lines, history, is_interactive })
    }

    /// One input, over as many lines as it needs, or `None` when there is no more.
    pub fn read(&mut self, names: Vec<String>) -> Outcome<Option<String>> {
        self.lines.set_helper(Some(Completion { names }));
        let mut text = String::new();
        loop {
            let prompt = if text.is_empty() { "elab> " } else { "  ... " };
            match self.read_line(prompt) {
                Ok(line) => text += &line,
                Err(ReadlineError::Interrupted) => return Ok(Some(String::new())),
                Err(ReadlineError::Eof) => return Ok(Some(text).filter(|text| !text.is_empty())),
                Err(cause) => return Err(unreadable(cause)),
            }
            if text.trim_start().starts_with(':') || !is_unfinished(&text) {
                break;
            }
            text.push('\n');
        }
        let _ = self.lines.add_history_entry(&text);
        let _ = self.history.as_ref().map(|file| self.lines.append_history(file));
        Ok(Some(text))
    }

    /// A pipe is read as a program's `read_line` reads it, in whichever encoding it has.
    fn read_line(&mut self, prompt: &str) -> rustyline::Result<String> {
        if self.is_interactive {
            return self.lines.readline(prompt);
        }
        builtin::real_read_line().map(|line| line.to_string()).ok_or(ReadlineError::Eof)
    }
}

fn unreadable(cause: ReadlineError) -> Failure {
    Failure::new(format!("cannot read standard input: {cause}"))
}

fn history_file() -> Option<PathBuf> {
    let state = env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|it| it.is_absolute());
    let folder = state.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("elab");
    fs::create_dir_all(&folder).ok().map(|()| folder.join("history"))
}

struct Completion {
    names: Vec<String>,
}

impl Completer for Completion {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        if !line.starts_with(":l") || !line[..at].contains(' ') {
            return Ok(complete(&self.names, &line[..at]));
        }
        let (start, files) = FilenameCompleter::new().complete_path(line, at)?;
        Ok((start, files.into_iter().map(|file| file.replacement).collect()))
    }
}

impl rustyline::hint::Hinter for Completion {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Completion {}
impl rustyline::validate::Validator for Completion {}
impl rustyline::Helper for Completion {}
