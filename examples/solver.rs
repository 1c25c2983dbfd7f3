//! A backtracking solver, which Rust calls as a plain function.

elab::elab! {
    use std::prelude;

    effect Search { choose(Int) Int }

    /// Tries each choice below the bound, until the rest of the search succeeds.
    let first_solution = handler {
        choose(bound) {
            for n in 0..bound {
                if let Just(found) = resume(n) { return Just(found) }
            }
            Nothing()
        }
    };

    /// The queen of the nearest row comes first in `placed`.
    fn is_safe(column: Int, placed: List[Int]) {
        placed.enumerate().all(fn((between, other)) {
            other != column && (other - column).abs() != between + 1
        })
    }

    fn place(size) {
        let mut placed = [];
        for _ in 0..size {
            let column = choose(size);
            if !is_safe(column, placed) { return Nothing() }
            placed = [column, ..placed]
        }
        Just(placed)
    }

    /// The column of the queen in each row, such that none attacks another.
    pub fn queens(size: Int) Maybe[List[Int]] { handle[first_solution] place(size) }
}

fn main() {
    let size = 8;
    for column in queens(size).expect("eight queens fit") {
        println!(
            "{}",
            (0..size).map(|at| if at == column { "Q " } else { ". " }).collect::<String>()
        );
    }
}

#[test]
fn four_queens_fit_but_three_do_not() {
    assert_eq!(queens(4).unwrap(), [2, 0, 3, 1]);
    assert_eq!(queens(3), None);
}
