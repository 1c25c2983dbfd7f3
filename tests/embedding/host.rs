//! What any host can rely on: its stack, its threads, its panics and its destructors.

use elab::{Step, elab};
use std::rc::Rc;
use std::{panic, thread};

elab! {
    use std;

    pub effect Ask { ask(Int) Int }
    pub type Chain[a] { End(), Link(a, Chain[a]) }

    pub fn depth(n) { if n == 0 { 0 } else { 1 + depth(n - 1) } }
    pub fn asked_deep(n) { if n == 0 { ask(0) } else { 1 + asked_deep(n - 1) } }
    pub fn chain(n, item) { if n == 0 { End() } else { Link(item, chain(n - 1, item)) } }
    pub fn divide(a, b) { a / b }
    pub fn relay(n) { ask(n) + 1 }
    pub fn holding(held) { ask(0); held }
    pub let table = list::range(0, 100);
}

const DIVISION: &str = concat!("division by zero\n --> ", file!(), ":16:29");

fn on_a_small_stack(work: fn()) {
    thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

/// Answers by calling back into Elab.
struct Countdown;

impl Ask for Countdown {
    fn ask(&mut self, n: i64) -> i64 {
        if n == 0 { 0 } else { relay(n - 1).run(self) }
    }
}

#[test]
fn recursion_is_not_limited_by_the_thread() {
    on_a_small_stack(|| {
        assert_eq!(depth(1_000_000), 1_000_000);
        let Step::Request(AskRequest::Ask(_, rest)) = asked_deep(200_000).step() else { panic!() };
        drop(rest.clone());
        assert!(matches!(rest.resume(1), Step::Done(200_001)));
        drop(asked_deep(200_000).step());
    });
}

#[test]
fn long_values_are_converted_compared_shown_and_dropped() {
    on_a_small_stack(|| {
        let long = chain(100_000, 1_u8);
        assert!(long == chain(100_000, 1) && long >= long.clone());
        assert_eq!(format!("{long:?}").len(), 100_000 * "Link(1, )".len() + "End".len());
    });
}

#[test]
fn handlers_call_back_into_elab() {
    on_a_small_stack(|| assert_eq!(relay(20_000).run(Countdown), 20_001));
}

#[test]
fn an_error_is_a_panic_with_its_position_and_does_no_harm() {
    for _ in 0..2 {
        let error = panic::catch_unwind(|| divide(1, 0)).unwrap_err();
        assert_eq!(error.downcast_ref::<String>().unwrap(), DIVISION);
        assert_eq!((divide(6, 3), depth(100_000)), (2, 100_000));
    }
}

#[test]
fn threads_run_computations_of_their_own() {
    let work = |n| thread::spawn(move || relay(n).run(Countdown) + table().iter().sum::<i64>());
    let sums = [1, 2, 3].map(work).map(|thread| thread.join().unwrap());
    assert_eq!(sums, [4952, 4953, 4954]);
}

#[test]
fn whatever_is_dropped_or_unwound_frees_what_it_holds() {
    struct Refuse;

    impl Ask for Refuse {
        fn ask(&mut self, _: i64) -> i64 {
            panic!("refused")
        }
    }

    let held = Rc::new(());
    let waiting = (holding(held.clone()), holding(held.clone()).step());
    assert_eq!(Rc::strong_count(&held), 3);
    drop(waiting);
    assert!(panic::catch_unwind(|| holding(held.clone()).run(Refuse)).is_err());
    assert_eq!(Rc::strong_count(&held), 1);
}
