//! The cheapest path between the corners of a square grid, by Dijkstra's algorithm.

mod input;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

struct Grid {
    size: i64,
    costs: Vec<Vec<i64>>,
}

impl Grid {
    fn random(size: i64) -> Grid {
        let mut seed = 1;
        let mut cost = |_| {
            seed = seed * 48271 % 2147483647;
            1 + seed % 9
        };
        Grid { size, costs: (0..size).map(|_| (0..size).map(&mut cost).collect()).collect() }
    }

    fn contains(&self, row: i64, column: i64) -> bool {
        0 <= row && row < self.size && 0 <= column && column < self.size
    }

    fn cheapest(&self) -> i64 {
        let size = self.size as usize;
        let mut best = vec![vec![1 << 62; size]; size];
        let mut open = BinaryHeap::new();
        best[0][0] = 0;
        open.push(Reverse((0, 0, 0)));
        while let Some(Reverse((cost, row, column))) = open.pop() {
            if cost > best[row as usize][column as usize] {
                continue;
            }
            for (down, right) in [(0, 1), (1, 0), (0, -1), (-1, 0)] {
                let (r, c) = (row + down, column + right);
                if self.contains(r, c) {
                    let next = cost + self.costs[r as usize][c as usize];
                    if next < best[r as usize][c as usize] {
                        best[r as usize][c as usize] = next;
                        open.push(Reverse((next, r, c)));
                    }
                }
            }
        }
        best[size - 1][size - 1]
    }
}

fn main() {
    println!("{}", Grid::random(input::size()).cheapest());
}
