//! Sums the hashes of the descending triples that add up to n.

mod input;

const MODULUS: i64 = 1_000_000_007;

/// Sums `rest` over the choices n, n - 1, ..., 1.
fn up_to(n: i64, rest: impl Fn(i64) -> i64) -> i64 {
    (1..n + 1).rev().fold(0, |total, choice| (total + rest(choice)) % MODULUS)
}

fn main() {
    let n = input::size();
    let hash = |a, b, c| (53 * a + 2809 * b + 148_877 * c) % MODULUS;
    let total = up_to(n, |a| {
        up_to(a - 1, |b| up_to(b - 1, |c| if a + b + c == n { hash(a, b, c) } else { 0 }))
    });
    println!("{total}");
}
