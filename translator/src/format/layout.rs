//! Text with places where a line may end: a document of the `pretty` crate, together with its width
//! on one line. Knowing the width lets the printer choose a style without rendering each.

use std::borrow::Cow;
use std::ops::{Add, AddAssign};

use pretty::{Doc, RcDoc};

const PAGE_WIDTH: usize = 100;
const INDENT: isize = 4;
/// The most that fits a line of its own, two levels in.
const OWN_LINE_WIDTH: usize = PAGE_WIDTH - 2 * INDENT as usize;

#[derive(Clone)]
pub struct Layout<'a> {
    doc: RcDoc<'a>,
    /// On one line, or `usize::MAX` if it cannot be on one.
    pub width: usize,
    /// Whether it ends in brackets that can take up several lines without moving its start.
    pub hangs: bool,
    /// Whether a line may end anywhere in it.
    pub can_break: bool,
}

impl<'a> Layout<'a> {
    fn new(doc: RcDoc<'a>, width: usize) -> Self {
        Self { doc, width, hangs: false, can_break: false }
    }

    fn line_end(doc: RcDoc<'a>, width: usize) -> Self {
        Self { can_break: true, ..Self::new(doc, width) }
    }

    pub fn empty() -> Self {
        Self::new(RcDoc::nil(), 0)
    }

    /// Line ends in it, as in a string or a comment, are kept as they are.
    pub fn text(text: impl Into<Cow<'a, str>>) -> Self {
        let text = text.into();
        let width = text.chars().take_while(|&character| character != '\n').count();
        Self::measured(text, width)
    }

    /// Text that may stick out of the page.
    pub fn unmeasured(text: &'a str) -> Self {
        Self::measured(text.into(), 0)
    }

    fn measured(text: Cow<'a, str>, width: usize) -> Self {
        let text = match text {
            Cow::Borrowed(text) => Doc::BorrowedText(text),
            Cow::Owned(text) => Doc::OwnedText(text.into()),
        };
        Self::new(RcDoc::new(Doc::RenderLen(width, RcDoc::new(text))), width)
    }

    /// A space, or a line end if the group around it does not fit.
    pub fn line() -> Self {
        Self::line_end(RcDoc::line(), 1)
    }

    /// Nothing, or a line end if the group around it does not fit.
    pub fn tight_line() -> Self {
        Self::line_end(RcDoc::line_(), 0)
    }

    pub fn hard_line() -> Self {
        Self::line_end(RcDoc::hardline(), usize::MAX)
    }

    /// Goes before a line end to leave a blank line, which has no indentation.
    pub fn blank_line() -> Self {
        Self::unmeasured("\n")
    }

    /// Only if the group around it does not fit.
    pub fn if_broken(text: &'a str) -> Self {
        Self::new(RcDoc::text(text).flat_alt(RcDoc::nil()), 0)
    }

    pub fn group(self) -> Self {
        Self { doc: self.doc.group(), ..self }
    }

    pub fn indent(self) -> Self {
        Self { doc: self.doc.nest(INDENT), ..self }
    }

    pub fn hanging(self, hangs: bool) -> Self {
        Self { hangs, ..self }
    }

    pub fn fits_own_line(&self) -> bool {
        self.width <= OWN_LINE_WIDTH
    }

    /// After a space, or on a line of its own if that would keep it whole.
    pub fn beside_or_below(self) -> Self {
        if self.hangs || !self.fits_own_line() {
            return (Self::text(" ") + self.clone()).hanging(self.hangs);
        }
        (Self::line() + self).indent().group()
    }

    pub fn join(parts: impl IntoIterator<Item = Self>, separator: Self) -> Self {
        let joined = parts.into_iter().reduce(|all, part| all + separator.clone() + part);
        joined.unwrap_or_else(Self::empty)
    }

    pub fn render(&self) -> String {
        self.doc.pretty(PAGE_WIDTH).to_string()
    }
}

impl<'a> From<&'a str> for Layout<'a> {
    fn from(text: &'a str) -> Self {
        Self::text(text)
    }
}

impl<'a, Next: Into<Layout<'a>>> Add<Next> for Layout<'a> {
    type Output = Self;

    /// The result hangs if its end does.
    fn add(self, next: Next) -> Self {
        let next = next.into();
        Self {
            doc: self.doc.append(next.doc),
            width: self.width.saturating_add(next.width),
            hangs: next.hangs,
            can_break: self.can_break || next.can_break,
        }
    }
}

impl<'a, Next: Into<Layout<'a>>> AddAssign<Next> for Layout<'a> {
    fn add_assign(&mut self, next: Next) {
        *self = self.clone() + next;
    }
}
