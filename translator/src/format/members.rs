//! Records, and chains of fields and method calls.

use super::sequence::Separator;
use super::types::path;
use super::{Layout, Printer};
use crate::source::Span;
use crate::syntax::*;

/// The last call of a chain hangs only if all before it is no wider than this.
const BEFORE_HANGING: usize = 60;

/// One `.field` or `.method(..)` of a chain.
struct Link<'a> {
    /// The comments before it, and the line end that they need.
    comments: Option<Layout<'a>>,
    layout: Layout<'a>,
    is_call: bool,
}

fn separator(has_rest: bool) -> Separator {
    if has_rest { Separator::CommaBetween } else { Separator::Comma }
}

impl<'a> Printer<'a> {
    pub(super) fn record(&mut self, record: &'a Record, end: u32) -> Layout<'a> {
        let fields =
            record.fields.iter().map(|(name, value)| (name.span.start, (Some(name), value)));
        let last = record.fields.last().map_or(record.path.span, |field| field.1.span);
        let base = record.base.as_ref().map(|base| {
            (self.find("..", last.end, base.span.start).unwrap_or(base.span.start), (None, base))
        });
        let parts = self.sequence(fields.chain(base), end, |printer, (name, value)| match name {
            Some(name) if name.span == value.span => printer.expr(value),
            Some(name) => Layout::text(&name.text) + ":" + printer.continuation(value),
            None => Layout::text("..") + printer.expr(value),
        });
        let layout = path(&record.path)
            + " "
            + parts.braces(separator(record.base.is_some()), false).group();
        // A short one is better kept whole.
        let hangs = layout.width > 40;
        layout.hanging(hangs)
    }

    pub(super) fn record_pattern(
        &mut self,
        fields: &'a [(Name, Pattern)],
        has_rest: bool,
        Span { start, end, .. }: Span,
    ) -> Layout<'a> {
        let last = fields.last().map_or(start, |field| field.1.span.end);
        let rest = self.find("..", last, end).filter(|_| has_rest).map(|start| (start, None));
        let fields =
            fields.iter().map(|field| (field.0.span.start.min(field.1.span.start), Some(field)));
        let parts = self.sequence(fields.chain(rest), end, |printer, field| match field {
            Some((name, pattern)) if name.span.end == pattern.span.end => printer.pattern(pattern),
            Some((name, pattern)) => Layout::text(&name.text) + ": " + printer.pattern(pattern),
            None => Layout::text(".."),
        });
        parts.braces(separator(has_rest), false).group().hanging(false)
    }

    /// What follows the name of a constructor in its declaration.
    pub(super) fn fields(&mut self, constructor: &'a Constructor) -> Layout<'a> {
        let Constructor { fields, field_names, rest, span, .. } = constructor;
        if field_names.is_empty() && rest.is_none() {
            return self.types(fields, span.end);
        }
        let fields = fields.iter().enumerate().map(|(index, ty)| {
            let name = field_names.get(index).map(|it| &it.0);
            (name.map_or(ty.span, |name| name.span).start, Some((name, ty)))
        });
        let fields = fields.chain(rest.map(|rest| (rest.start, None)));
        let fields = self.sequence(fields, span.end, |printer, field| match field {
            Some((Some(name), ty)) => Layout::text(&name.text) + ": " + printer.ty(ty),
            Some((None, ty)) => printer.ty(ty),
            None => Layout::text(".."),
        });
        if !self.has_braces(constructor) {
            return fields.list("(", ")");
        }
        Layout::text(" ") + fields.braces(separator(rest.is_some()), false).group()
    }

    pub(super) fn has_braces(&self, constructor: &Constructor) -> bool {
        self.text[..constructor.span.end as usize].ends_with('}')
    }

    /// A chain with several calls breaks before each of them or none. The fields that it starts with
    /// stay on its first line.
    pub(super) fn members(&mut self, mut first: &'a Expr) -> Layout<'a> {
        let mut links = Vec::new();
        loop {
            let (whole, name, arguments) = match &first.kind {
                ExprKind::Field(whole, name) => (&**whole, name, None),
                ExprKind::MethodCall(call) => {
                    (&call.receiver, &call.name, Some(&call.arguments[..]))
                }
                _ => break,
            };
            links.push((name, arguments, first.span.end));
            first = whole;
        }
        // Without the space, `1 .0` would be a number.
        let is_number = matches!(first.kind, ExprKind::Literal(Literal::Int(_)));
        let needs_gap = is_number && links.last().is_some_and(|link| link.1.is_none());
        let first = self.expr(first);
        let links: Vec<_> = links
            .into_iter()
            .rev()
            .map(|(name, arguments, end)| self.link(name, arguments, end))
            .collect();
        let first = if needs_gap && links[0].comments.is_none() { first + " " } else { first };

        let (last, others) = (&links[links.len() - 1].layout, &links[..links.len() - 1]);
        let before = others.iter().fold(first.width, |sum, it| sum.saturating_add(it.layout.width));
        let last_hangs = last.hangs && !last.fits_own_line() && before <= BEFORE_HANGING;
        let may_break = links.iter().any(|link| link.comments.is_some())
            || links.iter().filter(|link| link.is_call).count() > 1 && !last_hangs;
        if !may_break {
            return links.into_iter().fold(first, |all, link| all + link.layout);
        }
        let (mut rest, mut has_begun) = (Layout::empty(), false);
        for Link { comments, layout, is_call } in links {
            has_begun |= is_call || comments.is_some();
            let line = if has_begun { Layout::tight_line() } else { Layout::empty() };
            rest += comments.unwrap_or(line) + layout;
        }
        (first + rest.indent()).group().hanging(false)
    }

    /// A comment on either side of the dot goes before it, and ends its line.
    fn link(&mut self, name: &'a Name, arguments: Option<&'a [Expr]>, end: u32) -> Link<'a> {
        let mut comments = self.comments.trailing(None, name.span.start);
        while let Some((_, comment)) = self.comments.dangling(name.span.start) {
            comments = Some(comments.unwrap_or_else(Layout::empty) + Layout::hard_line() + comment);
        }
        let mut layout = Layout::text(".") + &*name.text;
        if let Some(arguments) = arguments {
            layout += self.exprs(arguments, end).arguments();
        }
        let comments = comments.map(|comments| comments + Layout::hard_line());
        Link { comments, layout, is_call: arguments.is_some() }
    }
}
