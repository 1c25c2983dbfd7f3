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
fn a_mirror_of_the_standard_library_is_checked_at_its_declaration() {
    let program = |field: &str| {
        format!(
            "extern type Address: Ord + Debug = std::net::Ipv4Addr;
            extern type Span {{ start: Int, {field}: Int }} = std::ops::Range<u8>;
            impl Address {{ extern fn new(Int, Int, Int, Int) Self; }}
            impl Span {{ extern fn is_empty(self) Bool; }}
            let main = (Span {{ start: 1, {field}: 1 }}.is_empty(), Address::new(192, 0, 2, 1));"
        )
    };
    let sandbox = Sandbox::with(program("end"));
    sandbox.command("run main.elab").prints("(true, 192.0.2.1)\n");
    sandbox.write("main.elab", program("stop"));
    sandbox.command("run main.elab").complains(1, &["`extern` `Span`", "main.elab:2:", "`stop`"]);
}

#[test]
fn a_library_is_translated_to_its_items() {
    let sandbox = Sandbox::with("/// Twice.\npub fn double(n: Int) { 2 * n }");
    let rust = sandbox.command("main.elab").exits(0).stdout;
    assert!(rust.contains("/// Twice.\n    pub fn double(n: i64) -> i64"), "{rust}");
}
