//! What the playground asks of the compiler. A request and its answer are JSON, and
//! `src/compiler/protocol.ts` has their types.

mod page;
mod picture;
mod program;

use std::cell::RefCell;

use elab2rs::frontend::ENTRY;
use elab2rs::lsp::Buffer;
use serde_json::{Value, json};

use crate::program::{Accepted, Invocation};

/// What messages call the program.
const FILE_NAME: &str = "main.elab";

thread_local! {
    /// The text that was last checked, since the editor asks about it many times.
    static BUFFER: RefCell<Option<Buffer>> = const { RefCell::new(None) };
}

fn answer(request: &Value) -> Value {
    let source = request["source"].as_str().unwrap_or_default();
    let number = |key: &str| request[key].as_u64().unwrap_or_default() as u32;
    let (line, character) = (number("line"), number("character"));
    match request["kind"].as_str().unwrap_or_default() {
        "check" => ask_buffer(source, |buffer| {
            json!({
                "diagnostics": buffer.diagnostics(),
                "fixes": buffer.fixes(),
                "highlights": buffer.tokens(),
            })
        }),
        "hover" => ask_buffer(source, |buffer| buffer.hover(line, character)),
        "complete" => ask_buffer(source, |buffer| buffer.completion(line, character)),
        "format" => json!(elab2rs::format::format(ENTRY, source).ok()),
        "run" => Accepted::then(source, |program| program.run(&Invocation::read(request))),
        "trace" => Accepted::then(source, |program| program.trace(&Invocation::read(request))),
        "compile" => Accepted::then(source, Accepted::compile),
        other => panic!("there is no request `{other}`"),
    }
}

fn ask_buffer(source: &str, ask: impl FnOnce(&Buffer) -> Value) -> Value {
    BUFFER.with_borrow_mut(|last| {
        last.take_if(|buffer| buffer.text() != source);
        ask(last.get_or_insert_with(|| Buffer::new(FILE_NAME, source.to_owned())))
    })
}
