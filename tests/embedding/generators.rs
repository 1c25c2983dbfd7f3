//! Generators that the optimiser makes state machines, which must do what stepping does.

use elab::{Computation, Step, YieldRequest};
use elab2rs::{backend, embed, source};
use std::panic::{AssertUnwindSafe, catch_unwind};

elab::include_elab!("tests/embedding/generators.elab");

/// Checks the items by stepping, by iterating, and from a clone at every point.
#[track_caller]
fn gives<T>(generator: Computation<YieldRequest<i64>, T>, expected: &[i64]) {
    let (mut step, mut stepped) = (generator.clone().step(), Vec::new());
    while let Step::Request(YieldRequest::Yield(item, rest)) = step {
        stepped.push(item);
        step = rest.resume(());
    }
    assert_eq!(stepped, expected);
    let mut items = generator.into_iter();
    for done in 0..=expected.len() {
        assert_eq!(items.clone().collect::<Vec<_>>(), expected[done..]);
        assert_eq!(items.next(), expected.get(done).copied());
    }
    assert_eq!(items.next(), None);
}

#[test]
fn loops_and_recursion() {
    gives(walk(tree(1, 6)), &[1, 2, 3, 4, 5, 6]);
    gives(nested(4), &[10, 20, 21, 30, 31, 32]);
    gives(odd_squares(6), &[1, 9, 25]);
    gives(through_closures(3), &[3, -3, -3]);
    gives(growing(4), &[0, 1, 3, 6]);
    gives(kept(9, |n| n % 4 == 0), &[0, 4, 8]);
    gives(silent(), &[]);
}

#[test]
fn handlers_and_cleanup_inside() {
    gives(running_total(4), &[1, 3, 6, 10]);
    gives(searched(), &[11, 12, 21, 22]);
    gives(cleaned(2), &[0, 1, -2]);
    gives(cleaned(20), &[0, 1, 2, 3, 4, 5, 6, 7, 8, -1, -2]);
}

#[test]
fn items_of_any_type_and_effect() {
    let leaf = |item| Tree::node(Tree::Leaf, item, Tree::Leaf);
    assert_eq!(String::from_iter(walk(Tree::node(leaf('a'), 'b', leaf('c')))), "abc");
    assert_eq!(Vec::from_iter(words("to be")), ["to", "be"]);
    assert_eq!(Vec::from_iter(unnamed()), [4]);
}

#[test]
fn a_generator_that_is_not_fused_is_stepped() {
    gives(around(|| true), &[0, 9]);
    gives(body(5)(), &[5]);
}

#[test]
fn it_runs_only_as_far_as_it_is_asked_and_ends_at_an_error() {
    let mut items = failing(0).into_iter();
    assert_eq!(items.next(), Some(1));
    assert!(catch_unwind(AssertUnwindSafe(|| items.next())).is_err());
    assert_eq!(items.next(), None);
}

#[test]
fn it_recurses_deeply_on_a_small_stack() {
    let thread = std::thread::Builder::new().stack_size(128 << 10).spawn(|| {
        let mut items = deep(100_000).into_iter();
        (items.next(), items.next())
    });
    assert_eq!(thread.unwrap().join().unwrap(), (Some(100_000), Some(1)));
}

#[test]
fn all_but_those_with_unknown_code_are_machines() {
    let stepped = source::on_large_stack(|| {
        let root = env!("CARGO_MANIFEST_DIR").into();
        let mut package = embed::Package::new(root, |path| std::fs::read(path));
        let file = package.file("tests/embedding/generators.elab".as_ref()).unwrap();
        let options = backend::Options { optimise: true };
        let program = backend::compile(file.program.unwrap(), &file.sources, &options).program;
        assert!(program.handlers.is_empty(), "a handler inside a generator is not fused");
        let host = &program.host;
        let is_stepped = |&export: &usize| {
            !host.interface.functions[export].row.is_empty()
                && host.machines.iter().all(|machine| machine.export != export)
        };
        let name = |export: usize| program.functions[host.functions[export]].name.to_string();
        (0..host.functions.len()).filter(is_stepped).map(name).collect::<Vec<_>>()
    });
    assert_eq!(stepped, ["around_entry"]);
}
