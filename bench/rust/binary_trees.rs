//! Builds and counts many short-lived trees beside one that stays.

mod input;

struct Tree(Option<Box<(Tree, Tree)>>);

fn tree(depth: i64) -> Tree {
    Tree((depth > 0).then(|| Box::new((tree(depth - 1), tree(depth - 1)))))
}

fn count(tree: &Tree) -> i64 {
    tree.0.as_ref().map_or(1, |sides| 1 + count(&sides.0) + count(&sides.1))
}

fn main() {
    let deepest = input::size();
    let lasting = tree(deepest);
    let mut total = 0;
    for depth in 4..=deepest {
        for _ in 0..1_i64 << (deepest - depth + 2) {
            total += count(&tree(depth));
        }
    }
    println!("{}", total + count(&lasting));
}
