//! What the command shows of the optimiser's work, and the bounds on that work.

use crate::sandbox::{CommandExt, Sandbox, chain};

const DECLARATIONS: &str = "use std;
    effect A { a() Int }
    effect B { b() Int }
    effect Ping! { ping!() Int }
    effect Pong! { pong!() Int }
    fn unknown(n) {
        match n {
            1 => handler { b() { resume(1) + 1 } }, 2 => handler { b() { resume(2) + 1 } },
            3 => handler { b() { resume(3) + 1 } }, 4 => handler { b() { resume(4) + 1 } },
            5 => handler { b() { resume(5) + 1 } }, 6 => handler { b() { resume(6) + 1 } },
            7 => handler { b() { resume(7) + 1 } }, 8 => handler { b() { resume(8) + 1 } },
            _ => handler { b() { resume(9) + 1 } },
        }
    }
    fn size() { list::len(io::args()) }";

/// Part of an explanation, and a program with such a scope.
const REASONS: &[(&str, &str)] = &[
    ("elab: fused", "let main = elab[elaboration Ping! -> <> { ping!() { 1 } }] ping!();"),
    ("port: fused", "let main = match a() { <a() -> _> => 1, n => n };"),
    ("known only at run time", "let main = { let n = size(); handle[unknown(n)] b() };"),
    (
        "partly fused",
        "let main = handle[handler { a() { resume(0) } }] handle[handler(s = 0) { a() { resume(a() + s, s + 1) } }]
            handle[unknown(size())] a() + b();",
    ),
    (
        "handle: fused\n    its parameters or its exits cross",
        "let main = handle[handler(s = size()) { a() { if s < 9 { resume(s, s + 1) } else { 0 } } }]
            handle[unknown(size())] a() + b();",
    ),
    (
        "takes the continuation, and its operations pass a scope on the general path",
        "let main = handle[handler { a() { resume(1) + 1 } }] handle[unknown(size())] a() + b();",
    ),
    (
        "pass a `lift` of another effect",
        "let main = handle[handler { b() { resume(1) } }] handle[handler { b() { resume(2) } }]
            handle[handler { a() { resume(1) + 1 } }] b() + lift[B] (a() + b());",
    ),
    (
        "installed again inside itself",
        "fn f(n: Int) <A> Int {
            if n == 0 { a() } else { handle[handler(s = n) { a() { resume(a() + s, s + 1) } }] f(n - 1) }
        }
        let main = handle[handler { a() { resume(0) } }] f(size());",
    ),
    (
        "each installed inside the other",
        "fn f(n: Int) <A, B> Int {
            if n == 0 { a() + b() } else {
                handle[handler { a() { resume(n) + b() } }]
                    handle[handler { b() { resume(n) + a() } }] f(n - 1)
            }
        }
        let main = handle[handler { a() { resume(0) } b() { resume(0) } }] f(size());",
    ),
    (
        "called outside tail position",
        "fn f(next) { match next() { <a() -> rest> => f(fn() { rest(1) + 1 }), n => n } }
        let main = match f(fn() { a() + a() }) == 0 { <a() -> _> => true, other => other };",
    ),
    (
        "another port may stop the same computation",
        "let one = match a() { <a() -> _> => 1, n => n };
        let main = handle[handler { b() { resume(1) } }]
            match a() + b() + lift[B] b() { <a() -> _> => one, <b() -> _> => 2, n => n };",
    ),
    (
        "among its own targets",
        "let main = elab[elaboration Ping! -> <> { ping!() { 1 } }]
            elab[elaboration Pong! -> <Ping!> { pong!() { ping!() } }]
            elab[elaboration Ping! -> <Pong!> { ping!() { 2 } }] ping!() + pong!();",
    ),
];

const COUNTER: &str = "effect Count { next() Int }
    fn total(n) { if n == 0 { 0 } else { next() + total(n - 1) } }
    let main = handle[handler(n = 0) { next() { resume(n, n + 1) } }] total(10);";

fn explanation(program: &str, flags: &str) -> String {
    let arguments = format!("--explain-handlers {flags} main.elab -o out.rs");
    Sandbox::with(program).command(&arguments).exits(0).stderr
}

#[test]
fn each_outcome_is_explained() {
    for (reason, program) in REASONS {
        let explained = explanation(&format!("{DECLARATIONS}\n{program}"), "");
        assert!(explained.contains(reason), "not {reason:?}:\n{explained}");
    }
}

#[test]
fn the_scope_in_the_way_is_named() {
    for (reason, advice) in [
        ("partly fused", "the scope at main.elab:17:13: let that install one of at most eight"),
        ("pass a `lift`", "the `lift` of `B` at main.elab:17:61: perform these operations outside"),
    ] {
        let (_, program) = REASONS.iter().find(|(known, _)| known.contains(reason)).unwrap();
        let explained = explanation(&format!("{DECLARATIONS}\n{program}"), "");
        assert!(explained.contains(&format!("\n    in the way is {advice}")), "{explained}");
    }
}

#[test]
fn a_lift_that_nothing_passes_stops_no_fusion() {
    let program = "use std; use writer;
        fn go(n) { if n > 0 { let _ = listen!(tell(n)); go(n - 1) } }
        let main = handle[hWriter] elab go(list::len(io::args()));";
    let explained = explanation(program, "");
    assert!(explained.lines().count() > 1, "{explained}");
    assert!(explained.lines().all(|line| line.ends_with(": fused")), "{explained}");
}

#[test]
fn ports_are_fused_inside_each_other_and_outside_tail_position() {
    for program in [
        include_str!("../../../tests/programs/optimiser/ports_inside_each_other.elab"),
        include_str!("../../../tests/programs/optimiser/ports_resumed_outside_tail_position.elab"),
        include_str!("../../../tests/programs/literature/frank_pipe.elab"),
    ] {
        let explained = explanation(program, "");
        assert!(explained.contains("port"), "{explained}");
        assert!(explained.lines().all(|line| line.ends_with(": fused")), "{explained}");
    }
}

#[test]
fn an_unknown_handler_leaves_those_around_it_fused() {
    let program =
        include_str!("../../../tests/programs/optimiser/handlers_around_an_unknown_one.elab");
    let explained = explanation(program, "");
    let outcomes: Vec<_> = explained.lines().map(|line| line.ends_with(": fused")).collect();
    assert_eq!(outcomes, [true, true, false], "{explained}");
}

#[test]
fn state_is_fused_around_an_unknown_handler_under_send_and_under_a_search() {
    let counted = "handle[handler(s = 0) { a() { resume(s, s + 1) } }] handle[unknown(size())]";
    let searched = format!(
        "effect C {{ c() Int }}
        let main = handle[handler {{ c() {{ resume(1) + resume(2) }} }}] {counted} a() + b() + c() + a();"
    );
    for (program, flags) in
        [(format!("let main = {counted} a() + b() + a();"), "--send"), (searched, "")]
    {
        let sandbox = Sandbox::with(format!("{DECLARATIONS}\n{program}"));
        let core = sandbox.command(&format!("--emit core {flags} main.elab")).exits(0).stdout;
        assert!(core.contains("perform b()") && !core.contains("perform a()"), "{core}");
    }
}

/// The optimised Core of a function with this body.
fn core_of(body: &str) -> String {
    let program = format!(
        "use std::prelude;
        pub fn f(a: Array[Int]) Int {{ {body} }}"
    );
    Sandbox::with(&program).command("--emit core main.elab").exits(0).stdout
}

#[test]
fn a_chain_that_stops_early_or_indexes_makes_no_array() {
    for body in [
        "a.map(fn(n) { n + 1 }).position(fn(n) { n == 3 }).unwrap()",
        "a.zip(a.skip(1)).map(fn((i, n)) { a[i] / n }).sum()",
        "a.windows(2).filter(fn(w) { w[0] < w[1] }).count()",
        "a.rev().skip(2).fold(0, fn(all, n) { all * 3 + n })",
        "a.map(fn(n) { a.map(fn(m) { m * n }).sum() }).sum()",
        "(1..=a[0]).filter(fn(n) { n % 2 == 0 }).map(fn(n) { a[n] }).sum()",
    ] {
        let core = core_of(body);
        let copies = ["array_push", "array_slice", "array_reverse", "view_to_array"];
        assert!(core.contains("_index") && !copies.iter().any(|it| core.contains(it)), "{core}");
    }
}

#[test]
fn a_part_is_copied_if_its_array_is_updated_meanwhile() {
    let core = core_of("let mut a = a; for n in a.take(2) { a[n] = 0 } a[0]");
    assert!(core.contains("array_slice") && !core.contains("view"), "{core}");
}

#[test]
fn a_string_is_read_where_it_lies() {
    for body in ["show(a).chars().rev().filter(fn(c) { c == \"1\" }).len()", "show(a).bytes()[1]"] {
        let core = core_of(body);
        assert!(!core.contains("array_of_chars") && !core.contains("bytes_of_string"), "{core}");
    }
}

#[test]
fn a_take_or_a_skip_is_merged_into_its_chain() {
    for body in ["a.filter(fn(n) { n > 1 }).take(3).sum()", "a.map(fn(n) { -n }).skip(2).sum()"] {
        let core = core_of(body);
        assert!(core.contains("_index") && !core.contains("array_push"), "{core}");
    }
}

#[test]
fn an_item_is_updated_in_a_gap() {
    let core = core_of("let mut b = a.map(fn(n) { (n, a) }); b[0].0 += 1; b[1].0");
    assert!(core.contains("array_open") && !core.contains("array_restore"), "{core}");
}

#[test]
fn a_large_record_that_methods_update_has_no_cell() {
    let program = "use std::prelude;
        type M { a: Array[Int], b: Array[Int], c: Array[Int], d: Array[Int], e: Array[Int], n: Int }
        impl M { fn fill(&mut self) () { if self.n > 0 { self.n -= 1; self.fill(); self.a.push(1) } } }
        fn main() {
            let a = Array::new();
            let mut m = M { a, b: a, c: a, d: a, e: a, n: 3 };
            m.fill();
            m.a.len()
        }";
    let rust = Sandbox::with(program).command("main.elab").exits(0).stdout;
    assert!(rust.contains("M::M(") && !rust.contains("Shared::new"), "{rust}");
}

#[test]
fn a_loop_over_a_literal_makes_no_list() {
    let core = core_of("let mut t = 0; for i in [1, t] { for j in [-1, 1] { t += a[i + j] } } t");
    assert!(core.contains("array_index") && !core.contains("construct#0"), "{core}");
}

#[test]
fn a_chain_makes_no_array_between_its_steps() {
    let program = "use std::prelude;
        let main = (0..args().len()).map(fn(n) { n * n }).filter(fn(n) { n % 3 == 1 }).max();";
    let core = Sandbox::with(program).command("--emit core main.elab").exits(0).stdout;
    assert!(core.contains("Multiply") && !core.contains("array_push"), "{core}");
}

#[test]
fn closures_that_pile_up_in_a_recursion_multiply_no_code() {
    let program = include_str!("../../../bench/programs/regex.elab");
    let lines = Sandbox::with(program).command("main.elab").exits(0).stdout.lines().count();
    assert!(lines < 600, "{lines} lines");
}

#[test]
fn a_handler_that_is_one_of_a_few_is_fused() {
    let program =
        include_str!("../../../tests/programs/optimiser/handlers_chosen_at_run_time.elab");
    let explained = explanation(program, "");
    assert!(explained.lines().all(|line| line.ends_with(": fused")), "{explained}");
}

#[test]
fn a_guard_clones_no_branch_of_a_tree_that_is_rebuilt() {
    let program = include_str!("../../../tests/programs/optimiser/trees_under_guards.elab");
    let code = Sandbox::with(program).command("main.elab").exits(0).stdout;
    for name in ["fn add(", "fn rotated("] {
        let function = code.split(name).nth(1).unwrap().split("\n}").next().unwrap();
        assert!(function.contains(".take()") && !function.contains(".clone()"), "{function}");
    }
}

#[test]
fn a_paused_stream_is_no_closure() {
    let program = include_str!("../../../bench/programs/pipeline.elab");
    let code = Sandbox::with(program).command("main.elab").exits(0).stdout;
    assert!(code.contains("enum Stream") && !code.contains("Func<"), "{code}");
}

#[test]
fn fusion_goes_16_handlers_deep() {
    let effects = chain("effect E@ { e@() Int }", 17);
    let handlers = chain("handle[handler { e@() { resume(1) + 1 } }]", 17);
    let program = format!("{effects} let main = {handlers} {} 0;", chain("e@() +", 17));
    let explained = explanation(&program, "");
    assert_eq!(explained.matches("too many handlers are nested").count(), 1, "{explained}");
}

#[test]
fn copies_of_a_large_function_stop_at_the_budget() {
    let uses = chain("(handle[handler { a() { resume(@) + 1 } }] large()) +", 20);
    let body = chain("a() +", 300);
    let program = format!("effect A {{ a() Int }} fn large() {{ {body} 0 }} let main = {uses} 0;");
    let explained = explanation(&program, "");
    assert!(
        explained.contains(": fused") && explained.contains("too large to copy"),
        "{explained}"
    );
}

#[test]
fn work_that_doubles_at_each_level_is_not_unfolded() {
    let twice = format!(
        "fn twice(f) {{ fn(x) {{ f(f(x)) }} }} let main = {}fn(x) {{ x * x + 1 }}{}(0);",
        "twice(".repeat(40),
        ")".repeat(40)
    );
    let elaborated = format!(
        "effect T! {{ t!(Int) Int }} use std;
        let main = elab[elaboration T! -> <> {{ t!(x) {{ x + x }} }}] {}list::len(io::args()){};",
        "t!(".repeat(40),
        ")".repeat(40)
    );
    for program in [twice, elaborated] {
        let lines = Sandbox::with(program).command("main.elab").exits(0).stdout.lines().count();
        assert!(lines < 5000, "{lines} lines");
    }
}

#[test]
fn without_the_optimiser_nothing_is_fused() {
    assert_eq!(explanation(COUNTER, ""), "main.elab:3:16: handle: fused\n");
    let unfused = "main.elab:3:16: handle: not fused: the optimiser is off\n";
    assert_eq!(explanation(COUNTER, "--no-opt"), unfused);
}

#[test]
fn fusion_leaves_no_operation_in_core_or_in_rust() {
    let sandbox = Sandbox::with(COUNTER);
    for listing in ["--emit core", ""] {
        let performs = |flags| {
            let arguments = format!("{listing} {flags} main.elab");
            let code = sandbox.command(&arguments).exits(0).stdout;
            assert!(code.contains("total"), "{code}");
            code.contains("perform")
        };
        assert!(performs("--no-opt") && !performs(""), "{listing}");
    }
}
