//! What `#![send]` costs: one program, compiled with and without it.

use std::hint::black_box;

macro_rules! program {
    ($module:ident $($attribute:tt)*) => {
        mod $module {
            use super::black_box;

            elab::elab! {
                $($attribute)*
                use std::prelude;

                pub effect Ask { ask(Int) Int }
                pub type Tree { Leaf(), Node(Tree, Int, Tree) }

                pub fn asking(n, sum) { if n == 0 { sum } else { asking(n - 1, sum + ask(n)) } }

                pub fn tree(low, high) {
                    let middle = (low + high) / 2;
                    if low > high { Leaf() } else { Node(tree(low, middle - 1), middle, tree(middle + 1, high)) }
                }

                pub fn walk(tree) <Yield[Int]> () {
                    if let Node(left, item, right) = tree { walk(left); yield(item); walk(right) }
                }

                pub fn stores(n) {
                    let mut items = Array::filled(n, 0);
                    for i in 0..n { items[i] = i + 1 }
                    items
                }

                pub fn tally(n) {
                    let mut counts = HashMap::new();
                    for i in 0..n {
                        let word = "word " ++ show(i % 100);
                        counts.insert(word, counts.get(word).unwrap_or(0) + 1);
                    }
                    counts.len()
                }
            }

            struct Echo;

            impl Ask for Echo {
                fn ask(&mut self, n: i64) -> i64 {
                    black_box(n)
                }
            }

            fn stepped(turns: i64) -> i64 {
                let mut step = asking(turns, 0).step();
                loop {
                    match step {
                        elab::Step::Done(sum) => return sum,
                        elab::Step::Request(AskRequest::Ask(n, rest)) => step = rest.resume(n),
                    }
                }
            }

            /// In the order of `NAMES`.
            pub fn cases(turns: i64) -> [Box<dyn Fn() -> i64>; 6] {
                let shared = tree(1, turns);
                [
                    Box::new(move || asking(turns, 0).run(Echo)),
                    Box::new(move || stepped(turns)),
                    Box::new(move || walk(shared.clone()).into_iter().sum()),
                    Box::new(move || matches!(black_box(tree(1, turns)), Tree::Leaf).into()),
                    Box::new(move || black_box(stores(turns))[0]),
                    Box::new(move || tally(turns)),
                ]
            }
        }
    };
}

program!(local);
program!(sendable #![send]);

const NAMES: [&str; 6] = [
    "an operation handled by a trait",
    "a request and its `resume`",
    "an item of a shared tree, from a generator",
    "building and dropping a node of a tree",
    "a store into an array",
    "making a word and counting it in a map",
];

pub fn report(turns: i64, rounds: usize) {
    println!("\n| work | ns | with `#![send]` | times |\n|---|--:|--:|--:|");
    let pairs = local::cases(turns).into_iter().zip(sendable::cases(turns));
    for (name, (local, sendable)) in NAMES.into_iter().zip(pairs) {
        assert_eq!(local(), sendable());
        let mut best = [f64::INFINITY; 2];
        for _ in 0..rounds {
            for (run, best) in [&local, &sendable].into_iter().zip(&mut best) {
                let start = std::time::Instant::now();
                black_box(run());
                *best = best.min(start.elapsed().as_secs_f64() * 1e9 / turns as f64);
            }
        }
        let [local, sendable] = best;
        println!("| {name} | {local:.1} | {sendable:.1} | {:.1} |", sendable / local);
    }
}
