//! A backtracking solver, which Rust calls as a plain function.

elab::elab! {
    use std;
    use std::list;
    use std::maybe;

    effect Search { choose(Int) Int }

    /// Tries each choice below the bound, until the rest of the search succeeds.
    let first_solution = handler {
        choose(bound) {
            fn from(n) {
                if n >= bound { Nothing() } else {
                    match resume(n) { Nothing() => from(n + 1), found => found }
                }
            }
            from(0)
        }
    };

    fn is_safe(column, distance, earlier) {
        match earlier {
            [] => true,
            [other, ..rest] =>
                other != column && abs(other - column) != distance
                    && is_safe(column, distance + 1, rest),
        }
    }

    fn place(size, placed) {
        if len(placed) == size { Just(placed) } else {
            let column = choose(size);
            if is_safe(column, 1, placed) { place(size, Cons(column, placed)) } else { Nothing() }
        }
    }

    /// The column of the queen in each row, such that none attacks another.
    pub fn queens(size: Int) Maybe[List[Int]] { handle[first_solution] place(size, []) }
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
