//! What the editor has said that it can do. Where it is silent, it gets the protocol's oldest form.

use gen_lsp_types::{MarkupContent, MarkupKind};
use serde::Serialize;
use serde_json::{Value, json};

/// The `capabilities` of the `initialize` request.
#[derive(Default)]
pub struct Client(pub Value);

/// The first version of the protocol had this many kinds of symbol, and of completion.
const FIRST_KINDS: u64 = 18;

impl Client {
    fn has(&self, capability: &str) -> bool {
        self.0.pointer(capability).is_some_and(|it| it == true || it.is_object())
    }

    fn list(&self, capability: &str) -> &[Value] {
        self.0.pointer(capability).and_then(Value::as_array).map_or(&[], Vec::as_slice)
    }

    /// Otherwise a code action can only be a command, which the server then carries out.
    pub fn takes_action_literals(&self) -> bool {
        self.has("/textDocument/codeAction/codeActionLiteralSupport")
    }

    pub fn prepares_renames(&self) -> bool {
        self.0["textDocument"]["rename"]["prepareSupport"] == true
    }

    pub fn applies_edits(&self) -> bool {
        self.has("/workspace/applyEdit")
    }

    pub fn nests_symbols(&self) -> bool {
        self.has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport")
    }

    pub fn shows_related_places(&self) -> bool {
        self.has("/textDocument/publishDiagnostics/relatedInformation")
    }

    pub fn watches_files(&self) -> bool {
        self.has("/workspace/didChangeWatchedFiles/dynamicRegistration")
    }

    pub fn knows_symbol_kind(&self, kind: impl Serialize) -> bool {
        self.knows_kind("/textDocument/documentSymbol/symbolKind/valueSet", json!(kind))
    }

    pub fn knows_completion_kind(&self, kind: impl Serialize) -> bool {
        self.knows_kind("/textDocument/completion/completionItemKind/valueSet", json!(kind))
    }

    fn knows_kind(&self, capability: &str, kind: Value) -> bool {
        kind.as_u64() <= Some(FIRST_KINDS) || self.list(capability).contains(&kind)
    }

    /// A piece of Elab, followed by its documentation.
    pub fn hover(&self, code: &str, docs: &str) -> MarkupContent {
        let kind = self.preferred_markup("/textDocument/hover/contentFormat");
        let text = match kind == MarkupKind::Markdown {
            true => format!("```elab\n{code}\n```\n{docs}"),
            false => format!("{code}\n\n{docs}"),
        };
        MarkupContent { kind, value: text.trim_end().to_owned() }
    }

    /// The documentation of a completion.
    pub fn documentation(&self, docs: String) -> gen_lsp_types::Documentation {
        let formats = "/textDocument/completion/completionItem/documentationFormat";
        match self.preferred_markup(formats) {
            kind @ MarkupKind::Markdown => MarkupContent { kind, value: docs }.into(),
            _ => docs.into(),
        }
    }

    fn preferred_markup(&self, capability: &str) -> MarkupKind {
        let first = self.list(capability).iter().find(|&it| it == "markdown" || it == "plaintext");
        match first.is_some_and(|it| it == "markdown") {
            true => MarkupKind::Markdown,
            false => MarkupKind::PlainText,
        }
    }
}
