//! Sets the sizes of the module's stack and memory.

/// More than the compiler can use before the browser's own limit on calls stops it.
const STACK_BYTES: usize = 16 << 20;
/// A program that allocates without end must fail before the browser's tab does.
const MEMORY_BYTES: usize = 1 << 30;

fn main() {
    if std::env::var("CARGO_CFG_TARGET_FAMILY").is_ok_and(|family| family == "wasm") {
        println!("cargo::rustc-link-arg=-zstack-size={STACK_BYTES}");
        println!("cargo::rustc-link-arg=--max-memory={MEMORY_BYTES}");
    }
}
