//! `elab2rs fmt`: rewrites files in the standard style, or says which are not in it.

use std::path::{Path, PathBuf};

use elab2rs::format::format;
use elab2rs::source::Sources;

use crate::failure::{Failure, Outcome};
use crate::files::{self, Input, Kind};
use crate::report::Reporter;

#[derive(clap::Args)]
pub struct Arguments {
    /// The files to rewrite; `-` formats standard input to standard output
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Change nothing, and fail if a file is not formatted
    #[arg(long)]
    check: bool,
}

/// A fault in one file does not stop the others.
pub fn run(arguments: &Arguments, reporter: &Reporter) -> Outcome {
    let outcomes = arguments.files.iter().map(|path| format_file(path, arguments.check, reporter));
    let statuses = outcomes.filter_map(Result::err).map(|failure| reporter.failure(failure));
    statuses.max().map_or(Ok(()), |status| Err(Failure::Status(status)))
}

fn format_file(path: &Path, only_check: bool, reporter: &Reporter) -> Outcome {
    let Input { name, bytes, text } = Input::read(path, reporter)?;
    let mut sources = Sources::default();
    let file = sources.add(name, text, false);
    let source = &sources.files[file];
    let formatted =
        format(file, &source.text).map_err(|errors| reporter.reject(&errors, &sources))?;
    let is_formatted = formatted == source.text;
    if only_check && !is_formatted {
        let same = source.text.lines().zip(formatted.lines()).take_while(|(old, new)| old == new);
        let message = format!("{}:{}:1 is not formatted", source.name, same.count() + 1);
        return Err(Failure::with_help(message, "run `elab2rs fmt` on it"));
    }
    if only_check || is_formatted && !files::is_standard(path) {
        return Ok(());
    }
    let first_line = bytes.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
    let has_crlf = first_line.ends_with(b"\r\n");
    let formatted = if has_crlf { formatted.replace('\n', "\r\n") } else { formatted };
    files::write(path, formatted.as_bytes(), Kind::Text)
}
