//! Errors and warnings, and their quick fixes.

use gen_lsp_types::{
    self as lsp, CodeAction, CodeActionKind, DiagnosticRelatedInformation, DiagnosticSeverity,
    Range, TextEdit, WorkspaceEdit,
};
use serde_json::{Value, json};

use super::project::View;
use crate::diagnostic::{Diagnostic, Fix};

/// The command that applies its argument, an edit, for an editor whose code actions are commands.
pub const APPLY_FIX: &str = "elab.applyFix";

impl View<'_> {
    pub fn diagnostics(self) -> Vec<lsp::Diagnostic> {
        let here = self.analysis().diagnostics.iter().filter(|it| it.span.file == self.file);
        here.map(|diagnostic| self.convert(diagnostic)).collect()
    }

    /// The quick fixes in a range, unless the editor wants `only` actions of other kinds.
    pub fn code_actions(self, range: Range, only: Option<Vec<String>>) -> Value {
        let is_wanted =
            only.is_none_or(|kinds| kinds.iter().any(|it| it == "quickfix" || it.is_empty()));
        let fixes = if is_wanted { self.quick_fixes(range) } else { Vec::new() };
        let client = &self.workspace.client;
        if client.takes_action_literals() {
            return json!(fixes);
        }
        let command = |fix: CodeAction| {
            let arguments = [fix.edit];
            json!({ "title": fix.title, "command": APPLY_FIX, "arguments": arguments })
        };
        fixes.into_iter().filter(|_| client.applies_edits()).map(command).collect()
    }

    fn quick_fixes(self, range: Range) -> Vec<CodeAction> {
        let action = |(diagnostic, fix): (&Diagnostic, &Fix)| {
            let lsp::Location { uri, range } = self.location(fix.span);
            let changes = [(uri, vec![TextEdit { range, new_text: fix.replacement.clone() }])];
            CodeAction {
                title: fix.title.clone(),
                kind: Some(CodeActionKind::QuickFix),
                diagnostics: Some(vec![self.convert(diagnostic)]),
                edit: Some(WorkspaceEdit { changes: Some(changes.into()), ..Default::default() }),
                ..Default::default()
            }
        };
        let here = self.analysis().diagnostics.iter().filter(|it| self.touches(it.span, range));
        here.flat_map(|it| it.fixes.iter().map(move |fix| (it, fix))).map(action).collect()
    }

    fn convert(self, diagnostic: &Diagnostic) -> lsp::Diagnostic {
        let mut lines = vec![diagnostic.message.clone()];
        lines.extend(diagnostic.label.clone());
        let shows_related = self.workspace.client.shows_related_places();
        for (span, label) in diagnostic.related.iter().filter(|_| !shows_related) {
            lines.push(format!("{}: {label}", self.analysis().sources.position(*span)));
        }
        lines.extend(diagnostic.notes.iter().map(|note| format!("note: {note}")));
        lines.extend(diagnostic.help.iter().map(|help| format!("help: {help}")));
        let related =
            diagnostic.related.iter().map(|(span, message)| DiagnosticRelatedInformation {
                location: self.location(*span),
                message: message.clone(),
            });
        lsp::Diagnostic {
            range: self.range(diagnostic.span),
            severity: Some(if diagnostic.is_error() {
                DiagnosticSeverity::Error
            } else {
                DiagnosticSeverity::Warning
            }),
            source: Some("elab".to_owned()),
            message: lsp::Message::String(lines.join("\n")),
            related_information: shows_related.then(|| related.collect()),
            ..Default::default()
        }
    }
}
