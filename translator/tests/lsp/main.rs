//! The language server, over the protocol.
#![cfg(feature = "cli")]

mod client;
mod libraries;
mod members;
mod protocol;
mod random_edits;
mod rename;
#[path = "../support/mod.rs"]
mod support;

use client::{Editor, apply, items, position, slice};
use serde_json::{Value, json};

const NONE: [&str; 0] = [];

fn strings<'a>(list: &'a Value, key: &str) -> Vec<&'a str> {
    items(list).iter().map(|item| item[key].as_str().unwrap()).collect()
}

#[test]
fn diagnostics_follow_edits() {
    let mut editor = Editor::start();
    let text = "let _a = 1;\nlet main = (\"é🦀\", 1 + true);\n";
    editor.open("main.elab", &text.replace('\n', "\r\n"));
    let [error] = &editor.diagnostics("main.elab")[..] else { panic!("one error") };
    assert_eq!((slice(text, &error["range"]), &error["severity"]), ("true", &json!(1)));
    editor.change("main.elab", json!({ "range": error["range"], "text": "2" }));
    assert_eq!(editor.messages("main.elab"), NONE);
    editor.change("main.elab", json!({ "text": "fn f( {}\nlet main = 1 + true;" }));
    let messages = editor.messages("main.elab");
    assert_eq!(messages.last().unwrap(), "expected `Int`, found `Bool`");
    assert!(messages.len() > 1, "the syntax error is there too");
    editor.notify(
        "textDocument/didClose",
        json!({ "textDocument": { "uri": editor.uri("main.elab") } }),
    );
    assert_eq!(editor.messages("main.elab"), NONE);
    editor.finish();
}

#[test]
fn a_hidden_handler_is_warned_of() {
    let mut editor = Editor::start();
    let text = "use std; use reader;
        let main = handle[hReader(1)] elab lift[Reader] local!(fn(n) { n }, 0);";
    editor.open("main.elab", text);
    let [warning] = &editor.diagnostics("main.elab")[..] else { panic!("one warning") };
    assert_eq!(slice(text, &warning["range"]), "local!(fn(n) { n }, 0)");
    assert_eq!(warning["severity"], json!(2));
    editor.finish();
}

#[test]
fn a_module_is_checked_as_part_of_its_program() {
    let mut editor = Editor::start();
    let (main, inner) =
        ("let one = 1;\nmod m;\nlet main = m::n::two + 1;", "pub let two = one + 1;");
    editor.write("main.elab", main);
    editor.write("m.elab", "pub mod n;");
    editor.write("m/n.elab", inner);
    editor.open("m/n.elab", inner);
    assert_eq!(editor.messages("m/n.elab"), NONE);

    let context = json!({ "includeDeclaration": false });
    let uses = editor.ask(
        "references",
        "m/n.elab",
        json!({ "position": position(inner, 9), "context": context }),
    );
    assert_eq!(strings(&uses, "uri"), [editor.uri("main.elab")]);
    assert_eq!(slice(main, &uses[0]["range"]), "two");

    editor.change("m/n.elab", json!({ "text": "pub let two = one > 0;" }));
    assert_eq!(editor.messages("main.elab"), ["expected `Int` or `Float`, found `Bool`"]);
    editor.change("m/n.elab", json!({ "text": inner }));
    assert_eq!(editor.messages("main.elab"), NONE);
    editor.finish();
}

#[test]
fn an_open_file_joins_the_program_that_comes_to_name_it() {
    let mut editor = Editor::start();
    editor.open("m.elab", "pub let two = one + 1;");
    assert_eq!(editor.messages("m.elab"), ["unknown name `one`"]);
    editor.open("main.elab", "let one = 1; mod m;");
    assert_eq!(editor.messages("m.elab"), NONE);
    editor.finish();
}

#[test]
fn hover_shows_types_effects_and_docs() {
    let mut editor = Editor::start();
    let declarations = "effect Ask[a] { ask() a }\n/// Asks twice.\nfn sum() { ask() + ask() }\n";
    let mut hover = |text: &str| {
        editor.ask_at("hover", &format!("{declarations}{text}"))["contents"]["value"].clone()
    };
    assert_eq!(
        hover("let f = (\"🦀\", s^um);"),
        "```elab\nsum: fn() <Ask[Int]> Int\n```\nAsks twice."
    );
    assert_eq!(hover("let f = ask^;"), "```elab\nask: fn() <Ask[a]> a\n```");
    assert_eq!(hover("fn f() <^Ask> () {}"), "```elab\neffect Ask[a] {\n    ask() a\n}\n```");
    assert_eq!(hover("fn f(^x) { x ++ missing(1 +) }"), "```elab\nx: String\n```");
    assert_eq!(hover("let f = ^ 1;"), Value::Null);
    editor.finish();
}

#[test]
fn definitions_and_references_respect_scopes() {
    let mut editor = Editor::start();
    let text = "let x = 1; fn f(x) { x + ^x } let main = f(x);";
    assert_eq!(editor.ask_at("definition", text)["range"]["start"], position(text, 16));
    let references = editor.ask_at("references", text);
    let columns: Vec<_> =
        items(&references).iter().map(|it| &it["range"]["start"]["character"]).collect();
    assert_eq!(columns, [16, 21, 25]);

    let in_std = editor.ask_at("definition", "let main = std::list::^reverse([]);");
    let path = in_std["uri"].as_str().unwrap().strip_prefix("file://").unwrap();
    assert_eq!(slice(&std::fs::read_to_string(path).unwrap(), &in_std["range"]), "reverse");
    editor.finish();
}

#[test]
fn completion_offers_what_can_stand_there() {
    let mut editor = Editor::start();
    let mut offers = |text: &str, wanted: &[&str], unwanted: &[&str]| {
        let text =
            format!("type Shape {{ Dot() }} mod m {{ pub let open = 1; let shut = 2; }} {text}");
        let answer = editor.ask_at("completion", &text);
        let labels = strings(&answer, "label");
        assert!(wanted.iter().all(|it| labels.contains(it)), "{text}: {labels:?}");
        assert!(!unwanted.iter().any(|it| labels.contains(it)), "{text}: {labels:?}");
    };
    offers(
        "fn f(near) { ne^ } let later = 1;",
        &["near", "f", "Dot", "m", "match"],
        &["later", "Shape"],
    );
    offers("fn f(near) { let x = 1; ^ }", &["near", "x"], &["open"]);
    offers("let x = m::^\nlet y = 1;", &["open"], &["shut", "Dot", "match"]);
    offers("use std::^", &["list", "io"], &["add"]);
    offers("fn f(x: ^) { 1 }", &["Shape", "Int"], &["Dot"]);
    offers("fn f(x: Sh^) { 1 }", &["Shape"], &["Dot"]);
    offers("effect E { ask() Int } let h = handler { a^() {} };", &["ask"], &["Dot"]);
    editor.finish();
}

#[test]
fn quick_fixes_make_the_program_check() {
    let mut editor = Editor::start();
    for marked in [
        "pub fn f(x) {\n    ^match x {\n        std::maybe::Just(true) => 1,\n    }\n}",
        "effect E { a() Int  b(Int) () } pub fn f() { ^match a() { <a() -> _> => 1 } }",
        "effect E { a() Int  b(Int) () } pub let h = ^handler { a() { resume(1) } };",
        "effect E! { a!() Int } pub let e = ^elaboration E! -> <> {};",
        "pub type T { A(), B(Int) } pub fn f(t: T) { ^match t {} }",
        "pub fn f(value) { ^vaule }",
        "let main = ^reverse([1]);",
    ] {
        let actions = editor.ask_at("codeAction", marked);
        let edit = &actions[0]["edit"]["changes"][editor.uri("main.elab")][0];
        let fixed = apply(&marked.replace('^', ""), edit);
        editor.open("main.elab", &fixed);
        assert_eq!(editor.messages("main.elab"), NONE, "{fixed}");
    }
    editor.finish();
}

#[test]
fn hints_show_what_elab_chose() {
    let mut editor = Editor::start();
    let text = "effect A! { a!() Int } effect B! { b!() Int }
        elaboration A! -> <> { a!() { 1 } }
        let named = elaboration B! -> <A!> { b!() { a!() } };
        let main = elab^ b!();";
    let hints = editor.ask_at("inlayHint", text);
    assert_eq!(strings(&hints, "label"), ["[A! at line 2, named]"]);
    assert_eq!(hints[0]["position"], position(text, text.find('^').unwrap()));
    editor.finish();
}

#[test]
fn symbols_outline_the_file() {
    let mut editor = Editor::start();
    let symbols =
        editor.ask_at("documentSymbol", "^mod m { type T { A() } } fn f() {} let (a, b) = (1, 2);");
    assert_eq!(strings(&symbols, "name"), ["m", "f", "a", "b"]);
    assert_eq!(strings(&symbols[0]["children"][0]["children"], "name"), ["A"]);
    editor.finish();
}

#[test]
fn formatting_leaves_broken_files_alone() {
    let mut editor = Editor::start();
    let edits = editor.ask_at("formatting", "^let  main=\"é🦀\" ;");
    assert_eq!(apply("let  main=\"é🦀\" ;", &edits[0]), "let main = \"é🦀\";\n");
    assert_eq!(editor.ask_at("formatting", "^let  main = ("), Value::Null);
    editor.finish();
}

/// Each semantic token of a text, with its class.
fn tokens(editor: &mut Editor, text: &str) -> String {
    let answer = editor.ask_at("semanticTokens/full", &format!("^{text}"));
    let legend = &editor.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
    let numbers: Vec<_> = items(&answer["data"]).iter().map(|it| it.as_u64().unwrap()).collect();
    let (mut line, mut column, mut tokens) = (0, 0, Vec::new());
    for token in numbers.chunks(5) {
        (line, column) =
            (line + token[0], if token[0] == 0 { column + token[1] } else { token[1] });
        let [start, end] =
            [column, column + token[2]].map(|it| json!({ "line": line, "character": it }));
        let class = legend[token[3] as usize].as_str().unwrap();
        tokens.push(format!("{}:{class}", slice(text, &json!({ "start": start, "end": end }))));
    }
    tokens.join(" ")
}

#[test]
fn tokens_tell_names_apart() {
    let mut editor = Editor::start();
    let text = "effect E { op() Int } # é\nfn lift(x) { (\"🦀\n\", lift[E] op(), x) }";
    assert_eq!(
        tokens(&mut editor, text),
        "effect:keyword E:interface op:method Int:type # é:comment fn:keyword lift:function \
         x:variable \"🦀:string \":string lift:keyword E:interface op:method x:variable"
    );
    editor.finish();
}

#[test]
fn bad_messages_get_errors_and_the_server_goes_on() {
    let mut editor = Editor::start();
    assert_eq!(editor.request("textDocument/unheardOf", json!({})).unwrap_err().code, -32601);
    assert_eq!(editor.request("textDocument/hover", json!([1])).unwrap_err().code, -32602);
    editor.notify("textDocument/didOpen", json!({ "textDocument": 1 }));
    editor.change("never_opened.elab", json!({ "text": "" }));
    assert_eq!(editor.ask("documentSymbol", "never_opened.elab", json!({})), Value::Null);
    editor.finish();
}
