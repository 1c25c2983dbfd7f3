//! A backtracking matcher of regular expressions, which passes what follows as a closure.

mod input;

#[derive(Clone)]
enum Regex {
    Between(u8, u8),
    Sequence(Box<Regex>, Box<Regex>),
    Either(Box<Regex>, Box<Regex>),
    Star(Box<Regex>),
}

use Regex::*;

impl Regex {
    fn word(text: &str) -> Regex {
        text.bytes().map(|letter| Between(letter, letter)).reduce(Regex::then).unwrap()
    }

    fn then(self, next: Regex) -> Regex {
        Sequence(Box::new(self), Box::new(next))
    }

    fn matches(&self, text: &[u8], at: usize, rest: &dyn Fn(usize) -> bool) -> bool {
        match self {
            Between(low, high) => {
                at < text.len() && *low <= text[at] && text[at] <= *high && rest(at + 1)
            }
            Sequence(first, second) => {
                first.matches(text, at, &|at| second.matches(text, at, rest))
            }
            Either(first, second) => {
                first.matches(text, at, rest) || second.matches(text, at, rest)
            }
            Star(inner) => {
                inner.matches(text, at, &|next| next > at && self.matches(text, next, rest))
                    || rest(at)
            }
        }
    }
}

fn main() {
    let (mut text, mut seed) = (Vec::new(), 1_i64);
    for _ in 0..input::size() {
        seed = seed * 48271 % 2147483647;
        text.push(if seed % 11 == 0 { 32 } else { 97 + (seed % 4) as u8 });
    }
    let letters = Star(Box::new(Between(97, 100)));
    let pair = Either(Box::new(Regex::word("ab")), Box::new(Regex::word("cd")));
    let pairs = Star(Box::new(pair.clone()));
    let regex = letters.clone().then(pair).then(pairs).then(letters).then(Regex::word("da "));
    println!("{}", (0..text.len()).filter(|&start| regex.matches(&text, start, &|_| true)).count());
}
