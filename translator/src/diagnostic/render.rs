//! Diagnostics as text, in rustc's style.

use annotate_snippets::{
    Annotation, AnnotationKind, Element, Group, Level, Origin, Renderer, Snippet,
};

use super::Diagnostic;
use crate::source::{File, Sources, Span};

/// Drawing takes time in the length of a line, and nobody wrote a longer one by hand.
const LONGEST_LINE: usize = 2000;

/// The message with its excerpts, styled with ANSI escapes if `is_styled`.
pub fn render(diagnostic: &Diagnostic, sources: &Sources, is_styled: bool) -> String {
    let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
    let mut marks = vec![(diagnostic.span, AnnotationKind::Primary, diagnostic.label.as_deref())];
    let related = diagnostic.related.iter();
    marks.extend(related.map(|(span, label)| (*span, AnnotationKind::Context, Some(&**label))));

    let mut report = Group::with_title(level.primary_title(&diagnostic.message));
    while let Some(&(Span { file, .. }, ..)) = marks.first() {
        let here: Vec<_> = marks.extract_if(.., |mark| mark.0.file == file).collect();
        let file = &sources.files[file];
        report = match excerpt(file, &here) {
            Some(excerpt) => report.element(excerpt),
            None => report.elements(here.iter().flat_map(|mark| position(file, mark))),
        };
    }
    let notes = diagnostic.notes.iter().map(|note| Level::NOTE.message(note));
    let help = diagnostic.help.iter().map(|help| Level::HELP.message(help));
    let renderer = if is_styled { Renderer::styled() } else { Renderer::plain() };
    renderer.render(&[report.elements(notes.chain(help))])
}

type Mark<'a> = (Span, AnnotationKind, Option<&'a str>);

/// Only the lines from the first mark to the last, so that the cost does not grow with the file.
fn excerpt<'a>(file: &'a File, marks: &[Mark<'a>]) -> Option<Snippet<'a, Annotation<'a>>> {
    let text = &file.text;
    let offset = |offset: u32| text.len().min(offset as usize);
    let first = marks.iter().map(|mark| offset(mark.0.start)).min().unwrap_or(0);
    let last = marks.iter().map(|mark| offset(mark.0.end)).max().unwrap_or(0);
    let start = text[..first].rfind('\n').map_or(0, |line_end| line_end + 1);
    let end = text[last..].find('\n').map_or(text.len(), |length| last + length);
    if text[start..end].lines().any(|line| line.len() > LONGEST_LINE) {
        return None;
    }
    let annotations = marks.iter().map(|&(span, kind, label)| {
        kind.span(offset(span.start) - start..offset(span.end) - start).label(label)
    });
    let snippet = Snippet::source(&text[start..end]).path(&file.name);
    Some(snippet.line_start(file.line_and_column(start as u32).0).annotations(annotations))
}

/// A mark without its excerpt.
fn position<'a>(file: &'a File, &(span, _, label): &Mark<'a>) -> impl Iterator<Item = Element<'a>> {
    let (line, column) = file.line_and_column(span.start);
    let origin = Origin::path(&file.name).line(line).char_column(column);
    std::iter::once(origin.into()).chain(label.map(|label| Level::NOTE.message(label).into()))
}
