//! Things that follow each other, on one line or one to a line, and the comments between them.

use super::comments::{Gap, blank_line};
use super::{Layout, Printer};

/// An argument hangs only if the others, together, are no wider than this.
const BESIDE_HANGING: usize = 40;

pub struct Item<'a> {
    gap: Gap,
    /// The item, with the comments before it.
    layout: Layout<'a>,
    trailing: Option<Layout<'a>>,
}

pub struct Sequence<'a> {
    items: Vec<Item<'a>>,
    /// The comments after the last item.
    dangling: Vec<(Gap, Layout<'a>)>,
    /// Whether a comment between the items ends a line.
    has_comment_lines: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Separator {
    Comma,
    /// Never after the last item, which is the `..` of a record.
    CommaBetween,
    None,
}

impl<'a> Printer<'a> {
    /// Prints `parts`, each given with its position, and the comments up to `end`.
    pub(super) fn sequence<T>(
        &mut self,
        parts: impl IntoIterator<Item = (u32, T)>,
        end: u32,
        mut print: impl FnMut(&mut Self, T) -> Layout<'a>,
    ) -> Sequence<'a> {
        let mut parts = parts.into_iter().peekable();
        let mut items = Vec::new();
        let mut has_comment_lines = false;
        while let Some((start, part)) = parts.next() {
            let own_gap = Gap::before(self.text, start);
            let gap = self.comments.next_gap(start).unwrap_or(own_gap);
            let leading = self.comments.leading(start, own_gap);
            has_comment_lines |= leading.width == usize::MAX;
            let layout = leading + print(self, part);
            let trailing = self.comments.trailing(parts.peek().map(|next| next.0), end);
            has_comment_lines |= trailing.is_some();
            items.push(Item { gap, layout, trailing });
        }
        let dangling: Vec<_> = std::iter::from_fn(|| self.comments.dangling(end)).collect();
        has_comment_lines |= !dangling.is_empty();
        Sequence { items, dangling, has_comment_lines }
    }
}

impl<'a> Sequence<'a> {
    pub fn is_empty(&self) -> bool {
        self.items.is_empty() && self.dangling.is_empty()
    }

    /// The width of the items on one line, without their separators.
    pub fn width(&self) -> usize {
        self.items.iter().fold(0, |sum, item| sum.saturating_add(item.layout.width))
    }

    /// The items with `line` between them. Blank lines are kept only where `line` is sure to end a line.
    pub fn lines(self, separator: Separator, line: Layout<'a>) -> Layout<'a> {
        let count = self.items.len();
        let items = self.items.into_iter().enumerate().map(|(index, item)| {
            let separator = match separator {
                Separator::Comma | Separator::CommaBetween if index + 1 < count => {
                    Layout::text(",")
                }
                Separator::None | Separator::CommaBetween => Layout::empty(),
                Separator::Comma => Layout::if_broken(","),
            };
            (item.gap, item.layout + separator + item.trailing.unwrap_or_else(Layout::empty))
        });
        let mut rows = items.chain(self.dangling);
        let first = rows.next().map_or_else(Layout::empty, |(_, layout)| layout);
        rows.fold(first, |all, (gap, layout)| {
            let gap = if line.width == usize::MAX { gap } else { Gap::LineEnd };
            all + blank_line(gap) + line.clone() + layout
        })
    }

    /// In braces, and not yet a group, so that several can break together.
    pub fn braces(self, separator: Separator, must_break: bool) -> Layout<'a> {
        if self.is_empty() {
            return Layout::text("{}");
        }
        let must_break = must_break || self.has_comment_lines;
        let line = if must_break { Layout::hard_line() } else { Layout::line() };
        let inside = (line.clone() + self.lines(separator, line.clone())).indent();
        (Layout::text("{") + inside + line + "}").hanging(true)
    }

    /// In braces, one to a line if there are several.
    pub fn members(self) -> Layout<'a> {
        let must_break = self.items.len() > 1;
        self.braces(Separator::None, must_break).group()
    }

    /// With commas, on one line or one to a line.
    pub fn list(self, open: &'a str, close: &'a str) -> Layout<'a> {
        self.list_with(open, close, Layout::line())
    }

    /// With commas, as many to a line as fit.
    pub fn filled(self, open: &'a str, close: &'a str) -> Layout<'a> {
        self.list_with(open, close, Layout::line().group())
    }

    fn list_with(self, open: &'a str, close: &'a str, line: Layout<'a>) -> Layout<'a> {
        if self.is_empty() {
            return Layout::text(open) + close;
        }
        let (edge, line) = match self.has_comment_lines {
            true => (Layout::hard_line(), Layout::hard_line()),
            false => (Layout::tight_line(), line),
        };
        let inside = (edge.clone() + self.lines(Separator::Comma, line)).indent();
        (Layout::text(open) + inside + edge + close).group()
    }

    /// Like a list in parentheses, but a function or a block may hang beside a few short arguments.
    pub fn arguments(self) -> Layout<'a> {
        let layouts = || self.items.iter().map(|item| &item.layout);
        let hanging = layouts().enumerate().filter(|(_, layout)| layout.hangs);
        let widest = hanging.max_by_key(|(_, layout)| layout.width).map(|(index, _)| index);
        let others = layouts().enumerate().filter(|&(index, _)| Some(index) != widest);
        let width = others.fold(0usize, |sum, (_, layout)| sum.saturating_add(layout.width));
        let Some(index) = widest.filter(|_| width <= BESIDE_HANGING && !self.has_comment_lines)
        else {
            return self.list("(", ")");
        };
        // Unless the hanging argument is what breaks, the line would end inside one of the others.
        let hanging = &self.items[index].layout;
        let can_break = |items: &[Item]| items.iter().any(|item| item.layout.can_break);
        if hanging.fits_own_line() && can_break(&self.items[index + 1..])
            || hanging.width <= BESIDE_HANGING && can_break(&self.items[..index])
        {
            return self.list("(", ")");
        }
        let is_last = index == self.items.len() - 1;
        let inside = Layout::join(self.items.into_iter().map(|item| item.layout), ", ".into());
        (Layout::text("(") + inside + ")").hanging(is_last)
    }
}
