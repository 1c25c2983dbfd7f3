//! A file that uses libraries of its package.

use serde_json::json;

use crate::client::{Editor, position, slice};

const LIB: &str = r#"
mod stock { elab::elab! { #![library] pub effect Stock { in_stock(String) Int } } }
mod rules { elab::include_elab!("rules.elab"); }
"#;

#[test]
fn a_use_is_followed_into_rust_and_into_a_file_that_is_being_edited() {
    let mut editor = Editor::start();
    editor.write("Cargo.toml", "[package]\nname = \"shop\"\nedition = \"2024\"\n[workspace]");
    editor.write("src/lib.rs", LIB);
    editor.open("rules.elab", "#![library]\npub let least = 2;");
    let marked =
        "use crate::stock;\nuse crate::rules;\npub fn enough() { ^in_stock(\"fig\") > least }";
    let answer = editor.ask_at("definition", marked);
    let place = answer.get(0).unwrap_or(&answer);
    assert_eq!(place["uri"], editor.uri("src/lib.rs"));
    assert_eq!(slice(LIB, &place["range"]), "in_stock");
    assert_eq!(editor.messages("main.elab"), [""; 0]);

    let params = json!({
        "textDocument": { "uri": editor.uri("main.elab") },
        "position": position(marked, marked.find('^').unwrap()),
        "newName": "count",
    });
    let refusal = editor.request("textDocument/rename", params).unwrap_err();
    assert!(refusal.message.contains("it belongs to a library"));

    editor.change("rules.elab", json!({ "text": "#![library]\npub let most = 2;" }));
    assert!(editor.messages("main.elab")[0].contains("`least`"));
}
