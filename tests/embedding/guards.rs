//! How long a value of an `extern type` lives.

use elab::elab;
use std::cell::RefCell;
use std::rc::Rc;

thread_local!(static EVENTS: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) });

struct Held(i64);

impl Drop for Held {
    fn drop(&mut self) {
        EVENTS.with_borrow_mut(|events| events.push(format!("-{}", self.0)));
    }
}

#[derive(Clone)]
pub struct Guard(#[allow(dead_code, reason = "it only has to be dropped")] Rc<Held>);

fn lock(number: i64) -> Guard {
    EVENTS.with_borrow_mut(|events| events.push(format!("+{number}")));
    Guard(Rc::new(Held(number)))
}

fn work() {
    EVENTS.with_borrow_mut(|events| events.push("work".into()));
}

fn events(run: impl FnOnce()) -> String {
    run();
    EVENTS.take().join(" ")
}

elab! {
    use std::prelude;

    extern type Guard;
    extern fn lock(Int) Guard;
    extern fn work() ();

    fn ignore(_: Guard) { () }
    fn holding(_guard: Guard) { work() }
    fn try_lock(n) { if n > 0 { Just(lock(n)) } else { Nothing() } }

    pub fn unnamed() { let _a = lock(1); let b = lock(2); let (_c, _d) = (lock(3), lock(4)); work() }
    pub fn inner_block() { { let _a = lock(1); work() }; let _b = lock(2); work() }
    pub fn discarded() { let a = lock(1); work(); let _ = a; work() }
    pub fn passed() { let a = lock(1); work(); ignore(a); work() }
    pub fn never_bound() { let _ = lock(1); work() }
    pub fn parameter() { holding(lock(1)); work() }
    pub fn matched() { if let Just(_guard) = try_lock(1) { work() }; work() }
    pub fn wrapped() { let _maybe = try_lock(1); let kept = try_lock(2); work(); let _ = kept; work() }

    pub fn looping() {
        for n in 1..9 {
            let _guard = lock(n);
            if n == 1 { continue }
            if n == 3 { break }
            work()
        }
        work()
    }

    pub fn abandoned() {
        let recovering = handler { throw(_) { work() } };
        handle[recovering] { let _a = lock(1); defer work(); let _b = lock(2); throw(0) }
    }

    pub fn generator() <Yield[Int]> () { let _guard = lock(1); yield(1); yield(2) }
}

#[test]
fn a_variable_that_nothing_names_lives_to_the_end_of_its_block() {
    assert_eq!(events(unnamed), "+1 +2 +3 +4 work -4 -3 -2 -1");
    assert_eq!(events(inner_block), "+1 work -1 +2 work -2");
    assert_eq!(events(parameter), "+1 work -1 work");
    assert_eq!(events(matched), "+1 work -1 work");
    assert_eq!(events(looping), "+1 -1 +2 work -2 +3 -3 work");
}

#[test]
fn a_value_lives_until_the_last_place_that_names_it() {
    assert_eq!(events(discarded), "+1 work -1 work");
    assert_eq!(events(passed), "+1 work -1 work");
    assert_eq!(events(never_bound), "+1 -1 work");
    assert_eq!(events(wrapped), "+1 +2 work -2 work -1");
}

#[test]
fn an_abandoned_block_drops_its_guards_in_order() {
    assert_eq!(events(abandoned), "+1 +2 -2 work -1 work");
}

#[test]
fn a_paused_generator_holds_its_guard_until_it_is_dropped() {
    let paused = || {
        let mut items = generator().into_iter();
        assert_eq!(items.next(), Some(1));
        work();
    };
    assert_eq!(events(paused), "+1 work -1");
}
