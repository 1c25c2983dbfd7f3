//! The server's answers about one text, for an editor in the same process, such as a web page.

use std::path::Path;

use gen_lsp_types::{DidOpenTextDocumentParams, Position, Range, TextDocumentItem, Uri};
use serde_json::{Value, json};

use super::client::Client;
use super::project::View;
use super::tokens;
use super::workspace::Workspace;

/// A program of one file. Answers have the protocol's form, and a position is a line and a column in
/// UTF-16 units, both from 0. Needs a large stack.
pub struct Buffer {
    workspace: Workspace,
    uri: Uri,
}

impl Buffer {
    /// Checks `text`. Messages call the file `name`.
    pub fn new(name: &str, text: String) -> Self {
        // No answer here leads into `std`, so nothing is written to this folder.
        let mut workspace = Workspace::new(Path::new("std"));
        let text_document = json!({
            "codeAction": { "codeActionLiteralSupport": {} },
            "hover": { "contentFormat": ["markdown"] },
        });
        workspace.client = Client(json!({ "textDocument": text_document }));
        let uri = Uri::from(name.to_owned());
        let language_id = "elab".to_owned().into();
        let text_document = TextDocumentItem { uri: uri.clone(), language_id, version: 0, text };
        workspace.open(DidOpenTextDocumentParams { text_document });
        workspace.refresh();
        Self { workspace, uri }
    }

    fn view(&self) -> View<'_> {
        self.workspace.view(&self.uri).expect("an open document is in a project")
    }

    pub fn text(&self) -> &str {
        self.view().text()
    }

    pub fn diagnostics(&self) -> Value {
        json!(self.view().diagnostics())
    }

    /// The quick fixes of the whole text, each with its diagnostic.
    pub fn fixes(&self) -> Value {
        let end = Position { line: u32::MAX, character: 0 };
        self.view().code_actions(Range { start: Position::default(), end }, None)
    }

    pub fn hover(&self, line: u32, character: u32) -> Value {
        json!(self.view().hover(Position { line, character }))
    }

    pub fn completion(&self, line: u32, character: u32) -> Value {
        json!(self.view().completion(Position { line, character }))
    }

    /// The semantic tokens, with the names of their types.
    pub fn tokens(&self) -> Value {
        json!({ "tokenTypes": tokens::TYPES, "tokens": self.view().tokens() })
    }
}
