//! Matching one row by trying its alternatives in turn. That may test a value twice, but its code is
//! linear in the patterns, where a decision tree for `(a | b, c | d, ..)` doubles with each column.

use super::decisions::{Binder, Pattern};
use crate::ir::{Arm, Atom, Builder, End, JoinId, Program, Statement, Test, atoms};
use crate::lean::{Consume, PushAll, Sort};

/// Writes tests that jump to `failure` unless the values match, which without one they must.
/// Gives the bindings in order of name.
pub(super) fn test_in_turn(
    program: &mut Program,
    code: &mut Builder,
    values: &[Atom],
    patterns: &[Pattern],
    failure: Option<JoinId>,
) -> Vec<(Binder, Atom)> {
    let mut bindings = Vec::new();
    for (&value, pattern) in values.iter().zip(patterns) {
        let (values, parts) = match pattern {
            Pattern::Any(binder) => {
                bindings.push_all(binder.map(|binder| (binder, value)));
                continue;
            }
            Pattern::Or(all) => {
                bindings.push_all(first_that_matches(program, code, value, all, failure));
                continue;
            }
            Pattern::Tuple(parts) => (code.unpack(program, value), parts),
            Pattern::Test(test, parts) => (require(program, code, value, *test, failure), parts),
        };
        bindings.push_all(test_in_turn(program, code, &values, parts, failure));
    }
    bindings.order_by_key(|(binder, _)| binder.name);
    bindings
}

/// Gives the fields of a value that passes the test.
fn require(
    program: &mut Program,
    code: &mut Builder,
    value: Atom,
    test: Test,
    failure: Option<JoinId>,
) -> Vec<Atom> {
    let ty = program.type_of(value);
    let (types, can_fail) = match test {
        Test::Constructor(index) => {
            (program.types.fields(ty, index), program.types.constructor_count(ty) > 1)
        }
        Test::Literal(_) | Test::Packed(_) => (Vec::new(), true),
    };
    let (passed, fields, parts) =
        (program.new_join(), program.temporaries(&types), program.temporaries(&types));
    let arm = Arm { test, body: End::Jump(passed, atoms(&fields)).into(), fields };
    let fail = failure.map_or(End::Unreachable, |failure| End::Jump(failure, Vec::new()));
    let switch = End::Switch(value, vec![arm], can_fail.then(|| Box::new(fail.into())));
    code.push(Statement::Join(passed, parts.clone(), switch.into()));
    atoms(&parts)
}

fn first_that_matches(
    program: &mut Program,
    code: &mut Builder,
    value: Atom,
    alternatives: &[Pattern],
    failure: Option<JoinId>,
) -> Vec<(Binder, Atom)> {
    let (matched, mut tries, mut bindings) = (program.new_join(), Builder::default(), Vec::new());
    let mut attempt = |program: &mut Program, alternative, failure| {
        let mut tests = Builder::default();
        bindings =
            test_in_turn(program, &mut tests, &[value], std::slice::from_ref(alternative), failure);
        tests.end(End::Jump(matched, bindings.iter().map(|binding| binding.1).collect_vec()))
    };
    let (last, others) = alternatives.split_last().expect("there are at least two");
    for alternative in others {
        let next = program.new_join();
        tries.push(Statement::Join(next, Vec::new(), attempt(program, alternative, Some(next))));
    }
    let tries = tries.then(attempt(program, last, failure));
    let params = bindings.iter().map(|it| program.temporary(program.type_of(it.1))).collect_vec();
    code.push(Statement::Join(matched, params.clone(), tries));
    bindings.into_iter().map(|binding| binding.0).zip(atoms(&params)).collect_vec()
}
