//! A Rust host on WebAssembly, linked with the default settings. `run.mjs` calls these functions.
#![deny(warnings)]

use elab::{Step, elab};

elab! {
    use std;
    use std::generator;

    pub effect Stock { in_stock(String) Int }
    pub effect Choice { flip() Bool }

    pub fn stock() { in_stock("pear") + in_stock("fig") }
    pub fn score() { if flip() { 1 } else if flip() { 20 } else { 300 } }
    pub fn fibonacci(a, b) <Yield[Int]> () { yield(a); fibonacci(b, a + b) }

    pub fn depth(n: Int) Int { if n == 0 { 0 } else { depth(n - 1) % 1000000007 + 1 } }
    pub fn count_down(n: Int) Int { if n == 0 { 0 } else { count_down(n - 1) } }
}

struct Shelf;

impl Stock for Shelf {
    fn in_stock(&mut self, item: &str) -> i64 {
        item.len() as i64
    }
}

#[unsafe(no_mangle)]
extern "C" fn expression(x: i64) -> i64 {
    elab!(<> {
        effect Ask { ask() Int }
        handle[handler { ask() { resume($x) } }] ask() + 10
    })
}

#[unsafe(no_mangle)]
extern "C" fn handled_by_a_trait() -> i64 {
    stock().run(Shelf)
}

#[unsafe(no_mangle)]
extern "C" fn resumed_twice() -> i64 {
    fn total(step: Step<ChoiceRequest, i64>) -> i64 {
        match step {
            Step::Done(value) => value,
            Step::Request(ChoiceRequest::Flip(rest)) => {
                total(rest.clone().resume(true)) + total(rest.resume(false))
            }
        }
    }
    total(score().step())
}

#[unsafe(no_mangle)]
extern "C" fn first_fibonacci_above(bound: i64) -> i64 {
    fibonacci(0, 1).into_iter().find(|&n| n > bound).unwrap_or_default()
}

#[unsafe(no_mangle)]
extern "C" fn recurse(n: i64) -> i64 {
    depth(n)
}

#[unsafe(no_mangle)]
extern "C" fn tail_recurse(n: i64) -> i64 {
    count_down(n)
}
