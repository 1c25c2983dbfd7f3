//! The language server, which speaks the Language Server Protocol on standard input and output.
//!
//! There is no incremental state: after an edit, the program that holds the file is checked again,
//! and every request is answered from that one analysis.
//!
//! `transport` reads and writes messages, and this file dispatches them. The `workspace` keeps the
//! open documents, and a `project` for each program that they belong to. Requests are methods of
//! `View`, which is one file of a project. `client` says which forms of answer the editor takes.
//! `buffer` gives the same answers without the protocol's transport.

mod buffer;
mod client;
mod completion;
mod describe;
mod diagnostics;
mod navigation;
mod project;
mod rename;
mod symbols;
mod text;
mod tokens;
mod transport;
mod uri;
mod workspace;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use serde::de::DeserializeOwned;
use serde_json::{Value, json};

pub use self::buffer::Buffer;
use self::client::Client;
use self::diagnostics::APPLY_FIX;
use self::project::View;
use self::transport::{Answer, ErrorCode, Message, Transport};
use self::workspace::Workspace;

/// Serves one editor over standard input and output, on a large stack. The files of `std` are
/// written to the empty folder `scratch` when the editor is sent to them.
pub fn serve(scratch: &Path) -> Result<(), String> {
    let transport = Transport::stdio().map_err(|cause| cause.to_string())?;
    Server { transport, workspace: Workspace::new(scratch), phase: Phase::Starting }.run()
}

fn capabilities(client: &Client) -> Value {
    const INCREMENTAL: u8 = 2;
    let mut capabilities = json!({
        "textDocumentSync": { "openClose": true, "change": INCREMENTAL, "save": true },
        "hoverProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "completionProvider": { "triggerCharacters": [":", "."] },
        "documentSymbolProvider": true,
        "documentFormattingProvider": true,
        "inlayHintProvider": true,
        "semanticTokensProvider": {
            "legend": { "tokenTypes": tokens::TYPES, "tokenModifiers": tokens::MODIFIERS },
            "full": true,
        },
    });
    capabilities["renameProvider"] = match client.prepares_renames() {
        true => json!({ "prepareProvider": true }),
        false => json!(true),
    };
    if client.takes_action_literals() {
        capabilities["codeActionProvider"] = json!({ "codeActionKinds": ["quickfix"] });
    } else if client.applies_edits() {
        capabilities["codeActionProvider"] = json!(true);
        capabilities["executeCommandProvider"] = json!({ "commands": [APPLY_FIX] });
    }
    capabilities
}

struct Server {
    transport: Transport,
    workspace: Workspace,
    phase: Phase,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    /// Until the request `initialize`.
    Starting,
    Serving,
    /// From the request `shutdown` to the notification `exit`.
    ShutDown,
}

fn read<T: DeserializeOwned>(params: &Value) -> Answer<T> {
    T::deserialize(params).map_err(|cause| (ErrorCode::InvalidParams, cause.to_string()))
}

fn refusal(reason: String) -> (ErrorCode, String) {
    (ErrorCode::RequestFailed, reason)
}

impl Server {
    fn run(mut self) -> Result<(), String> {
        while let Some(message) = self.transport.receive() {
            match message {
                Message::Request { id, method, params } => {
                    let answer = self.guarded(|server| server.answer(&method, &params));
                    self.transport.respond(id, answer);
                }
                Message::Notification { method, .. } if method == "exit" => {
                    let early = || "the editor said `exit` before `shutdown`".to_owned();
                    return (self.phase == Phase::ShutDown).then_some(()).ok_or_else(early);
                }
                // Nobody waits for the answer to a notification, even one that is malformed.
                Message::Notification { method, params } if self.phase == Phase::Serving => {
                    let _ = self.guarded(|server| server.take_note(&method, &params));
                    // Of a burst of edits, only the last is checked.
                    if !self.transport.is_next(&method) {
                        let _ = self.guarded(|server| {
                            server.refresh();
                            Ok(())
                        });
                    }
                }
                Message::Malformed { id, error } => self.transport.respond(id, Err(error)),
                Message::Notification { .. } | Message::Response => {}
            }
        }
        Ok(())
    }

    /// A bug in the compiler costs one answer, and not the editor's whole session.
    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Answer<T>) -> Answer<T> {
        catch_unwind(AssertUnwindSafe(|| work(self)))
            .unwrap_or_else(|_| Err((ErrorCode::InternalError, "internal error".to_owned())))
    }

    fn take_note(&mut self, method: &str, params: &Value) -> Answer<()> {
        match method {
            "initialized" if self.workspace.client.watches_files() => self.watch_files(),
            "textDocument/didOpen" => self.workspace.open(read(params)?),
            "textDocument/didChange" => self.workspace.change(read(params)?),
            "textDocument/didClose" => self.workspace.close(read(params)?),
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => self.workspace.reread(),
            _ => {}
        }
        Ok(())
    }

    /// Asks to hear of changes on disk, since a program's other modules need not be open.
    fn watch_files(&mut self) {
        let registration = json!({
            "id": "elab-files",
            "method": "workspace/didChangeWatchedFiles",
            "registerOptions": { "watchers": [{ "globPattern": "**/*.{elab,elaine}" }] },
        });
        self.transport
            .request("client/registerCapability", json!({ "registrations": [registration] }));
    }

    fn refresh(&mut self) {
        for params in self.workspace.refresh() {
            self.transport.notify("textDocument/publishDiagnostics", json!(params));
        }
    }

    fn answer(&mut self, method: &str, params: &Value) -> Answer {
        let refuse = |code, why: &str| Err((code, why.to_owned()));
        match (self.phase, method) {
            (Phase::Starting, "initialize") => {
                self.phase = Phase::Serving;
                self.workspace.client = Client(params["capabilities"].clone());
                let info = json!({ "name": "elab2rs", "version": env!("CARGO_PKG_VERSION") });
                Ok(
                    json!({ "capabilities": capabilities(&self.workspace.client), "serverInfo": info }),
                )
            }
            (Phase::Starting, _) => {
                refuse(ErrorCode::ServerNotInitialized, "`initialize` comes first")
            }
            (Phase::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server has shut down"),
            (Phase::Serving, "initialize") => {
                refuse(ErrorCode::InvalidRequest, "the server is initialised already")
            }
            (Phase::Serving, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (Phase::Serving, "workspace/executeCommand") if params["command"] == APPLY_FIX => {
                let edit: gen_lsp_types::WorkspaceEdit = read(&params["arguments"][0])?;
                self.transport.request("workspace/applyEdit", json!({ "edit": edit }));
                Ok(Value::Null)
            }
            (Phase::Serving, _) => self.answer_about_a_file(method, params),
        }
    }

    fn answer_about_a_file(&mut self, method: &str, params: &Value) -> Answer {
        self.refresh();
        let answer: fn(View, &Value) -> Answer = match method {
            "textDocument/hover" => |view, it| Ok(json!(view.hover(read(&it["position"])?))),
            "textDocument/definition" => {
                |view, it| Ok(json!(view.definition(read(&it["position"])?)))
            }
            "textDocument/references" => |view, it| Ok(json!(view.references(read(it)?))),
            "textDocument/completion" => {
                |view, it| Ok(json!(view.completion(read(&it["position"])?)))
            }
            "textDocument/prepareRename" => {
                |view, it| view.prepare_rename(read(&it["position"])?).map_err(refusal)
            }
            "textDocument/rename" => |view, it| {
                view.rename(read(&it["position"])?, &read::<String>(&it["newName"])?)
                    .map_err(refusal)
            },
            "textDocument/inlayHint" => |view, it| Ok(json!(view.inlay_hints(read(&it["range"])?))),
            "textDocument/codeAction" => {
                |view, it| Ok(view.code_actions(read(&it["range"])?, read(&it["context"]["only"])?))
            }
            "textDocument/documentSymbol" => |view, _| Ok(view.symbols()),
            "textDocument/semanticTokens/full" => |view, _| Ok(json!(view.tokens())),
            "textDocument/formatting" => |view, _| Ok(json!(view.formatting())),
            _ => return Err((ErrorCode::MethodNotFound, format!("`{method}` is not supported"))),
        };
        let view = self.workspace.view(&read(&params["textDocument"]["uri"])?);
        view.map_or(Ok(Value::Null), |view| answer(view, params))
    }
}
