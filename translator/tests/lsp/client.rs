//! An editor, as far as the tests need one.

use std::collections::BTreeMap;
use std::fs;
use std::io::BufReader;
use std::process::{Child, ChildStdin, ChildStdout, Stdio};

use lsp_server::{Message, Notification, Request, ResponseError};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::elab2rs;

pub struct Editor {
    server: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    folder: TempDir,
    /// The last that were published for each URI.
    diagnostics: BTreeMap<String, Value>,
    pub capabilities: Value,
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
    pub fn start() -> Self {
        let mut command = elab2rs();
        command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut server = command.spawn().unwrap();
        let (input, output) = (server.stdin.take().unwrap(), server.stdout.take().unwrap());
        let folder = tempfile::Builder::new().prefix("my café").tempdir().unwrap();
        let (diagnostics, capabilities) = Default::default();
        let output = BufReader::new(output);
        let mut editor = Self { server, input, output, folder, diagnostics, capabilities };
        let answer = editor.request("initialize", json!({ "capabilities": {} })).unwrap();
        editor.capabilities = answer["capabilities"].clone();
        editor.notify("initialized", json!({}));
        editor
    }

    /// The server must end well, and have had nothing to complain of.
    pub fn finish(mut self) {
        self.request("shutdown", Value::Null).unwrap();
        self.notify("exit", Value::Null);
        let output = self.server.wait_with_output().unwrap();
        assert_eq!(
            (output.status.code(), &*String::from_utf8_lossy(&output.stderr)),
            (Some(0), "")
        );
    }

    pub fn uri(&self, file: &str) -> String {
        let path = self.folder.path().join(file).display().to_string();
        format!("file://{}", path.replace(' ', "%20").replace('é', "%C3%A9"))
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
            match Message::read(&mut self.output).unwrap().expect("the server has ended") {
                Message::Response(response) => return response.response_result,
                Message::Notification(Notification { params, .. }) => {
                    let uri = params["uri"].as_str().unwrap().to_owned();
                    self.diagnostics.insert(uri, params["diagnostics"].clone());
                }
                Message::Request(request) => panic!("the server asked for {}", request.method),
            }
        }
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
