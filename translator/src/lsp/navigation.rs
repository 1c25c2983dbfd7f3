//! Hover, definitions, references, and the hints on an implicit `elab`.

use gen_lsp_types::{
    Contents, Hover, InlayHint, Label, Location, Position, Range, ReferenceParams,
};

use super::project::{Occurrence, View};
use crate::infer::Choice;
use crate::typed::VarId;

impl View<'_> {
    /// The name that a position is in, or else the one that it follows directly.
    pub(super) fn occurrence(self, position: Position) -> Option<Occurrence> {
        let (all, offset) = (self.project.occurrences(), self.offset(position));
        let after = all.partition_point(|it| (it.span.file, it.span.start) <= (self.file, offset));
        all[..after].last().filter(|it| it.span.file == self.file && offset <= it.span.end).copied()
    }

    pub fn hover(self, position: Position) -> Option<Hover> {
        let Occurrence { span, definition, .. } = self.occurrence(position)?;
        let (code, docs) =
            (self.analysis().declaration(definition), self.analysis().docs(definition));
        Some(Hover {
            contents: Contents::MarkupContent(self.workspace.client.hover(&code, &docs)),
            range: Some(self.range(span)),
        })
    }

    pub fn definition(self, position: Position) -> Option<Location> {
        Some(self.location(self.analysis().name(self.occurrence(position)?.definition).span))
    }

    pub fn references(self, params: ReferenceParams) -> Option<Vec<Location>> {
        let wanted = self.occurrence(params.text_document_position_params.position)?.definition;
        let same = self.project.occurrences_of(wanted).into_iter();
        let shown = same.filter(|it| params.context.include_declaration || !it.is_declaration);
        Some(shown.map(|it| self.location(it.span)).collect())
    }

    pub fn inlay_hints(self, range: Range) -> Vec<InlayHint> {
        let hint = |choice: &Choice| {
            let names: Vec<_> = choice.elaborations.iter().map(|it| self.chosen(it)).collect();
            InlayHint {
                position: self.range(choice.keyword).end,
                label: Label::String(format!("[{}]", names.join(", "))),
                kind: None,
                text_edits: None,
                tooltip: None,
                padding_left: None,
                padding_right: None,
                data: None,
            }
        };
        let choices = self.analysis().facts.choices.iter();
        choices
            .filter(|it| !it.elaborations.is_empty() && self.touches(it.keyword, range))
            .map(hint)
            .collect()
    }

    /// An elaboration's name, or for a nameless one its effect and its line.
    fn chosen(self, (variable, path): &(VarId, Option<String>)) -> String {
        let name = &self.analysis().program.variables[*variable].name;
        if !name.text.is_empty() {
            return path.clone().unwrap_or_else(|| name.text.clone());
        }
        let text = &self.analysis().sources.files[name.span.file].text;
        let effect = &text[name.span.start as usize..name.span.end as usize];
        let line = self.range(name.span).start.line + 1;
        match self.project.path(name.span.file).file_name().filter(|_| name.span.file != self.file)
        {
            Some(file) => format!("{effect} at {}:{line}", file.display()),
            None => format!("{effect} at line {line}"),
        }
    }
}
