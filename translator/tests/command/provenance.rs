//! What generated Rust says about its source, in the cases that `tests/generated` does not show.

use crate::sandbox::{CommandExt, Sandbox};

const LOOP: &str = "pub fn spin(n) { if n == 0 { 0 } else { spin(n - 1) } }";

#[test]
fn an_absolute_path_is_cut_to_the_name_of_the_file() {
    let sandbox = Sandbox::with(format!("{LOOP} let main = spin(3);"));
    let rust = sandbox.command("--no-opt").arg(sandbox.path("main.elab")).exits(0).stdout;
    assert!(rust.contains("/// `spin` at main.elab:1:8.\nfn spin("), "{rust}");
    assert!(!rust.contains("/main.elab"), "{rust}");
}

#[test]
fn namesakes_in_modules_are_named_after_their_files() {
    let sandbox = Sandbox::with(format!("mod other; {LOOP} let main = spin(3) + other::spin(4);"));
    sandbox.write("other.elab", LOOP);
    let rust = sandbox.command("main.elab").exits(0).stdout;
    assert!(rust.contains("/// `spin` at main.elab:1:19.\nfn spin("), "{rust}");
    assert!(rust.contains("/// `spin` at other.elab:1:8.\nfn spin_other("), "{rust}");
}

#[test]
fn a_name_made_for_a_copy_does_not_clash_with_one_of_the_users() {
    let program = "fn same(x) { x } fn same_int(x: Int) { x + 1 }
        let main = if same(true) { same(1) } else { same_int(2) };";
    let rust = Sandbox::with(program).command("main.elab").exits(0).stdout;
    assert!(rust.contains("/// `same_int` at main.elab:1:21.\nfn same_int("), "{rust}");
    assert_eq!(rust.matches("fn same_int(").count(), 1, "{rust}");
}

#[test]
fn a_large_type_is_not_spelt_out() {
    let program = "fn pair(x) { (x, x) } let main = { pair(pair(pair(pair(pair(1))))); 0 };";
    let rust = Sandbox::with(program).command("--no-opt main.elab").exits(0).stdout;
    assert!(rust.contains("for `(Int, Int)`.") && rust.contains("for a large type."), "{rust}");
}
