//! The comments that are still to be printed, and where each stood on its line.

use super::Layout;
use crate::source::Span;

struct Comment<'a> {
    text: &'a str,
    start: u32,
    gap: Gap,
    /// The position of the code that follows it on its line, if any does.
    leads: Option<u32>,
}

/// The white space before something.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gap {
    Space,
    LineEnd,
    BlankLine,
}

impl Gap {
    pub fn before(text: &str, position: u32) -> Self {
        let before = &text[..position as usize];
        match before[before.trim_end().len()..].matches('\n').count() {
            0 => Self::Space,
            1 => Self::LineEnd,
            _ => Self::BlankLine,
        }
    }
}

/// A stack: the next comment in the source is the last.
pub struct Comments<'a>(Vec<Comment<'a>>);

impl<'a> Comments<'a> {
    pub fn new(text: &'a str, spans: &[Span]) -> Self {
        let mut comments: Vec<Comment> = Vec::new();
        for span in spans.iter().rev() {
            let after = text[span.end as usize..].trim_start_matches([' ', '\t', '\r', '\x0c']);
            let next = (text.len() - after.len()) as u32;
            let leads = match comments.last() {
                Some(comment) if comment.start == next => comment.leads,
                _ => (!after.is_empty() && !after.starts_with('\n')).then_some(next),
            };
            let gap = Gap::before(text, span.start);
            let text = text[span.start as usize..span.end as usize].trim_end();
            comments.push(Comment { text, start: span.start, gap, leads });
        }
        Self(comments)
    }

    /// The gap before the next comment, if it comes before `limit`.
    pub fn next_gap(&self, limit: u32) -> Option<Gap> {
        self.0.last().filter(|comment| comment.start < limit).map(|comment| comment.gap)
    }

    /// Whether the next comment comes before `limit` and needs a line of its own.
    pub fn breaks_line(&self, limit: u32) -> bool {
        self.0.last().is_some_and(|comment| comment.start < limit && comment.leads != Some(limit))
    }

    /// The comments before `limit` that follow code on their line, but not those that lead up to
    /// the code at `limit`. A line end must come after them.
    pub fn trailing(&mut self, limit: Option<u32>, end: u32) -> Option<Layout<'a>> {
        let trails = |comment: &mut Comment| {
            comment.start < limit.unwrap_or(end)
                && comment.gap == Gap::Space
                && (limit.is_none() || comment.leads != limit)
        };
        let mut trailing = None;
        while let Some(comment) = self.0.pop_if(trails) {
            let before = trailing.unwrap_or_else(Layout::empty);
            trailing = Some(before + Layout::unmeasured(" ") + Layout::unmeasured(comment.text));
            if !comment.text.starts_with("/*") {
                break;
            }
        }
        trailing
    }

    /// The comments before the code at `start`, whose gap is `gap`, each with the space after it.
    pub fn leading(&mut self, start: u32, gap: Gap) -> Layout<'a> {
        let mut leading = Layout::empty();
        while let Some(comment) = self.0.pop_if(|comment| comment.start < start) {
            leading += match comment.leads == Some(start) {
                true => Layout::text(comment.text) + " ",
                false => {
                    let gap = self.next_gap(start).unwrap_or(gap);
                    Layout::unmeasured(comment.text) + blank_line(gap) + Layout::hard_line()
                }
            };
        }
        leading
    }

    /// The next comment before `end`, with its gap, for a line of its own.
    pub fn dangling(&mut self, end: u32) -> Option<(Gap, Layout<'a>)> {
        let comment = self.0.pop_if(|comment| comment.start < end)?;
        Some((comment.gap, Layout::unmeasured(comment.text)))
    }
}

/// Goes before a line end to keep a blank line.
pub fn blank_line<'a>(gap: Gap) -> Layout<'a> {
    if gap == Gap::BlankLine { Layout::blank_line() } else { Layout::empty() }
}
