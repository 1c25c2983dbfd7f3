//! Types, rows, patterns and literals.

use super::{Layout, Printer};
use crate::source::Span;
use crate::syntax::{self, *};

pub fn path(path: &Path) -> Layout<'_> {
    let names = path.modules.iter().chain([&path.name]);
    Layout::join(names.map(|name| Layout::text(&name.text)), "::".into())
}

pub fn start_of(computation: &Computation) -> u32 {
    computation.row.as_ref().map_or(computation.ty.span, |row| row.span).start
}

impl<'a> Printer<'a> {
    pub(super) fn ty(&mut self, ty: &'a Type) -> Layout<'a> {
        match &ty.kind {
            TypeKind::Inferred | TypeKind::Error => Layout::text("_"),
            TypeKind::Named(name, arguments) => path(name) + self.type_arguments(arguments),
            TypeKind::Tuple(items) => self.types(items, ty.span.end),
            TypeKind::Function(params, result) => {
                Layout::text("fn") + self.function_type(params, result)
            }
        }
    }

    pub(super) fn types(&mut self, types: &'a [Type], end: u32) -> Layout<'a> {
        self.sequence(types.iter().map(|ty| (ty.span.start, ty)), end, Self::ty).list("(", ")")
    }

    pub(super) fn function_type(
        &mut self,
        params: &'a [Type],
        result: &'a Computation,
    ) -> Layout<'a> {
        self.types(params, start_of(result)) + " " + self.computation(result)
    }

    pub(super) fn computation(&mut self, computation: &'a Computation) -> Layout<'a> {
        match &computation.row {
            Some(row) => self.row(row) + " " + self.ty(&computation.ty),
            None => self.ty(&computation.ty),
        }
    }

    /// Never broken, so that a long signature breaks at its parameters.
    fn type_arguments(&mut self, arguments: &'a [TypeArgument]) -> Layout<'a> {
        if arguments.is_empty() {
            return Layout::empty();
        }
        let arguments = arguments.iter().map(|argument| match argument {
            TypeArgument::Type(computation) => self.computation(computation),
            TypeArgument::Row(row) => self.row(row),
        });
        Layout::text("[") + Layout::join(arguments, ", ".into()) + "]"
    }

    pub(super) fn row(&mut self, row: &'a Row) -> Layout<'a> {
        let labels = Layout::join(row.labels.iter().map(|label| self.label(label)), ", ".into());
        let bar = if row.labels.is_empty() { "|" } else { " | " };
        let inside = row.tail.iter().fold(labels, |labels, tail| labels + bar + &*tail.text);
        Layout::text("<") + inside + ">"
    }

    pub(super) fn label(&mut self, label: &'a Label) -> Layout<'a> {
        path(&label.effect) + self.type_arguments(&label.arguments)
    }

    /// As it was spelt, without the space, comments or parentheses that its span may hold.
    pub(super) fn literal(&self, span: Span) -> Layout<'a> {
        let text = &self.text[span.start as usize..span.end as usize];
        let tokens = syntax::lex(span.file, text).tokens.into_iter();
        let parts = tokens
            .filter(|token| {
                !matches!(
                    token.kind,
                    TokenKind::Fixed("(" | ")" | ",") | TokenKind::Doc(_) | TokenKind::Attribute(_)
                )
            })
            .map(|token| Layout::text(&text[token.span.start as usize..token.span.end as usize]));
        Layout::join(parts, Layout::empty())
    }

    pub(super) fn pattern(&mut self, pattern: &'a Pattern) -> Layout<'a> {
        let end = pattern.span.end;
        match &pattern.kind {
            PatternKind::Wildcard | PatternKind::Error => Layout::text("_"),
            PatternKind::Name(name) => Layout::text(&name.text),
            PatternKind::Mutable(name) => Layout::text("mut ") + &*name.text,
            PatternKind::Rest => Layout::text(".."),
            PatternKind::Record { path: name, fields, has_rest } => {
                path(name)
                    + " "
                    + self.record_pattern(
                        fields,
                        *has_rest,
                        Span { start: name.span.end, ..pattern.span },
                    )
            }
            PatternKind::Or(alternatives) => {
                let alternatives = alternatives.iter().map(|alternative| self.pattern(alternative));
                Layout::join(alternatives, Layout::line() + "| ").group()
            }
            PatternKind::Literal(_) => self.literal(pattern.span),
            PatternKind::Tuple(items) => self.patterns(items, end),
            PatternKind::Constructor(name, fields) => path(name) + self.patterns(fields, end),
            PatternKind::List(items, rest) => {
                let mut parts: Vec<_> = items.iter().map(|item| self.pattern(item)).collect();
                parts.extend(rest.iter().map(|rest| {
                    match &self.text[rest.span.start as usize..] {
                        bare if bare.starts_with("..")
                            && matches!(rest.kind, PatternKind::Wildcard) =>
                        {
                            Layout::text("..")
                        }
                        _ => Layout::text("..") + self.pattern(rest),
                    }
                }));
                let separator = Layout::text(",") + Layout::line().group();
                Layout::text("[") + Layout::join(parts, separator).indent() + "]"
            }
        }
    }

    pub(super) fn patterns(&mut self, patterns: &'a [Pattern], end: u32) -> Layout<'a> {
        let patterns = patterns.iter().map(|pattern| (pattern.span.start, pattern));
        self.sequence(patterns, end, Self::pattern).list("(", ")")
    }

    pub(super) fn port_pattern(&mut self, pattern: &'a PortPattern) -> Layout<'a> {
        match &pattern.kind {
            PortPatternKind::Value(value) => self.pattern(value),
            PortPatternKind::Either(either) => Layout::text("<") + self.pattern(either) + ">",
            PortPatternKind::Request { operation, params, continuation } => {
                let request = path(operation) + self.patterns(params, continuation.span.start);
                Layout::text("<") + request + " -> " + self.pattern(continuation) + ">"
            }
        }
    }
}
