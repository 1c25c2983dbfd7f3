//! Records, methods and mutable variables.

use serde_json::Value;

use crate::client::{Editor, items, position};
use crate::strings;

const STACK: &str = "use std::prelude;
type Stack[a] { items: List[a], size: Int }
type Shape { Dot(), Circle { radius: Int } }
type Table[a] = List[(String, a)];
impl Stack[a] {
    fn new() { Stack { items: [], size: 0 } }
    /// Adds one.
    fn push(&mut self, item: a) { self.items = [item, ..self.items]; self.size += 1 }
}
impl Shape { let SIDES = 0; fn area(self) { 1 } }
mod m { impl Shape { fn hidden(self) { 1 } } }
";

#[test]
fn completion_offers_the_members_of_a_type() {
    let mut editor = Editor::start();
    let mut offers = |text: &str| {
        let answer = editor.ask_at("completion", &format!("{STACK}{text}"));
        let mut labels = strings(&answer, "label");
        labels.sort_unstable();
        labels.join(" ")
    };
    for text in [
        "fn f(s: Stack[Int]) { s.^ }",
        "fn f(s: Stack[Int]) { s.p^ }",
        "fn f(s: Stack[Int]) { s.p^ush(1) }",
        "fn f() { let s = Stack::new(); s.^\n let n = 1; n }",
        "fn f() { let s = Stack::new(); s.^\n println!(\"{}\", 1) }",
        "fn f(s: (Int, Stack[Int])) { if true { show(s.1.^) } }",
        "fn f(s: Stack[Int]) { s.^",
    ] {
        assert_eq!(offers(text), "items push size", "{text}");
    }
    assert!(offers("fn f(t: (Int, Int)) { t.^ }").starts_with("0 1"));
    assert_eq!(offers("fn f(unknown) { unknown.^ }"), "area items push size");
    assert_eq!(offers("let s = Stack::^"), "new push");
    assert_eq!(offers("let s = Shape::a^rea;"), "Circle Dot SIDES area");
    assert_eq!(offers("fn f(s) { match s { Shape::^ } }"), "Circle Dot SIDES area");
    assert_eq!(offers("let s = Circle { ra^ };"), "radius");
    assert_eq!(offers("# The end.^"), "");
    assert!(offers("let n = \"a\".^").contains("trim"));
    assert!(offers("fn f() { wh^ }").contains(" while"));
    editor.finish();
}

#[test]
fn hover_speaks_of_what_was_written() {
    let mut editor = Editor::start();
    let mut hover = |text: &str| {
        let answer = editor.ask_at("hover", &format!("{STACK}{text}"));
        answer["contents"]["value"].as_str().unwrap().replace("```elab\n", "").replace("\n```", "")
    };
    assert_eq!(
        hover("fn f(mut s) { s.p^ush(1) }"),
        "impl Stack[a]\nfn push(&mut self, item: a) ()\nAdds one."
    );
    assert_eq!(hover("let n = Shape::SI^DES;"), "impl Shape\nlet SIDES: Int");
    assert_eq!(hover("fn f(s) { s.si^ze }"), "size: Int");
    assert_eq!(hover("fn f(t: Ta^ble[Int]) {}"), "type Table[a] = List[(String, a)]");
    assert_eq!(
        hover("let s = St^ack { items: [], size: 0 };"),
        "type Stack[a] {\n    items: List[a],\n    size: Int,\n}"
    );
    assert_eq!(hover("fn f() { let mut ^n = 0; while n < 3 { n += 1 } n }"), "mut n: Int");
    assert_eq!(hover("fn f(items: List[Int]) { for _ in ^items {} }"), "items: List[Int]");
    editor.finish();
}

#[test]
fn fields_and_methods_have_definitions_and_references() {
    let mut editor = Editor::start();
    for (text, declaration) in [("fn f(s) { s.^size }", "size"), ("let s = Stack::^new();", "new")]
    {
        let found = editor.ask_at("definition", &format!("{STACK}{text}"));
        assert_eq!(found["range"]["start"], position(STACK, STACK.find(declaration).unwrap()));
    }
    let references = editor.ask_at("references", &STACK.replacen("size", "^size", 1));
    assert_eq!(items(&references).len(), 3);
    assert_eq!(editor.ask_at("hover", "fn f() { ^loop {} }"), Value::Null);
    editor.finish();
}

#[test]
fn symbols_hold_fields_and_methods() {
    let mut editor = Editor::start();
    let symbols = editor.ask_at("documentSymbol", &format!("^{STACK}"));
    assert_eq!(
        strings(&symbols, "name"),
        ["Stack", "Shape", "Table", "impl Stack[a]", "impl Shape", "m"]
    );
    assert_eq!(strings(&symbols[0]["children"], "name"), ["items", "size"]);
    assert_eq!(strings(&symbols[3]["children"], "name"), ["new", "push"]);
    editor.finish();
}

#[test]
fn tokens_know_the_everyday_forms() {
    let mut editor = Editor::start();
    let text =
        "type P { x: Int } impl P { fn f(self) { for n in [self.x] { print!(\"a{n}b\") } } }";
    assert_eq!(
        crate::tokens(&mut editor, text),
        "type:keyword P:type x:property Int:type impl:keyword P:type fn:keyword f:method \
         self:variable for:keyword n:variable in:keyword self:variable x:property print!:macro \
         \"a{:string n:variable }b\":string"
    );
    editor.finish();
}
