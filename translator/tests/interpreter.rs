//! What the interpreter promises beyond results: space, limits, and when bindings are evaluated.
#![cfg(feature = "interpreter")]

use std::fs;
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::thread;

use elab2rs::frontend;
use elab2rs::interpret::{self, Settings, Stop};
use elab2rs::source::{NoFiles, on_large_stack};
use elab2rs::typed::Program;

fn checked(text: &str) -> Program {
    let checked = on_large_stack(|| frontend::check("test.elab".into(), text.into(), &mut NoFiles));
    checked.program.unwrap_or_else(|| panic!("{:#?}", checked.diagnostics))
}

fn run(text: &str, settings: Settings<'_>) -> Result<Option<String>, Stop> {
    interpret::run(&checked(text), settings)
}

/// Runs one of `tests/programs/space` on a small thread, so that any recursion on a value overflows.
fn space(name: &str, size: u32, stack_limit_mb: usize) -> Result<Option<String>, Stop> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/programs/space");
    let program = checked(&fs::read_to_string(folder.join(format!("{name}.elab"))).unwrap());
    let run = move || {
        let settings =
            Settings { arguments: vec![size.to_string()], stack_limit_mb, ..Settings::default() };
        interpret::run(&program, settings)
    };
    thread::Builder::new().stack_size(256 << 10).spawn(run).unwrap().join().unwrap()
}

fn shown(text: &str) -> Result<Option<String>, Stop> {
    Ok(Some(text.to_owned()))
}

/// One megabyte holds a few thousand frames.
#[test]
fn tail_calls_take_no_space() {
    for (name, result) in [
        ("elaborated_loop", "20000"),
        ("forwarding_loop", "60000"),
        ("shallow_handlers_do_not_pile_up", "200010000"),
        ("state_passing_loop", "20000"),
        ("tail_calls_between_functions", "30000"),
        ("tail_calls_through_closures", "0"),
        ("walking_a_string", "20000"),
    ] {
        assert_eq!(space(name, 20_000, 1), shown(result), "{name}");
    }
}

#[test]
fn a_loop_through_an_argument_takes_no_space() {
    let text = "effect Then! { then!(a) a }
        elaboration Then! -> <> { then!(next) { next } }
        fn count(n) { if n == 20000 { n } else { then!(count(n + 1)) } }
        let main = elab count(0);";
    assert_eq!(run(text, Settings { stack_limit_mb: 1, ..Settings::default() }), shown("20000"));
}

#[test]
fn deep_recursion_and_long_chains_need_only_memory() {
    for (name, result) in [
        ("deep_recursion", "(1250025000, true)"),
        ("dropping_long_chains", "(Maybe::Just(1), 1, Maybe::Nothing())"),
        ("yield_from_deep_inside", "1250025000"),
    ] {
        assert_eq!(space(name, 50_000, 64), shown(result), "{name}");
    }
    assert!(matches!(space("deep_recursion", 50_000, 1), Err(Stop::StackLimit(1, _))));
}

#[test]
fn a_budget_stops_loops_and_values_that_double() {
    for main in ["spin()", "double(60, \"a\")", "show(tree(60))", "tree(60) == tree(60)"] {
        let text = format!(
            "use std;
            type Tree {{ Leaf(), Node(Tree, Tree) }}
            fn tree(n) {{ if n == 0 {{ Leaf() }} else {{ let half = tree(n - 1); Node(half, half) }} }}
            fn double(n, s) {{ if n == 0 {{ s }} else {{ double(n - 1, s ++ s) }} }}
            fn spin() {{ spin() }}
            let main = {main};"
        );
        let settings = Settings { budget: 100_000, ..Settings::default() };
        assert_eq!(run(&text, settings), Err(Stop::OutOfBudget), "{main}");
    }
}

#[test]
fn a_flag_interrupts() {
    let settings = Settings { interrupt: Some(&AtomicBool::new(true)), ..Settings::default() };
    assert_eq!(run("fn spin() { spin() } let main = spin();", settings), Err(Stop::Interrupted));
}

#[test]
fn output_is_captured_up_to_an_error() {
    let text = r#"use std; let main = { io::print("a"); let _f = { panic("here"); fn(x) { x } }; io::print("b") };"#;
    let mut output = String::new();
    let result = run(text, Settings { output: Some(&mut output), ..Settings::default() });
    assert!(matches!(result, Err(Stop::Error(message, _)) if message == "here"));
    assert_eq!(output, "a");
}

#[test]
fn a_program_that_does_not_fit_its_types_is_stuck() {
    let mut program = checked("let a = 1; let main = a;");
    program.bindings.clear();
    assert!(matches!(interpret::run(&program, Settings::default()), Err(Stop::Stuck(..))));
}

#[test]
fn a_method_of_std_fails_at_the_position_of_its_call() {
    for (call, message) in [
        ("Just(1).filter(fn(_) { false }).unwrap()", "called `unwrap` on `Nothing()`"),
        ("Nothing().expect(\"no answer\")", "no answer"),
        ("Err(\"bad\").unwrap()", "called `unwrap` on an `Err`: \"bad\""),
        ("Err(3).expect(\"reading\")", "reading: 3"),
        ("Ok([1]).unwrap_err()", "called `unwrap_err` on an `Ok`: [1]"),
        ("\"né\".slice(1, 3)", "the range 1..3 does not fit a string of length 2"),
        ("\"né\".split_at(-1)", "does not fit a string"),
        ("\"ab\".repeat(Int::MAX)", "cannot repeat"),
        ("\"1\".is_digit(37)", "a radix must be from 2 to 36"),
        ("2.pow(-1)", "exponent"),
        ("2.div_euclid(0)", "zero"),
        ("(-1).isqrt()", "square root"),
        ("1.clamp(2, 0)", "cannot clamp"),
        ("1.0.clamp(Float::NAN, 2.0)", "cannot clamp"),
        ("(Int::MIN..0).len()", "too large"),
        ("(1..).filter(fn(_) { true })", "endless"),
        ("(1..).to_list()", "endless"),
    ] {
        let text = format!("use std::prelude;\nlet main = {call};");
        let Err(Stop::Error(said, span)) = run(&text, Settings::default()) else {
            panic!("`{call}` did not fail")
        };
        assert!(said.contains(message) && span.file == frontend::ENTRY, "{call}: {said}, {span:?}");
    }
}

#[test]
fn input_is_shared_by_lines_and_bytes() {
    let text = r#"
        use std::io;
        fn main() { format!("{:?}", (read_line(), read_stdin(2).len(), read_line(), read_all(), read_line())) }"#;
    let settings = Settings { input: Some(b"one\r\n..\ntwo\nthree"), ..Settings::default() };
    let expected = r#"(Just("one"), 2, Just(""), "two\nthree\n", Nothing())"#;
    assert_eq!(run(text, settings), shown(&format!("{expected:?}")));
}
