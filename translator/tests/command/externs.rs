//! `extern` in a program of its own, where a path can name Rust's standard library.

use crate::sandbox::{CommandExt, Sandbox};

#[test]
fn a_program_calls_the_standard_library() {
    let sandbox = Sandbox::with(
        r#"
        extern type Duration = std::time::Duration;
        extern fn seconds(Float) Duration = std::time::Duration::from_secs_f64;
        extern fn is_zero(Duration) Bool = std::time::Duration::is_zero;
        extern fn upper(String) String = str::to_uppercase;
        let main = (seconds(1.0), is_zero(seconds(0.0)), upper("a"));
        "#,
    );
    sandbox.command("run main.elab").prints("(<Duration>, true, \"A\")\n");
}

#[test]
fn a_library_is_translated_to_its_items() {
    let sandbox = Sandbox::with("/// Twice.\npub fn double(n: Int) { 2 * n }");
    let rust = sandbox.command("main.elab").exits(0).stdout;
    assert!(rust.contains("/// Twice.\n    pub fn double(n: i64) -> i64"), "{rust}");
}
