//! What the command says on standard error, as text or as JSON.

use std::io::{self, IsTerminal, Write};

use anstream::{AutoStream, ColorChoice};
use clap::ValueEnum;
use clap::builder::styling::AnsiColor;
use elab2rs::diagnostic::{Diagnostic, Severity, render};
use elab2rs::source::{Sources, Span};
use serde_json::{Value, json};

use crate::failure::{Failure, Outcome, REJECTED};

/// More diagnostics than this, as text, help nobody.
const MAX_SHOWN: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// Text with excerpts of the source
    Human,
    /// One JSON object to a line
    Json,
}

pub struct Reporter {
    format: Format,
    is_styled: bool,
    denies_warnings: bool,
}

impl Reporter {
    pub fn new(format: Format, colour: clap::ColorChoice, denies_warnings: bool) -> Self {
        let is_styled = match colour {
            clap::ColorChoice::Auto => AutoStream::choice(&io::stderr()) != ColorChoice::Never,
            choice => choice == clap::ColorChoice::Always,
        };
        Self { format, is_styled, denies_warnings }
    }

    /// There is nowhere to report that standard error is closed.
    pub fn say(&self, text: &str) {
        let _ = writeln!(AutoStream::always(io::stderr().lock()), "{text}");
    }

    pub fn diagnostics(&self, diagnostics: &[Diagnostic], sources: &Sources) {
        if self.format == Format::Json {
            return diagnostics.iter().for_each(|it| self.say(&to_json(it, sources).to_string()));
        }
        let (errors, warnings): (Vec<_>, Vec<_>) = diagnostics.iter().partition(|it| it.is_error());
        // Errors come last, where they are seen, and are the last to be left out.
        let warnings = warnings.iter().take(MAX_SHOWN.saturating_sub(errors.len()));
        for diagnostic in warnings.chain(errors.iter().take(MAX_SHOWN)) {
            self.say(&(render(diagnostic, sources, self.is_styled) + "\n"));
        }
        if diagnostics.len() > MAX_SHOWN {
            self.say(&format!("note: {} more are not shown", diagnostics.len() - MAX_SHOWN));
        }
    }

    /// Reports the diagnostics, and fails if one is an error or a warning that is denied.
    pub fn accept(&self, mut diagnostics: Vec<Diagnostic>, sources: &Sources) -> Outcome {
        for warning in diagnostics.iter_mut().filter(|it| self.denies_warnings && !it.is_error()) {
            warning.severity = Severity::Error;
            warning.notes.push("`--deny-warnings` makes this warning an error".into());
        }
        self.diagnostics(&diagnostics, sources);
        match diagnostics.iter().any(Diagnostic::is_error) {
            true => Err(Failure::Status(REJECTED)),
            false => Ok(()),
        }
    }

    pub fn reject(&self, errors: &[Diagnostic], sources: &Sources) -> Failure {
        self.diagnostics(errors, sources);
        Failure::Status(REJECTED)
    }

    /// Gives the exit status.
    pub fn failure(&self, failure: Failure) -> u8 {
        let (message, help) = match failure {
            Failure::Status(status) => return status,
            Failure::Message { message, help } => (message, help),
        };
        if self.format == Format::Json {
            let help = help.as_slice();
            let error =
                json!({ "severity": "error", "message": message, "span": null, "help": help });
            self.say(&error.to_string());
        } else {
            let help = help.map(|help| format!("\n  = help: {help}")).unwrap_or_default();
            self.say(&format!("{}: {message}{help}", self.paint(AnsiColor::BrightRed, "error")));
        }
        REJECTED
    }

    fn paint(&self, colour: AnsiColor, text: &str) -> String {
        let style = colour.on_default().bold();
        if self.is_styled { format!("{style}{text}{style:#}") } else { text.to_owned() }
    }

    /// Shows on a terminal what is being compiled, for as long as `work` takes.
    pub fn compiling<T>(&self, subject: &str, work: impl FnOnce() -> T) -> T {
        let is_dumb = std::env::var_os("TERM").is_some_and(|terminal| terminal == "dumb");
        if self.format == Format::Json || is_dumb || !io::stderr().is_terminal() {
            return work();
        }
        let show = |text: &str| drop(write!(AutoStream::always(io::stderr()), "\r\x1b[K{text}"));
        // A line that wraps cannot be erased.
        show(&format!("{} {subject:.60}", self.paint(AnsiColor::BrightGreen, "Compiling")));
        let result = work();
        show("");
        result
    }
}

fn to_json(diagnostic: &Diagnostic, sources: &Sources) -> Value {
    let place = |span: Span| {
        let file = &sources.files[span.file];
        let (line, column) = file.line_and_column(span.start);
        let (end_line, end_column) = file.line_and_column(span.end);
        json!({
            "file": file.name,
            "line": line,
            "column": column,
            "end_line": end_line,
            "end_column": end_column,
        })
    };
    let related = diagnostic.related.iter();
    let related = related.map(|(span, label)| json!({ "span": place(*span), "label": label }));
    let fix = diagnostic.fixes.first().map(|fix| {
        json!({ "title": fix.title, "span": place(fix.span), "replacement": fix.replacement })
    });
    json!({
        "severity": if diagnostic.is_error() { "error" } else { "warning" },
        "message": diagnostic.message,
        "span": place(diagnostic.span),
        "label": diagnostic.label,
        "related": related.collect::<Vec<_>>(),
        "notes": diagnostic.notes,
        "help": diagnostic.help,
        "fix": fix,
        "rendered": render(diagnostic, sources, false),
    })
}
