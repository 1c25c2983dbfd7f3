//! Sums the primes below n by trial division, trying the latest prime first.

mod input;

fn main() {
    let mut primes = Vec::new();
    for n in 2..input::size() {
        if primes.iter().rev().all(|prime| n % prime != 0) {
            primes.push(n);
        }
    }
    println!("{}", primes.iter().sum::<i64>());
}
