//! Mixes each step into the result of all the later ones, on the way out of a recursion.

mod input;

fn steps(n: i64, start: i64) -> i64 {
    if n == 0 { start } else { (n - 503 * steps(n - 1, start) + 37).abs() % 1009 }
}

fn main() {
    let n = input::size();
    println!("{}", (0..1000).fold(0, |value, _| steps(n, value)));
}
