//! Sums the numbers that an iterator emits.

mod input;

fn main() {
    println!("{}", (0..=input::size()).sum::<i64>());
}
