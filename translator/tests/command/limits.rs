//! Past a limit comes an error, and just within it an answer.

use elab2rs::syntax::MAX_DEPTH;

use crate::sandbox::{CommandExt, Sandbox, chain};

fn nested(before: &str, after: &str, count: usize) -> Sandbox {
    Sandbox::with(format!("let main = {}1{};", before.repeat(count), after.repeat(count)))
}

#[test]
fn nesting_has_a_limit_and_its_message_is_short() {
    let stderr = nested("(", ")", 200_000).command("check main.elab").exits(1).stderr;
    assert!(stderr.contains("too deeply") && stderr.contains("main.elab:1:"), "{stderr}");
    assert!(stderr.len() < 1000, "{stderr}");
}

#[test]
fn every_pass_has_room_for_the_deepest_tree() {
    let depth = MAX_DEPTH - 1;
    for (before, after, value) in [("(", ")", 1), ("{", "}", 1), ("", " + 1", depth + 1)] {
        let sandbox = nested(before, after, depth);
        sandbox.command("eval main.elab").prints(&format!("{value}\n"));
        sandbox.command("main.elab -o out.rs").prints("");
    }
    nested("(", ")", depth).command("fmt main.elab").prints("");
}

#[test]
fn an_endless_file_is_too_large() {
    Sandbox::with("").command("check /dev/zero").complains(1, &["limit of 16 MB"]);
}

#[track_caller]
fn is_rejected(program: &str, words: &str) {
    Sandbox::with(program).command("check main.elab").complains(1, &[words, "main.elab:"]);
}

#[test]
fn module_files_nest_32_deep() {
    let sandbox = Sandbox::with("mod m; let main = 1;");
    let file = |depth: usize| format!("{}m.elab", "m/".repeat(depth - 1));
    (1..32).for_each(|depth| sandbox.write(&file(depth), "mod m;"));
    sandbox.write(&file(32), "");
    sandbox.command("eval main.elab").prints("1\n");
    sandbox.write(&file(32), "mod m;");
    sandbox.write(&file(33), "");
    sandbox.command("check main.elab").complains(1, &["nest more than 32 deep"]);
}

#[test]
fn messages_are_cut_off() {
    for (line, most) in [("let x@ = ;", 50), ("let x@ = absent@;", 100)] {
        let sandbox = Sandbox::with(chain(line, 300));
        let stderr = sandbox.command("check main.elab --message-format json").exits(1).stderr;
        assert!((most..=most + 1).contains(&stderr.lines().count()), "{stderr}");
    }
}

#[test]
fn an_inferred_type_cannot_double_without_bound() {
    let functions = chain("fn f@(x) { f~(f~(x)) }", 12);
    is_rejected(&format!("fn f0(x) {{ (x, x) }}\n{functions}"), "more than 5000 parts");
}

#[test]
fn coverage_gives_up_on_too_many_combinations() {
    let row = |arm: usize| {
        let columns = (0..60).map(|column| if column % 30 == arm { "true" } else { "_" });
        format!("({}) => 1,\n", Vec::from_iter(columns).join(", "))
    };
    let arms: String = (0..=30).map(row).collect();
    is_rejected(&format!("fn f(x) {{ match x {{ {arms} }} }}"), "too many combinations");
}

const WRAPPERS: &str = "type L[a] { L(a) } type R[a] { R(a) } type P[a] { P(a, a) }
    type T0[a] { C0(a) } fn f0(_) { 1 }\n";

#[test]
fn instances_are_bounded_in_size_depth_and_number() {
    for (line, last, words) in [
        ("fn f@(x) { f~((x, x)) }", 40, "20000 parts"),
        ("fn f@(x) { f~(P(x, x)) }", 40, "20000 parts"),
        ("fn f@(x) { f~(L(x)) }", 200, "200 deep"),
        ("fn f@(x) { f~(L(x)) + f~(R(x)) }", 40, "20000 different types"),
    ] {
        let functions = chain(line, last);
        is_rejected(&format!("{WRAPPERS}{functions} let main = f{last}(1);"), words);
        is_rejected(&format!("{WRAPPERS} let main = {{ {functions} f{last}(1) }};"), words);
    }
}

#[test]
fn so_are_the_types_that_a_value_could_hold() {
    for (line, words) in [
        ("type T@[a] { N@(), C@(T~[(a, a)]) }", "20000 parts"),
        ("type T@[a] { N@(), C@(T~[L[a]], T~[R[a]]) }", "20000 different types"),
    ] {
        is_rejected(&format!("{WRAPPERS}{} let main = N40();", chain(line, 40)), words);
    }
}

#[test]
fn endless_instantiation_is_rejected() {
    for program in [
        "type Nest[a] { Flat(a), Deeper(Nest[(a, a)]) } let main = Flat(1);",
        "type Nest[a] { Flat(a), Deeper(Nest[(a, a)]) } let main = Flat(1) < Flat(2);",
        "type A[a] { A(fn() B[(a, Int)]), End() } and type B[a] { B(A[a]) } let main = End();",
        "effect E { op(a) () }
        let main = handle[handler { op(_) { resume(()) } }]
            handle[handler { op(x) { op((x, x)); resume(()) } }] op(1);",
    ] {
        is_rejected(program, "without end");
    }
}

#[test]
fn types_that_branch_through_cells_are_not_too_wide() {
    let types = chain("type T@[a] { N@(), C@(T~[a], T~[a]) }", 70);
    let library = format!("type T0[a] {{ C0(a) }} {types} pub fn same(x: T70[Int]) {{ x }}");
    assert!(Sandbox::with(library).command("main.elab").exits(0).stdout.contains("pub fn same"));
}
