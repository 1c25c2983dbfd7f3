//! The commonest words in a text of so many bytes.

mod input;

use std::collections::HashMap;

fn next(seed: i64) -> i64 {
    seed * 48271 % 2147483647
}

fn text(len: i64) -> String {
    let letters = b"etaoinshrdlucmfw";
    let (mut text, mut seed) = (String::new(), 1);
    while text.len() < len as usize {
        seed = next(seed);
        // Small numbers, and so short words, are the likeliest.
        let mut word = next(seed) % (2 << (seed % 17)) + 16;
        while word > 0 {
            text.push(letters[word as usize % 16].into());
            word /= 16;
        }
        text.push(if seed % 12 == 0 { '\n' } else { ' ' });
    }
    text
}

fn main() {
    let text = text(input::size());
    let mut counts: HashMap<&str, i64> = HashMap::new();
    for line in text.lines() {
        for word in line.split_whitespace() {
            *counts.entry(word).or_insert(0) += 1;
        }
    }
    let mut ranked: Vec<_> = counts.iter().collect();
    ranked.sort_by_key(|&(word, n)| (-n, word));
    println!("{} {:?}", counts.len(), &ranked[..ranked.len().min(3)]);
}
