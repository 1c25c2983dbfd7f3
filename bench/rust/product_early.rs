//! Multiplies a linked list by recursion, and leaves all the calls at once at a zero.

mod input;

use std::hint::black_box;

type List = Option<Box<Cell>>;

struct Cell {
    head: i64,
    tail: List,
}

fn product(numbers: &List) -> Result<i64, i64> {
    match numbers {
        None => Ok(0),
        Some(cell) if cell.head == 0 => Err(0),
        Some(cell) => Ok(cell.head * product(&cell.tail)?),
    }
}

fn main() {
    let numbers = (0..=1000).fold(None, |tail, head| Some(Box::new(Cell { head, tail })));
    // Without `black_box`, LLVM runs one round and multiplies its result by the number of rounds.
    let round = |_| product(black_box(&numbers)).unwrap_or_else(|early| early);
    println!("{}", (0..input::size()).map(round).sum::<i64>());
}
