//! What it costs to cross between Rust and Elab, beside a trait call and a `corosensei` coroutine.

use corosensei::{Coroutine, CoroutineResult, Yielder};
use std::hint::black_box;
use std::time::Instant;

/// Rounds are short, so that the best of them ran undisturbed even on a busy machine.
const TURNS: i64 = 5_000;
const ROUNDS: usize = 2_000;

elab::elab! {
    use std::generator;

    pub effect Ask { ask(Int) Int }

    pub fn asking(n, sum) { if n == 0 { sum } else { asking(n - 1, sum + ask(n)) } }
    pub fn counting(n) <Yield[Int]> () { if n > 0 { yield(n); counting(n - 1) } }
    pub fn identity(n: Int) { n }
}

struct Echo;

impl Ask for Echo {
    fn ask(&mut self, n: i64) -> i64 {
        black_box(n)
    }
}

fn plain_trait(turns: i64) -> i64 {
    let handler: &mut dyn Ask = &mut Echo;
    let handler = black_box(handler);
    (1..=turns).rev().map(|n| handler.ask(n)).sum()
}

fn stepped(turns: i64) -> i64 {
    let mut step = asking(turns, 0).step();
    loop {
        match step {
            elab::Step::Done(sum) => return sum,
            elab::Step::Request(AskRequest::Ask(n, rest)) => step = rest.resume(black_box(n)),
        }
    }
}

fn coroutine(turns: i64) -> i64 {
    let mut numbers = Coroutine::new(move |yielder: &Yielder<(), i64>, ()| {
        (1..=turns).rev().for_each(|n| yielder.suspend(n));
    });
    let mut sum = 0;
    while let CoroutineResult::Yield(n) = numbers.resume(()) {
        sum += black_box(n);
    }
    sum
}

/// Each adds up the numbers to its argument, one crossing at a time.
type Case = (&'static str, fn(i64) -> i64);

const CASES: [Case; 6] = [
    ("a plain `dyn` trait call", plain_trait),
    ("an item from a `corosensei` coroutine", coroutine),
    ("an operation handled by a trait", |turns| asking(turns, 0).run(Echo)),
    ("an item from a generator", |turns| counting(turns).into_iter().map(black_box).sum()),
    ("a request and its `resume`", stepped),
    ("a call of a pure function", |turns| (1..=turns).map(|n| identity(black_box(n))).sum()),
];

fn main() {
    let mut best = [f64::INFINITY; CASES.len()];
    for _ in 0..ROUNDS {
        for ((_, run), best) in CASES.iter().zip(&mut best) {
            let start = Instant::now();
            assert_eq!(run(black_box(TURNS)), TURNS * (TURNS + 1) / 2);
            *best = best.min(start.elapsed().as_secs_f64() * 1e9 / TURNS as f64);
        }
    }
    println!("| crossing | ns | trait calls | coroutine items |\n|---|--:|--:|--:|");
    for ((name, _), time) in CASES.iter().zip(best) {
        println!("| {name} | {time:.1} | {:.1} | {:.1} |", time / best[0], time / best[1]);
    }
}
