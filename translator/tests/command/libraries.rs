//! The command follows a `use` into the Rust modules of a package and of its dependencies.

use crate::sandbox::{CommandExt, Sandbox};

const DEPENDENCY: &str = r##"
// mod decoy { elab! { #![library] } }
const TEXT: &str = r#"} mod inner {"#;

#[path = "elsewhere/inner.rs"]
mod inner;
pub use self::{inner::{self as stock}, unused::*};
"##;

const INLINE: &str = r#"
fn brace<'a>() -> char { '}' }

elab::elab! { #![send] #![library] use std::prelude;
    /// é
    pub effect Stock { in_stock(String) Int }
    fn r#type() { let unused = 1; 7 }
    pub let hFull = handler { in_stock(_) { resume(r#type()) } };
    pub mod part;
}
"#;

fn package(main: &str) -> Sandbox {
    let sandbox = Sandbox::with("");
    let manifest = |name| format!("[package]\nname = {name:?}\nedition = \"2024\"\n");
    let dependencies = "[dependencies]\nshop = { package = \"the-shop\", path = \"shop\" }\n";
    sandbox.write("Cargo.toml", manifest("user") + dependencies + "[workspace]");
    sandbox.write("shop/Cargo.toml", manifest("the-shop"));
    sandbox.write("shop/src/lib.rs", DEPENDENCY);
    sandbox.write("shop/src/elsewhere/inner.rs", INLINE);
    sandbox.write("shop/src/part.elab", "pub let dozen = 12;");
    sandbox.write("src/main.rs", "mod app;\nmod plain { elab::elab! { pub let one = 1; } }");
    sandbox.write(
        "src/app/mod.rs",
        r#"mod rules { elab::include_elab!("rules.elab"); } mod user { include_elab!("main.elab"); }"#,
    );
    let rules = "#![library]\nuse ::shop::stock;\npub fn pears() { in_stock(\"pear\") }\n";
    sandbox.write("rules.elab", rules);
    sandbox.write("main.elab", main);
    sandbox
}

#[test]
fn a_diamond_through_a_renamed_dependency_is_checked_and_run() {
    let sandbox = package(
        "use super::rules;\nuse shop::stock;\nuse shop::stock::part;\n\
         fn count() { pears() }\nlet main = dozen * handle[hFull] count();\n",
    );
    sandbox.command("check --types main.elab").prints("fn count() <Stock> Int\nlet main: Int\n");
    sandbox.command("eval main.elab").prints("84\n");
    sandbox.command("run main.elab").prints("84\n");
    sandbox.command("check rules.elab").prints("");
    sandbox.command("rules.elab").complains(1, &["rules.elab:2:5", "use `include_elab!`"]);
    sandbox.command("fmt --check rules.elab").prints("");
}

#[test]
fn a_path_that_leads_to_no_library_is_an_error_at_the_use() {
    let sandbox = package("");
    for (path, words) in [
        ("crate::plain", "there is no Elab library in `crate::plain`"),
        ("shop::stuck", "could not find `stuck` in `shop::stuck`"),
        ("shop::stock::Stock", "write `use shop::stock;`"),
        ("shop::stock::part::nothing", "the library has no `pub mod nothing`"),
        ("Shop", "unknown module `Shop`"),
        ("crate::handler", "could not find `handler`"),
        ("shops", "unknown module `shops`"),
    ] {
        sandbox.write("main.elab", format!("use {path};"));
        sandbox.command("check main.elab").complains(1, &[words, "main.elab:1:5"]);
    }
}

#[test]
fn a_fault_of_a_library_is_shown_where_it_is() {
    let sandbox = package("#![library]\nuse super::rules;");
    sandbox.write("shop/src/elsewhere/inner.rs", INLINE.replace("; 7 }", "; seven }"));
    sandbox.command("check main.elab").complains(1, &["inner.rs:7:35", "this library has errors"]);
    sandbox.write("rules.elab", "#![library]\nuse super::user;");
    sandbox.command("check main.elab").complains(1, &["libraries cannot use each other"]);
}

#[test]
fn outside_a_package_a_rust_path_leads_nowhere() {
    let sandbox = Sandbox::with("use crate::db;");
    sandbox.command("check main.elab").complains(1, &["this file is in no Cargo package"]);
}
