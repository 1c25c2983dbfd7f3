//! The life cycle, bad messages, URIs, and editors that can do less or more.

use serde_json::{Value, json};

use crate::client::{Editor, apply, items};
use crate::{NONE, strings};

const MISSPELT: &str = "pub fn f(value) { ^vaule }";

#[test]
fn requests_out_of_turn_are_refused() {
    let mut editor = Editor::launch();
    assert_eq!(editor.request("textDocument/hover", json!({})).unwrap_err().code, -32002);
    editor.request("initialize", json!({ "capabilities": {} })).unwrap();
    assert_eq!(editor.request("initialize", json!({})).unwrap_err().code, -32600);
    editor.request("shutdown", Value::Null).unwrap();
    editor.open("main.elab", "");
    for method in ["textDocument/hover", "shutdown"] {
        assert_eq!(editor.request(method, json!({})).unwrap_err().code, -32600);
    }
    editor.exit();
}

#[test]
fn a_malformed_message_costs_only_itself() {
    let mut editor = Editor::start();
    let deep = "[".repeat(100_000);
    for (body, code, id) in [
        (&b"{\"id\": 1, "[..], -32700, Value::Null),
        (b"\"\xff\"", -32700, Value::Null),
        (b"", -32700, Value::Null),
        (deep.as_bytes(), -32700, Value::Null),
        (b"[]", -32600, Value::Null),
        (b"{\"id\": \"a\", \"method\": 1}", -32600, json!("a")),
        (b"{\"id\": 9876543210, \"method\": \"none\"}", -32601, json!(9_876_543_210_u64)),
    ] {
        editor.send(&[format!("content-length: {}\r\n\r\n", body.len()).as_bytes(), body].concat());
        let answer = editor.receive();
        assert_eq!((&answer["error"]["code"], &answer["id"]), (&json!(code), &id));
    }
    editor.send(b"Content-Length: many\r\n\r\n{}");
    editor.open("main.elab", "let main = x;");
    assert_eq!(editor.messages("main.elab"), ["unknown name `x`"]);
    editor.finish();
}

#[test]
fn modules_are_found_under_each_spelling_of_a_uri() {
    for prefix in ["file:", "file://localhost", "FILE://"] {
        let mut editor = Editor::start();
        editor.uri_prefix = prefix;
        editor.write("m.elab", "pub let one = true;");
        editor.open("main.elab", "mod m; let main = 1 + m::one;");
        assert_eq!(editor.messages("main.elab"), ["expected `Int`, found `Bool`"], "{prefix}");
        let document = json!({ "textDocument": { "uri": editor.uri("main.elab") } });
        editor.notify("textDocument/didClose", document);
        assert_eq!(editor.messages("main.elab"), NONE, "{prefix}");
        editor.finish();
    }
}

#[test]
fn a_module_on_another_machine_keeps_its_host() {
    let mut editor = Editor::start();
    editor.uri_prefix = "file://server";
    editor.open("m.elab", "pub let one = 1;");
    let place = editor.ask_at("definition", "mod m; let main = m::^one;");
    assert_eq!(place["uri"], editor.uri("m.elab"));
    editor.finish();
}

#[test]
fn a_change_on_disk_is_watched_for() {
    let mut editor = Editor::with(
        json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } }),
    );
    editor.open("main.elab", "mod m; let main = m::one;");
    assert_ne!(editor.messages("main.elab"), NONE);
    let [request] = &editor.requests[..] else { panic!("one registration") };
    let registration = &request["params"]["registrations"][0];
    assert_eq!(registration["method"], "workspace/didChangeWatchedFiles");
    assert_eq!(registration["registerOptions"]["watchers"][0]["globPattern"], "**/*.{elab,elaine}");
    editor.write("m.elab", "pub let one = 1;");
    let changes = json!({ "changes": [{ "uri": editor.uri("m.elab"), "type": 1 }] });
    editor.notify("workspace/didChangeWatchedFiles", changes);
    assert_eq!(editor.messages("main.elab"), NONE);
    editor.finish();
}

#[test]
fn an_editor_without_capabilities_gets_the_oldest_forms() {
    let mut editor = Editor::with(json!({}));
    let text = "mod m { pub type T { A() } }\nuse m;\n/// One.\nlet one = 1; let main = ^one;";
    let hover = editor.ask_at("hover", text);
    assert_eq!(hover["contents"], json!({ "kind": "plaintext", "value": "one: Int\n\nOne." }));
    let completions = editor.ask_at("completion", text);
    let item = |label| items(&completions).iter().find(|it| it["label"] == label).unwrap();
    assert_eq!((&item("one")["documentation"], &item("A")["kind"]), (&json!("One."), &json!(4)));
    let symbols = editor.ask_at("documentSymbol", text);
    assert_eq!(strings(&symbols, "name"), ["m", "T", "A", "one", "main"]);
    assert_eq!((&symbols[2]["containerName"], &symbols[2]["kind"]), (&json!("T"), &json!(9)));
    assert_eq!(symbols[2]["location"]["uri"], editor.uri("main.elab"));

    assert_eq!(editor.capabilities["codeActionProvider"], Value::Null);
    assert_eq!(editor.ask_at("codeAction", MISSPELT), json!([]));
    editor.open("main.elab", "type T { A() }\ntype T { B() }");
    let error = &editor.diagnostics("main.elab")[0];
    assert!(error["message"].as_str().unwrap().contains("main.elab:1:6: "), "{error}");
    assert_eq!((&error["relatedInformation"], editor.requests.len()), (&Value::Null, 0));
    editor.finish();
}

#[test]
fn without_literals_a_fix_is_a_command() {
    let mut editor = Editor::with(json!({ "workspace": { "applyEdit": true } }));
    let command = editor.ask_at("codeAction", MISSPELT)[0].clone();
    assert_eq!(editor.capabilities["executeCommandProvider"]["commands"][0], command["command"]);
    editor.request("workspace/executeCommand", command).unwrap();
    let edit = &editor.requests[0]["params"]["edit"]["changes"][editor.uri("main.elab")][0];
    assert_eq!(apply(&MISSPELT.replace('^', ""), edit), "pub fn f(value) { value }");
    editor.finish();
}

#[test]
fn only_the_kinds_of_action_that_are_asked_for_are_given() {
    let mut editor = Editor::start();
    editor.open("main.elab", &MISSPELT.replace('^', ""));
    let range = editor.diagnostics("main.elab")[0]["range"].clone();
    for (only, count) in
        [(json!(["source.organizeImports"]), 0), (json!(["refactor", "quickfix"]), 1)]
    {
        let params = json!({ "range": range, "context": { "diagnostics": [], "only": only } });
        assert_eq!(items(&editor.ask("codeAction", "main.elab", params)).len(), count);
    }
    editor.finish();
}
