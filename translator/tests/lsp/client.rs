//! An editor, as far as the tests need one.

use std::collections::BTreeMap;
use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout, Stdio};

use lsp_server::{Message, Notification, Request, Response, ResponseError};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::elab2rs;
use crate::support::time_limit::TimeLimit;

pub struct Editor {
    server: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    folder: TempDir,
    /// The last that were published for each URI.
    diagnostics: BTreeMap<String, Value>,
    /// The server's.
    pub capabilities: Value,
    /// What the server has asked for.
    pub requests: Vec<Value>,
    /// What stands before the path in a URI.
    pub uri_prefix: &'static str,
}

/// The position of a byte offset.
pub fn position(text: &str, offset: usize) -> Value {
    let line = text[..offset].rsplit('\n').next().unwrap();
    json!({ "line": text[..offset].matches('\n').count(), "character": line.encode_utf16().count() })
}

/// The byte offset of a position, which must be in the text and between two characters.
pub fn offset(text: &str, position: &Value) -> usize {
    let [line, column] = ["line", "character"].map(|key| position[key].as_u64().unwrap() as usize);
    let start: usize = text.split('\n').take(line).map(|line| line.len() + 1).sum();
    let units: Vec<_> = text.split('\n').nth(line).unwrap().encode_utf16().collect();
    start + String::from_utf16(&units[..column]).unwrap().len()
}

pub fn slice<'a>(text: &'a str, range: &Value) -> &'a str {
    &text[offset(text, &range["start"])..offset(text, &range["end"])]
}

pub fn apply(text: &str, edit: &Value) -> String {
    let [start, end] = ["start", "end"].map(|key| offset(text, &edit["range"][key]));
    [&text[..start], edit["newText"].as_str().unwrap(), &text[end..]].concat()
}

pub fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

impl Editor {
    /// One that takes the newest form of every answer.
    pub fn start() -> Self {
        let (markdown, kinds) =
            (["markdown", "plaintext"], json!({ "valueSet": Vec::from_iter(1..=25) }));
        Self::with(json!({ "textDocument": {
            "hover": { "contentFormat": markdown },
            "completion": {
                "completionItem": { "documentationFormat": markdown },
                "completionItemKind": kinds,
            },
            "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [""] } } },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true, "symbolKind": kinds },
            "publishDiagnostics": { "relatedInformation": true },
        } }))
    }

    pub fn with(capabilities: Value) -> Self {
        let mut editor = Self::launch();
        let answer = editor.request("initialize", json!({ "capabilities": capabilities })).unwrap();
        editor.capabilities = answer["capabilities"].clone();
        editor.notify("initialized", json!({}));
        editor
    }

    /// Starts the server, and says nothing to it yet.
    pub fn launch() -> Self {
        let mut command = elab2rs();
        command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut server = command.spawn().unwrap();
        let (input, output) = (server.stdin.take().unwrap(), server.stdout.take().unwrap());
        let folder = tempfile::Builder::new().prefix("my café").tempdir().unwrap();
        let (diagnostics, capabilities, requests) = Default::default();
        let (output, uri_prefix) = (BufReader::new(output), "file://");
        Self { server, input, output, folder, diagnostics, capabilities, requests, uri_prefix }
    }

    pub fn finish(mut self) {
        self.request("shutdown", Value::Null).unwrap();
        self.exit();
    }

    /// The server must end well, and have had nothing to complain of.
    pub fn exit(mut self) {
        let _limit = TimeLimit::start();
        self.notify("exit", Value::Null);
        let output = self.server.wait_with_output().unwrap();
        assert_eq!(
            (output.status.code(), &*String::from_utf8_lossy(&output.stderr)),
            (Some(0), "")
        );
    }

    pub fn uri(&self, file: &str) -> String {
        let path = self.folder.path().join(file).display().to_string();
        format!("{}{}", self.uri_prefix, path.replace(' ', "%20").replace('é', "%C3%A9"))
    }

    pub fn write(&self, file: &str, text: &str) {
        let path = self.folder.path().join(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        Message::from(Notification::new(method.to_owned(), params)).write(&mut self.input).unwrap();
    }

    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, ResponseError> {
        Message::from(Request::new(0.into(), method.to_owned(), params))
            .write(&mut self.input)
            .unwrap();
        loop {
            let message = self.receive();
            match serde_json::from_value(message.clone()).unwrap() {
                Message::Response(response) => return response.response_result,
                Message::Notification(Notification { params, .. }) => {
                    let uri = params["uri"].as_str().unwrap().to_owned();
                    self.diagnostics.insert(uri, params["diagnostics"].clone());
                }
                Message::Request(request) => {
                    self.requests.push(message);
                    Message::from(Response::new_ok(request.id, ())).write(&mut self.input).unwrap();
                }
            }
        }
    }

    pub fn send(&mut self, bytes: &[u8]) {
        self.input.write_all(bytes).unwrap();
    }

    /// The next message as it is, since `Message` cannot hold a response with a null `id`.
    pub fn receive(&mut self) -> Value {
        let _limit = TimeLimit::start();
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") {
            assert_ne!(self.output.read_line(&mut header).unwrap(), 0, "the server has ended");
        }
        let length = header.trim_end().strip_prefix("Content-Length: ").unwrap().parse().unwrap();
        let message: Value = serde_json::from_reader(self.output.by_ref().take(length)).unwrap();
        assert_eq!(message["jsonrpc"], "2.0");
        message
    }

    pub fn open(&mut self, file: &str, text: &str) {
        let document =
            json!({ "uri": self.uri(file), "languageId": "elab", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn change(&mut self, file: &str, change: Value) {
        let document = json!({ "uri": self.uri(file), "version": 2 });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [change] }),
        );
    }

    /// Makes the request `textDocument/{method}` about a file.
    pub fn ask(&mut self, method: &str, file: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({ "uri": self.uri(file) });
        self.request(&format!("textDocument/{method}"), params).unwrap()
    }

    /// Opens `main.elab` with this text, and asks about the place of its `^`.
    pub fn ask_at(&mut self, method: &str, marked: &str) -> Value {
        self.open("main.elab", &marked.replace('^', ""));
        let at = position(marked, marked.find('^').unwrap());
        let range = json!({ "start": at, "end": at });
        let context = json!({ "includeDeclaration": true });
        self.ask(method, "main.elab", json!({ "position": at, "range": range, "context": context }))
    }

    pub fn diagnostics(&mut self, file: &str) -> Vec<Value> {
        // The answer to any request comes after the diagnostics that are due.
        self.ask("hover", file, json!({ "position": { "line": 0, "character": 0 } }));
        self.diagnostics.get(&self.uri(file)).map_or(Vec::new(), |all| items(all).to_vec())
    }

    /// The first line of each diagnostic.
    pub fn messages(&mut self, file: &str) -> Vec<String> {
        let first_line =
            |it: &Value| it["message"].as_str().unwrap().lines().next().unwrap().to_owned();
        self.diagnostics(file).iter().map(first_line).collect()
    }
}
