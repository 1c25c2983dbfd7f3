//! JSON-RPC messages on standard input and output, each after a header that gives its length.
//!
//! A message that cannot be understood costs only itself: reading goes on at the next header.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use serde_json::{Value, json};

/// The protocol's codes for a request that fails.
#[derive(Clone, Copy)]
pub enum ErrorCode {
    ParseError = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    InternalError = -32603,
    RequestFailed = -32803,
    ServerNotInitialized = -32002,
}

pub type Answer<T = Value> = Result<T, (ErrorCode, String)>;

pub enum Message {
    Request {
        id: Value,
        method: String,
        params: Value,
    },
    Notification {
        method: String,
        params: Value,
    },
    /// The editor's answer to a request of the server's.
    Response,
    /// `id` is null if the message has none that can be read.
    Malformed {
        id: Value,
        error: (ErrorCode, String),
    },
}

pub struct Transport {
    incoming: Receiver<Message>,
    /// A message that has been looked at, but not yet handed out.
    next: Option<Message>,
    requests_sent: u64,
}

impl Transport {
    /// Reads on a thread of its own, so that the editor never waits while the server is busy.
    pub fn stdio() -> io::Result<Self> {
        let (sender, incoming) = mpsc::channel();
        thread::Builder::new().spawn(move || {
            let mut input = io::stdin().lock();
            while let Some(body) = read_body(&mut input)
                && sender.send(parse(&body)).is_ok()
            {}
        })?;
        Ok(Self { incoming, next: None, requests_sent: 0 })
    }

    /// Waits for a message. Gives `None` once the editor has closed the stream.
    pub fn receive(&mut self) -> Option<Message> {
        self.next.take().or_else(|| self.incoming.recv().ok())
    }

    /// Whether the next message has arrived already, and is a notification with this method.
    pub fn is_next(&mut self, wanted: &str) -> bool {
        self.next = self.next.take().or_else(|| self.incoming.try_recv().ok());
        matches!(&self.next, Some(Message::Notification { method, .. }) if method == wanted)
    }

    pub fn respond(&self, id: Value, answer: Answer) {
        send(match answer {
            Ok(result) => json!({ "id": id, "result": result }),
            Err((code, message)) => {
                json!({ "id": id, "error": { "code": code as i32, "message": message } })
            }
        });
    }

    pub fn notify(&self, method: &str, params: Value) {
        send(json!({ "method": method, "params": params }));
    }

    /// Nothing that the server does depends on the answer.
    pub fn request(&mut self, method: &str, params: Value) {
        self.requests_sent += 1;
        send(json!({ "id": self.requests_sent, "method": method, "params": params }));
    }
}

fn send(mut message: Value) {
    message["jsonrpc"] = json!("2.0");
    let (body, mut output) = (message.to_string(), io::stdout().lock());
    // If the editor has gone, the server ends with its input.
    let _ = write!(output, "Content-Length: {}\r\n\r\n{body}", body.len());
    let _ = output.flush();
}

fn read_body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // After a wrong length, the line starts with the rest of the last body.
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse().ok();
        } else if let Some(length) = length.filter(|_| line.trim().is_empty()) {
            let mut body = Vec::new();
            return input.take(length).read_to_end(&mut body).ok().map(|_| body);
        }
    }
}

fn parse(body: &[u8]) -> Message {
    let malformed = |id, code, why| Message::Malformed { id, error: (code, why) };
    let mut fields = match serde_json::from_slice(body) {
        Ok(Value::Object(fields)) => fields,
        Ok(_) => Default::default(),
        Err(cause) => return malformed(Value::Null, ErrorCode::ParseError, cause.to_string()),
    };
    let params = fields.remove("params").unwrap_or_default();
    match (fields.remove("id"), fields.remove("method")) {
        (Some(id), Some(Value::String(method))) => Message::Request { id, method, params },
        (None, Some(Value::String(method))) => Message::Notification { method, params },
        (_, None) if fields.contains_key("result") || fields.contains_key("error") => {
            Message::Response
        }
        (id, _) => {
            let why = "a message must be an object with a `method`".to_owned();
            malformed(id.unwrap_or_default(), ErrorCode::InvalidRequest, why)
        }
    }
}
