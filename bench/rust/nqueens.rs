//! Counts the placements of n queens by backtracking.

mod input;

fn safe(row: i64, placed: &[i64]) -> bool {
    (1..).zip(placed.iter().rev()).all(|(d, &q)| row != q && row != q + d && row != q - d)
}

fn count(n: i64, placed: &mut Vec<i64>) -> i64 {
    if placed.len() as i64 == n {
        return 1;
    }
    let mut found = 0;
    for row in 1..n + 1 {
        if safe(row, placed) {
            placed.push(row);
            found += count(n, placed);
            placed.pop();
        }
    }
    found
}

fn main() {
    println!("{}", count(input::size(), &mut Vec::new()));
}
