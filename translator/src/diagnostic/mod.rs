//! Errors and warnings, as values. Passes build them, and only `render` turns one into text.
//!
//! ```text
//! error: unknown name `lenght`                       message
//!  --> main.elab:2:12
//!   |
//! 2 | let main = lenght("abc");
//!   |            ^^^^^^                              span, with its label if it has one
//!   |
//!   = help: did you mean `length`?                   help, with a fix that writes `length`
//! ```
//!
//! A *note* gives the rule that was broken, and a *help* says what to do. A help that spells out an
//! edit is added with [`Diagnostic::offer`], together with that edit as a [`Fix`]. The tests apply
//! every fix in `tests/diagnostics`, and check that it works.

mod fix;
#[cfg(feature = "render")]
mod render;
mod suggest;

pub use fix::Fix;
#[cfg(feature = "render")]
pub use render::render;
pub use suggest::closest;

use crate::lean::PushAll;
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub span: Span,
    /// Shown under `span`.
    pub label: Option<String>,
    /// Other places that explain the fault.
    pub related: Vec<(Span, String)>,
    pub notes: Vec<String>,
    /// What to do about it.
    pub help: Vec<String>,
    /// Alternatives, the best first.
    pub fixes: Vec<Fix>,
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            message: message.into(),
            span,
            label: None,
            related: Vec::new(),
            notes: Vec::new(),
            help: Vec::new(),
            fixes: Vec::new(),
        }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(span, message) }
    }

    pub fn label(mut self, text: impl Into<String>) -> Self {
        self.label = Some(text.into());
        self
    }

    pub fn related(mut self, span: Span, text: impl Into<String>) -> Self {
        self.related.push((span, text.into()));
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    /// Advice, or a form to follow. For an edit that is spelled out, use [`Self::offer`].
    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.help.push(text.into());
        self
    }

    /// Adds "did you mean" and its fix, if a candidate is close to the `name` written at the span.
    pub fn suggest<'a>(self, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        let Some(meant) = closest(name, candidates) else { return self };
        let fix = Fix::replace(self.span, meant);
        self.offer(format!("did you mean `{meant}`?"), [fix])
    }

    /// A help, and the edits that it offers.
    pub fn offer(mut self, help: impl Into<String>, fixes: impl IntoIterator<Item = Fix>) -> Self {
        self.fixes.push_all(fixes);
        self.help(help)
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}
