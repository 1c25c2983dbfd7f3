//! The ways in which the command fails.

use std::fmt::Display;
use std::path::Path;

use elab2rs::source::plain;

/// The exit status of a rejected program, or of a file that cannot be read or written.
pub const REJECTED: u8 = 1;
pub const RUN_TIME_ERROR: u8 = 101;

pub type Outcome<T = ()> = Result<T, Failure>;

pub enum Failure {
    /// The user has been told, and the command exits with this status.
    Status(u8),
    /// A fault that has no position in a program.
    Message { message: String, help: Option<&'static str> },
}

impl Failure {
    pub fn new(message: impl Into<String>) -> Self {
        Self::Message { message: message.into(), help: None }
    }

    pub fn with_help(message: impl Into<String>, help: &'static str) -> Self {
        Self::Message { message: message.into(), help: Some(help) }
    }

    /// "cannot `verb` `path`"
    pub fn cannot(verb: &str, path: &Path, cause: impl Display) -> Self {
        Self::new(format!("cannot {verb} `{}`: {}", path.display(), plain(cause)))
    }
}
