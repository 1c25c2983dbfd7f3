//! Collects a result from every path of a tree, with a state that backtracking does not restore.

mod input;
mod tree;

use tree::Tree;

fn mix(x: i64, y: i64) -> i64 {
    (x - 503 * y + 37).abs() % 1009
}

fn explore(tree: &Tree, state: &mut i64, path: &mut Vec<i64>, results: &mut Vec<i64>) {
    let Some(node) = tree else {
        return results.push(path.iter().rfold(*state, |below, &value| mix(value, below)));
    };
    path.push(node.value);
    for next in [&node.left, &node.right] {
        *state = mix(*state, node.value);
        explore(next, state, path, results);
    }
    path.pop();
}

fn main() {
    let tree = tree::tree(input::size());
    let mut state = 0;
    for _ in 0..10 {
        let mut results = Vec::new();
        explore(&tree, &mut state, &mut Vec::new(), &mut results);
        state = results.into_iter().fold(0, i64::max);
    }
    println!("{state}");
}
