//! Rename, and the cases in which it refuses.

use serde_json::{Value, json};

use crate::client::{Editor, apply, items, position, slice};

/// Asks to rename what stands at the `^` of `main.elab`.
fn rename(editor: &mut Editor, marked: &str, name: &str) -> Result<Value, String> {
    editor.open("main.elab", &marked.replace('^', ""));
    let params = json!({
        "textDocument": { "uri": editor.uri("main.elab") },
        "position": position(marked, marked.find('^').unwrap()),
        "newName": name,
    });
    editor.request("textDocument/rename", params).map_err(|error| error.message)
}

fn edited(editor: &Editor, answer: &Value, file: &str, text: &str) -> String {
    let edits = items(&answer["changes"][editor.uri(file)]).iter().rev();
    edits.fold(text.replace('^', ""), |text, edit| apply(&text, edit))
}

#[test]
fn every_kind_of_name_is_renamed() {
    let mut editor = Editor::start();
    // A `$` stands for the name.
    for (text, old, new) in [
        ("fn f(^$) { let mut y = $; y += $; fn(x) { x } }", "x", "z"),
        ("fn f() { let mut $ = 0; while $ < 3 { ^$ += 1 } $ }", "x", "z"),
        ("fn f(^$) { format!(\"x {$} {{x}} {$:>3}\") }", "x", "long"),
        ("fn f(p) { match p { (0, $) | (^$, 0) => $, _ => 0 } }", "x", "z"),
        ("fn $(n) { $(n) } let g = ^$;", "f", "again"),
        ("type $ { x: Int } impl $ { fn f() $ { Self { x: 1 } } } let p = ^$ { x: 1 };", "P", "Q"),
        ("type ^$ = Int; fn f(n: $) {}", "N", "Count"),
        ("type T { ^$() } fn f() { match T::$() { $() => 1 } }", "A", "B"),
        ("effect ^$ { a() Int } fn f() <$> Int { lift[$] 1 }", "E", "Ask"),
        ("effect E { $() Int } let h = handle[handler { ^$() { 1 } }] $();", "a", "b"),
        ("type P { ^$: Int } fn f(mut p) { p.$ += 1; P { $: p.$ } }", "x", "y"),
        ("impl Int { fn $(self) { 1 } } let n = 1.^$() + Int::$(2);", "one", "unit"),
        ("extern type ^$ { x: Int, .. } = P; fn f(p: $) { $ { x: p.x } }", "M", "N"),
        ("extern type $ = P; impl ^$ { extern fn f(self, $) Self; }", "M", "N"),
        ("impl Int { extern fn $(self) Int = i64::abs; } let n = 1.^$();", "size", "length"),
        ("mod ^$ { pub let a = 1; } let b = $::a;", "m", "n"),
    ] {
        let marked = text.replace('$', old);
        let answer =
            rename(&mut editor, &marked, new).unwrap_or_else(|why| panic!("{text}: {why}"));
        assert_eq!(
            edited(&editor, &answer, "main.elab", &marked),
            text.replace('$', new).replace('^', "")
        );
    }
    editor.finish();
}

#[test]
fn a_field_that_stands_alone_is_written_out() {
    let mut editor = Editor::start();
    for (marked, expected) in [
        (
            "type P { ^x: Int } fn f(P { mut x }) { P { x } }",
            "type P { y: Int } fn f(P { y: mut x }) { P { y: x } }",
        ),
        (
            "type P { x: Int } fn f(P { mut x }) { P { ^x } }",
            "type P { x: Int } fn f(P { x: mut y }) { P { x: y } }",
        ),
        (
            "type T { A { x: Int }, B { x: Int } } fn f(t) { match t { A { x } | B { x } => ^x } }",
            "type T { A { x: Int }, B { x: Int } } fn f(t) { match t { A { x: y } | B { x: y } => y } }",
        ),
    ] {
        let answer = rename(&mut editor, marked, "y").unwrap();
        assert_eq!(edited(&editor, &answer, "main.elab", marked), expected);
    }
    editor.finish();
}

#[test]
fn a_rename_reaches_files_that_are_not_open() {
    let mut editor = Editor::start();
    let (main, module) = ("mod m; let main = m::^one();", "pub fn one() { 1 } pub let n = one();");
    editor.write("m.elab", module);
    let answer = rename(&mut editor, main, "unit").unwrap();
    assert_eq!(edited(&editor, &answer, "main.elab", main), "mod m; let main = m::unit();");
    assert_eq!(edited(&editor, &answer, "m.elab", module), module.replace("one", "unit"));
    assert!(rename(&mut editor, "mod ^m;", "n").unwrap_err().contains("file"));
    editor.finish();
}

#[test]
fn a_rename_that_would_do_harm_is_refused() {
    let mut editor = Editor::start();
    for (marked, name, reason) in [
        ("let n = std::^show(1);", "text", "belongs to `std`"),
        ("let ^n = 1;", "match", "not a valid name"),
        ("let ^n = 1;", "a b", "not a valid name"),
        ("let ^n = 1;", "", "not a valid name"),
        ("fn f(a) { let ^b = 1; a + b }", "a", "change what a name means"),
        ("fn f(^a) { format!(\"{a} {b}\", b = 1) }", "b", "change what a name means"),
        ("fn f(^a) { loop { break } }", "break", "change what a name means"),
        ("let ^main = 1;", "other", "change what a name means"),
        ("type P { ^x: Int, y: Int }", "y", "cause an error"),
        (
            "impl Int { fn ^each(self) { std::generator::yield(1) } } fn f() { for _ in 1 {} }",
            "all",
            "cause an error",
        ),
        ("impl Int { fn f(^self) {} }", "this", "does not declare"),
        ("extern fn ^f() Int;", "g", "Rust item"),
        ("extern type ^P { x: Int }", "Q", "Rust item"),
        ("extern type P { ^x: Int } = Q;", "y", "mirrors a name"),
        (
            "extern type P; impl P { extern fn f(self) Int; } fn g(p: P) { p.^f() }",
            "h",
            "Rust item",
        ),
        ("let ^n = 1 + true;", "m", "has errors"),
    ] {
        let refusal = rename(&mut editor, marked, name).expect_err(marked);
        assert!(refusal.contains(reason), "{marked}: {refusal}");
    }
    editor.finish();
}

#[test]
fn an_editor_can_ask_first() {
    let mut editor =
        Editor::with(json!({ "textDocument": { "rename": { "prepareSupport": true } } }));
    assert_eq!(editor.capabilities["renameProvider"]["prepareProvider"], true);
    assert_eq!(slice("let one = 1;", &editor.ask_at("prepareRename", "let o^ne = 1;")), "one");
    assert_eq!(editor.ask_at("prepareRename", "let one = ^1;"), Value::Null);
    editor.finish();
}
