//! Strings, lists, options, results and closures, in both directions.

use elab::{Func, List, Str, elab};

elab! {
    use std;
    use std::list;
    use std::maybe;
    use std::result;

    pub fn greet(name) { "Hello, " ++ name }
    pub fn total(numbers) { sum(numbers) }
    pub fn same(numbers: List[Int]) { numbers }
    pub fn glue(words) { join(words) }
    pub fn flatten(rows: List[List[Int]]) { foldr(concat_list, [], rows) }
    pub fn names(people: List[(String, Int)]) { map(fn((name, _)) { name }, people) }
    pub fn or_unknown(name) { match name { Just(name) => name, Nothing() => "unknown" } }
    pub fn parse(text) { match parse_int(text) { Just(n) => Ok(n), Nothing() => Err("not " ++ text) } }
    pub fn mixed((flag, text), scale: Float) { (!flag, length(text), scale * 2.0) }

    pub fn twice(f, x) { f(f(x)) }
    pub fn shout(f: fn(String) String) { f("a") ++ "!" }
    pub fn spread(f: fn(Int) Maybe[List[String]]) { f(2) }
    pub fn adder(n) { fn(m) { n + m } }
    pub fn prefixer(prefix) { fn(text) { prefix ++ text } }
    pub fn compose(f, g) { fn(x) { g(f(x)) } }

    pub type Rule[a] { Rule(String, fn(a) Bool) }
    pub fn negate(rule) { match rule { Rule(name, test) => Rule("not " ++ name, fn(x) { !test(x) }) } }
    pub fn apply_all(functions: List[fn(Int) Int]) { map(fn(f) { f(1) }, functions) }
}

#[test]
fn strings() {
    let owned = String::from("b");
    assert_eq!(greet("a"), "Hello, a");
    assert_eq!(greet(&owned), greet(owned));
    assert_eq!(String::from(greet(greet("c"))), "Hello, Hello, c");
}

#[test]
fn lists() {
    assert_eq!([total(vec![1, 2]), total([1, 2]), total(1..3), total([])], [3, 3, 3, 0]);
    assert_eq!(glue("a b".split(' ')), "ab");
    assert_eq!(flatten(vec![vec![1], vec![2, 3]]), vec![1, 2, 3]);
    assert_eq!(names([("ann", 1), ("bo", 2)]), ["ann", "bo"]);
    assert_eq!(Vec::from(same(1..3)), [1, 2]);
}

#[test]
fn a_list_crosses_without_a_copy() {
    let list = List::from([1, 2]);
    let back = same(list.clone());
    assert!(std::ptr::eq(list.iter().next().unwrap(), back.iter().next().unwrap()));
}

#[test]
fn options_results_and_tuples() {
    assert_eq!([or_unknown(Some("ann")), or_unknown(None)], ["ann", "unknown"]);
    assert_eq!([parse("12"), parse("x")], [Ok(12), Err("not x".into())]);
    assert_eq!(mixed((true, "abc"), 1.5), (false, 3, 3.0));
}

#[test]
fn closures_go_in() {
    let step = 3;
    assert_eq!(twice(move |n: u8| n + step, 1), 7);
    assert_eq!(shout(str::to_uppercase), "A!");
    let repeated = spread(|n| Some(vec!["x"; n as usize]));
    assert_eq!(repeated, Some(List::from([Str::from("x"), Str::from("x")])));
    assert_eq!(apply_all([Func::from(|n| n + 1), Func::from(adder(5))]), [2, 6]);
}

#[test]
fn closures_come_back() {
    assert_eq!((1..3).map(adder(10)).collect::<Vec<_>>(), [11, 12]);
    assert_eq!(shout(prefixer(String::from("b").as_str())), "ba!");
    assert_eq!(compose(|n: u8| n + 1, |n| format!("{n}"))(1), "2");
    let Rule::Rule(name, test) = negate(Rule::rule("empty", |text: String| text.is_empty()));
    assert_eq!((name.as_str(), test.apply((String::from("a"),))), ("not empty", true));
}
