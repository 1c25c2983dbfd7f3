//! What it costs to cross between Rust and Elab, beside the Rust that would do the same job.

mod iterators;
mod send;

use corosensei::{Coroutine, CoroutineResult, Yielder};
use iterators::{Counting, Walk};
use std::hint::black_box;
use std::time::Instant;

/// Rounds are short, so that the best of them ran undisturbed even on a busy machine.
const TURNS: i64 = 5_000;
const ROUNDS: usize = 2_000;

elab::elab! {
    use std::prelude;

    pub effect Ask { ask(Int) Int }

    pub fn asking(n, sum) { if n == 0 { sum } else { asking(n - 1, sum + ask(n)) } }
    pub fn counting(n) <Yield[Int]> () { if n > 0 { yield(n); counting(n - 1) } }
    pub fn looping(n) { for i in 0..n { yield(n - i) } }
    pub fn identity(n: Int) { n }

    pub type Tree { Leaf(), Node(Tree, Int, Tree) }

    /// A balanced tree of the numbers from `low` to `high`.
    pub fn tree(low, high) {
        let middle = (low + high) / 2;
        if low > high { Leaf() } else { Node(tree(low, middle - 1), middle, tree(middle + 1, high)) }
    }

    pub fn walk(tree) <Yield[Int]> () {
        if let Node(left, item, right) = tree { walk(left); yield(item); walk(right) }
    }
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

/// As if the loop stood where the items are made.
#[inline(always)]
fn total(items: impl IntoIterator<Item = i64>) -> i64 {
    let mut sum = 0;
    for item in items {
        sum += black_box(item);
    }
    sum
}

/// Each adds up the numbers to `turns`, which the tree holds too, one crossing at a time.
type Case = (&'static str, fn(turns: i64, &Tree) -> i64);

/// The first of each group is plain Rust, with which the others are compared.
const GROUPS: [&[Case]; 4] = [
    &[
        ("a plain `dyn` trait call", |turns, _| plain_trait(turns)),
        ("an operation handled by a trait", |turns, _| asking(turns, 0).run(Echo)),
        ("a request and its `resume`", |turns, _| stepped(turns)),
        ("a call of a pure function", |turns, _| {
            total((1..=turns).map(|n| identity(black_box(n))))
        }),
    ],
    &[
        ("an item from a hand-written `Iterator`", |turns, _| total(Counting(turns))),
        ("from a generator that calls itself last", |turns, _| total(counting(turns))),
        ("from a generator with a `for`", |turns, _| total(looping(turns))),
        ("from a `corosensei` coroutine", |turns, _| coroutine(turns)),
    ],
    &[
        ("an item from a `dyn Iterator`", |turns, _| {
            total(black_box(&mut Counting(turns) as &mut dyn Iterator<Item = i64>))
        }),
        ("from a generator that was made elsewhere", |turns, _| total(black_box(counting(turns)))),
    ],
    &[
        ("an item of a tree, with an explicit stack", |_, tree| total(Walk::new(tree))),
        ("from a recursive generator", |_, tree| total(walk(tree.clone()))),
    ],
];

fn main() {
    let tree = tree(1, TURNS);
    let mut best = GROUPS.map(|cases| vec![f64::INFINITY; cases.len()]);
    for _ in 0..ROUNDS {
        for ((_, run), best) in GROUPS.into_iter().flatten().zip(best.iter_mut().flatten()) {
            let start = Instant::now();
            assert_eq!(run(black_box(TURNS), &tree), TURNS * (TURNS + 1) / 2);
            *best = best.min(start.elapsed().as_secs_f64() * 1e9 / TURNS as f64);
        }
    }
    println!("| crossing | ns | times Rust |\n|---|--:|--:|");
    for (cases, times) in GROUPS.into_iter().zip(best) {
        for ((name, _), time) in cases.iter().zip(&times) {
            println!("| {name} | {time:.2} | {:.1} |", time / times[0]);
        }
    }
    send::report(TURNS, ROUNDS);
}
