//! A program within Elab's limits is within rustc's.

use crate::sandbox::{CommandExt, Sandbox, chain};

#[test]
fn rustc_accepts_deep_types_and_long_chains_of_them() {
    let types = chain("type D@ { N@(), C@(D~) }", 200);
    let functions = chain("fn f@(x) { f~(L(x)) }", 150);
    let program = format!(
        "type L[a] {{ L(a) }} type D0 {{ C0(String) }} {types}
        fn f0(x) {{ x == x }} {functions}
        let main = (f150(\"a\"), C200(N199()));"
    );
    Sandbox::with(program)
        .command("run --no-opt main.elab")
        .prints("(true, D200::C200(D199::N199()))\n");
}

const CHAINS: &str = "effect Coin { toss() Bool }
    fn apply(f) { f() }
    fn through_closures0() { 0 }
    fn through_handlers0() { 0 }";

/// Each is longer than rustc's recursion limit.
fn long_chains() -> String {
    let closures = "fn through_closures@() { apply(fn() { through_closures~() }) + 1 }";
    let handlers = "fn through_handlers@() {
        handle[handler { toss() { resume(true) } }] if toss() { through_handlers~() + 1 } else { 0 }
    }";
    let both = "pub fn both() { through_closures140() + through_handlers140() }";
    [CHAINS, &chain(closures, 140), &chain(handlers, 140), both].join("\n")
}

#[test]
fn a_program_has_long_chains_of_closures_and_handlers() {
    let sandbox = Sandbox::with(long_chains() + "let main = both();");
    let mut command = sandbox.command("run --no-opt main.elab");
    command.env("ELAB_RUSTFLAGS", "-Copt-level=0").prints("280\n");
}

#[test]
fn so_has_a_module_which_cannot_raise_the_limit() {
    let sandbox = Sandbox::with(long_chains());
    sandbox.command("--no-opt main.elab -o chains.rs").prints("");
    sandbox.write("host.rs", r#"fn main() { println!("{}", chains::both()) } mod chains;"#);
    sandbox.compile_runtime();
    sandbox.rustc("host.rs --extern=elab=libelab.rlib").prints("");
    std::process::Command::new(sandbox.path("host")).prints("280\n");
}

#[test]
fn inlining_does_not_nest_a_flat_program() {
    let types = chain("type T@ { A@(T~), B@() }", 150);
    let program = format!(
        "use std; type T0 {{ Z() }} {types}
        let main = if io::args() == [] {{ B150() }} else {{ A150(B149()) }};"
    );
    let rust = Sandbox::with(program).command("main.elab").exits(0).stdout;
    let widest = rust.lines().map(|line| line.len() - line.trim_start().len()).max().unwrap();
    assert!((8..4 * 150).contains(&widest), "indented by {widest}");
}

#[test]
fn a_program_nests_a_thousand_branches() {
    let opening =
        chain("1 + match parse_int(\"@\") { maybe::Nothing() => 0, maybe::Just(x) =>", 1000);
    let sandbox = Sandbox::with(format!("use std; let main = {opening} x {};", "}".repeat(1000)));
    let mut command = sandbox.command("run main.elab");
    command.env("ELAB_RUSTFLAGS", "-Copt-level=0").prints("2000\n");
    let bytes = sandbox.command("main.elab").exits(0).stdout.len();
    assert!(bytes < 1_000_000, "{bytes} bytes");
}
