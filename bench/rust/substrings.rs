//! Counts the short slices of a long string.

mod input;

use std::collections::HashMap;

fn next(seed: i64) -> i64 {
    seed * 48271 % 2147483647
}

fn main() {
    let (mut text, mut seed, bases) = (String::new(), 1, ['A', 'C', 'G', 'T']);
    for _ in 0..20000 {
        seed = next(seed);
        text.push(bases[seed as usize / 8 % 4])
    }
    let mut total = 0;
    for round in 0..input::size() as usize {
        let (k, mut counts) = (3 + round % 5, HashMap::new());
        for i in 0..=text.len() - k {
            *counts.entry(&text[i..i + k]).or_insert(0) += 1
        }
        total += counts.values().max().unwrap()
    }
    println!("{total}")
}
