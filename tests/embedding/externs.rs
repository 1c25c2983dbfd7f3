//! Calls from Elab to Rust.

use elab::{Func, List, Str, elab};
use std::collections::BTreeSet;

#[derive(Clone)]
struct Counter(i64);

fn fresh() -> Counter {
    Counter(0)
}

fn tick(Counter(n): Counter) -> Counter {
    Counter(n + 1)
}

fn peek(counter: &Counter) -> i64 {
    counter.0
}

fn words(text: &str) -> Vec<&str> {
    text.split(' ').collect()
}

fn longest(words: Vec<String>) -> Option<String> {
    words.into_iter().max_by_key(String::len)
}

fn checked(numbers: &[i64], label: Str) -> Result<(i64, String), &'static str> {
    numbers.first().map(|&first| (first, label.into())).ok_or("empty")
}

fn singleton<T>(item: T) -> [T; 1] {
    [item]
}

fn at_zero(function: Func<(i64,), i64>) -> i64 {
    function.apply((0,))
}

fn is_on(switch: Switch) -> bool {
    switch == Switch::On
}

elab! {
    use std;
    use std::list;

    pub type Switch { On(), Off() }

    extern type Counter;
    extern type Set = BTreeSet<i64>;
    extern fn fresh() Counter;
    extern fn tick(Counter) Counter;
    extern fn peek(Counter) Int;
    extern fn empty() Set = BTreeSet::new;
    extern fn is_empty(Set) Bool = BTreeSet::is_empty;
    extern fn root(Float) Float = f64::sqrt;
    extern fn upper(String) String = str::to_uppercase;
    extern fn words(String) List[String];
    extern fn longest(List[String]) maybe::Maybe[String];
    extern fn checked(List[Int], String) result::Result[(Int, String), String];
    extern fn singleton(a) List[a];
    extern fn at_zero(fn(Int) Int) Int;
    extern fn is_on(Switch) Bool;

    pub type Held { Held(Counter, List[Set]) }

    pub fn counted() { (peek(tick(tick(fresh()))), show(fresh()), is_empty(empty())) }
    pub fn hold() { Held(fresh(), []) }
    pub fn converted() { (root(4.0), longest(words(upper("a bc d"))), checked([1], "x"), checked([], "")) }
    pub fn wrapped(item) { (singleton(item), singleton("a")) }
    pub fn called_back() { (at_zero(fn(n) { n + 1 }), is_on(On())) }
}

#[test]
fn extern_types_pass_by_value_or_by_reference() {
    assert_eq!(counted(), (2, "<Counter>".into(), true));
    assert_eq!(format!("{:?}", hold()), "Held(<Counter>, <List[Set]>)");
}

#[test]
fn extern_functions_use_the_types_of_rust() {
    assert_eq!(converted(), (2.0, Some("BC".into()), Ok((1, "x".into())), Err("empty".into())));
    assert_eq!(wrapped('x'), (List::from(['x']), List::from(["a".into()])));
    assert_eq!(called_back(), (1, true));
}

#[test]
fn a_path_can_name_what_is_local_to_a_function() {
    #[derive(Clone)]
    struct Local(i64);

    fn open(local: Local) -> i64 {
        local.0
    }

    let local = Local(7);
    assert_eq!(elab!(<> { extern type Local; extern fn open(Local) Int; open($local) }), 7);
}
