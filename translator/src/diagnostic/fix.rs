//! Edits that come with a message, for an editor to apply.

use crate::source::{Sources, Span};

/// One replacement in the text, after which its diagnostic is gone.
///
/// Offer a fix only if it keeps what the program plainly means. An edit that makes the program
/// compile and do something else is worse than the error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    /// What an editor's menu calls it.
    pub title: String,
    pub span: Span,
    pub replacement: String,
}

impl Fix {
    pub fn replace(span: Span, replacement: impl Into<String>) -> Self {
        let replacement = replacement.into();
        Self { title: format!("Change to `{replacement}`"), span, replacement }
    }

    pub fn before(span: Span, text: impl Into<String>) -> Self {
        let replacement = text.into();
        let title = format!("Add `{}`", replacement.trim());
        Self { title, span: Span { end: span.start, ..span }, replacement }
    }

    pub fn after(span: Span, text: impl Into<String>) -> Self {
        Self::before(Span { start: span.end, ..span }, text)
    }

    pub fn remove(span: Span) -> Self {
        Self { title: "Remove it".to_owned(), span, replacement: String::new() }
    }

    /// Puts `opening` before the text at `span`, and `closing` after it.
    pub fn wrap(sources: &Sources, span: Span, opening: &str, closing: &str) -> Self {
        Self::replace(span, format!("{opening}{}{closing}", sources.text(span)))
            .titled(format!("Wrap in `{opening}..{closing}`"))
    }

    /// Several edits of one file as one. They are in order, and do not overlap.
    pub fn together(sources: &Sources, edits: impl IntoIterator<Item = Self>) -> Option<Self> {
        edits.into_iter().reduce(|mut whole, next| {
            let between = Span { start: whole.span.end, end: next.span.start, ..next.span };
            whole.replacement += sources.text(between);
            whole.replacement += &next.replacement;
            Self { span: whole.span.to(next.span), ..whole }
        })
    }

    pub fn titled(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }
}
