//! The language server. It is the one part of the library that does I/O.
//!
//! There is no incremental state: after an edit, the program that holds the file is checked again,
//! and every request is answered from that one analysis.

mod completion;
mod describe;
mod diagnostics;
mod navigation;
mod project;
mod symbols;
mod text;
mod tokens;
mod workspace;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use gen_lsp_types::{self as lsp, Notification as _};
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use self::project::View;
use self::workspace::Workspace;

/// Serves one editor over standard input and output, on a large stack. The files of `std` are
/// written to the empty folder `scratch` when the editor is sent to them.
pub fn serve(scratch: &Path) -> Result<(), String> {
    let (connection, threads) = Connection::stdio();
    connection.initialize(capabilities()).map_err(|cause| cause.to_string())?;
    Server { connection, workspace: Workspace::new(scratch) }.run()?;
    threads.join().map_err(|cause| cause.to_string())
}

fn capabilities() -> Value {
    const INCREMENTAL: u8 = 2;
    json!({
        "textDocumentSync": { "openClose": true, "change": INCREMENTAL, "save": true },
        "hoverProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "completionProvider": { "triggerCharacters": [":"] },
        "documentSymbolProvider": true,
        "documentFormattingProvider": true,
        "inlayHintProvider": true,
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
        "semanticTokensProvider": {
            "legend": { "tokenTypes": tokens::TYPES, "tokenModifiers": tokens::MODIFIERS },
            "full": true,
        },
    })
}

struct Server {
    connection: Connection,
    workspace: Workspace,
}

type Answer = Result<Value, (ErrorCode, String)>;

fn read<T: DeserializeOwned>(params: &Value) -> Result<T, (ErrorCode, String)> {
    T::deserialize(params).map_err(|cause| (ErrorCode::InvalidParams, cause.to_string()))
}

impl Server {
    fn run(mut self) -> Result<(), String> {
        while let Ok(message) = self.connection.receiver.recv() {
            match message {
                Message::Request(request) => {
                    if self.connection.handle_shutdown(&request).map_err(|it| it.to_string())? {
                        break;
                    }
                    let id = request.id.clone();
                    let answer = self.guarded(|server| server.answer(&request));
                    self.send(match answer {
                        Ok(result) => Response::new_ok(id, result),
                        Err((code, message)) => Response::new_err(id, code as i32, message),
                    });
                }
                Message::Notification(it) if it.method == "exit" => {
                    return Err("the editor said `exit` before `shutdown`".to_owned());
                }
                // Nobody waits for the answer to a notification, even one that is malformed.
                Message::Notification(it) => drop(self.guarded(|server| server.take_note(&it))),
                Message::Response(_) => {}
            }
        }
        Ok(())
    }

    /// A bug in the compiler costs one answer, and not the editor's whole session.
    fn guarded(&mut self, work: impl FnOnce(&mut Self) -> Answer) -> Answer {
        catch_unwind(AssertUnwindSafe(|| work(self)))
            .unwrap_or_else(|_| Err((ErrorCode::InternalError, "internal error".to_owned())))
    }

    fn send(&self, message: impl Into<Message>) {
        // If the editor has gone, the loop ends with its input.
        self.connection.sender.send(message.into()).ok();
    }

    fn take_note(&mut self, Notification { method, params }: &Notification) -> Answer {
        match method.as_str() {
            "textDocument/didOpen" => self.workspace.open(read(params)?),
            "textDocument/didChange" => self.workspace.change(read(params)?),
            "textDocument/didClose" => self.workspace.close(read(params)?),
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => self.workspace.reread(),
            _ => {}
        }
        // Of a burst of edits, only the last is checked.
        if self.connection.receiver.is_empty() {
            self.refresh();
        }
        Ok(Value::Null)
    }

    fn refresh(&mut self) {
        let method = lsp::PublishDiagnosticsNotification::METHOD.as_str();
        for params in self.workspace.refresh() {
            self.send(Notification::new(method.to_owned(), params));
        }
    }

    fn answer(&mut self, Request { method, params, .. }: &Request) -> Answer {
        self.refresh();
        let answer: fn(View, &Value) -> Answer = match method.as_str() {
            "textDocument/hover" => |view, it| Ok(json!(view.hover(read(&it["position"])?))),
            "textDocument/definition" => {
                |view, it| Ok(json!(view.definition(read(&it["position"])?)))
            }
            "textDocument/references" => |view, it| Ok(json!(view.references(read(it)?))),
            "textDocument/completion" => {
                |view, it| Ok(json!(view.completion(read(&it["position"])?)))
            }
            "textDocument/inlayHint" => |view, it| Ok(json!(view.inlay_hints(read(&it["range"])?))),
            "textDocument/codeAction" => {
                |view, it| Ok(json!(view.quick_fixes(read(&it["range"])?)))
            }
            "textDocument/documentSymbol" => |view, _| Ok(json!(view.symbols())),
            "textDocument/semanticTokens/full" => |view, _| Ok(json!(view.tokens())),
            "textDocument/formatting" => |view, _| Ok(json!(view.formatting())),
            _ => return Err((ErrorCode::MethodNotFound, format!("`{method}` is not supported"))),
        };
        let view = self.workspace.view(&read(&params["textDocument"]["uri"])?);
        view.map_or(Ok(Value::Null), |view| answer(view, params))
    }
}
