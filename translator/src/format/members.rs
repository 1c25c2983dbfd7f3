//! Records, and chains of fields and method calls.

use super::comments::Gap;
use super::sequence::Separator;
use super::types::path;
use super::{Layout, Printer};
use crate::syntax::*;

impl<'a> Printer<'a> {
    pub(super) fn record(&mut self, record: &'a Record, end: u32) -> Layout<'a> {
        let fields =
            record.fields.iter().map(|(name, value)| (name.span.start, (Some(name), value)));
        let base = record.base.iter().map(|base| (base.span.start, (None, base)));
        let parts = self.sequence(fields.chain(base), end, |printer, (name, value)| match name {
            Some(name) if name.span == value.span => printer.expr(value),
            Some(name) => Layout::text(&name.text) + ":" + printer.continuation(value),
            None => Layout::text("..") + printer.expr(value),
        });
        let layout = path(&record.path) + " " + parts.braces(Separator::Comma, false).group();
        // A short one is better kept whole.
        let hangs = layout.width > 40;
        layout.hanging(hangs)
    }

    pub(super) fn record_pattern(
        &mut self,
        fields: &'a [(Name, Pattern)],
        has_rest: bool,
        end: u32,
    ) -> Layout<'a> {
        let fields =
            fields.iter().map(|field| (field.0.span.start.min(field.1.span.start), Some(field)));
        let rest = has_rest.then_some((end.saturating_sub(1), None));
        let parts = self.sequence(fields.chain(rest), end, |printer, field| match field {
            Some((name, pattern)) if name.span.end == pattern.span.end => printer.pattern(pattern),
            Some((name, pattern)) => Layout::text(&name.text) + ": " + printer.pattern(pattern),
            None => Layout::text(".."),
        });
        parts.braces(Separator::Comma, false).group().hanging(false)
    }

    /// What follows the name of a constructor in its declaration.
    pub(super) fn fields(&mut self, constructor: &'a Constructor) -> Layout<'a> {
        if constructor.field_names.is_empty() {
            return self.types(&constructor.fields, constructor.span.end);
        }
        let fields = constructor.field_names.iter().zip(&constructor.fields);
        let fields = fields.map(|((name, _), ty)| (name.span.start, (name, ty)));
        let fields = self.sequence(fields, constructor.span.end, |printer, (name, ty)| {
            Layout::text(&name.text) + ": " + printer.ty(ty)
        });
        Layout::text(" ") + fields.braces(Separator::Comma, false).group()
    }

    /// A chain with several calls breaks before each of them or none.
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
        let may_break = links.iter().filter(|link| link.1.is_some()).count() > 1;
        // Without the space, `1 .0` would be a number.
        let is_number = matches!(first.kind, ExprKind::Literal(Literal::Int(_)));
        let gap =
            if is_number && links.last().is_some_and(|link| link.1.is_none()) { " " } else { "" };
        let (first, mut rest, mut is_broken) = (self.expr(first) + gap, Layout::empty(), may_break);
        for (name, arguments, end) in links.into_iter().rev() {
            let position = name.span.start;
            let trailing = self.comments.trailing(Some(position), position);
            let leading = self.comments.leading(position, Gap::LineEnd);
            let needs_line = trailing.is_some() || leading.width == usize::MAX;
            is_broken |= needs_line;
            rest += trailing.unwrap_or_else(Layout::empty);
            if needs_line {
                rest += Layout::hard_line();
            } else if may_break && arguments.is_some() {
                rest += Layout::tight_line();
            }
            rest += leading + "." + &*name.text;
            if let Some(arguments) = arguments {
                rest += self.exprs(arguments, end).arguments();
            }
        }
        if is_broken { (first + rest.indent()).group().hanging(false) } else { first + rest }
    }
}
