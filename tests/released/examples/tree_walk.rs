//! A recursive walk over a tree, which Rust uses as an iterator.

elab::elab! {
    use std::generator;

    pub type Tree[a] { Leaf(), Node(Tree[a], a, Tree[a]) }

    /// Yields the items from left to right.
    pub fn walk(tree: Tree[a]) <Yield[a]> () {
        match tree {
            Leaf() => (),
            Node(left, item, right) => { walk(left); yield(item); walk(right) },
        }
    }
}

fn balanced(words: &[&'static str]) -> Tree<&'static str> {
    match words.split_at(words.len() / 2) {
        (left, [word, right @ ..]) => Tree::node(balanced(left), word, balanced(right)),
        _ => Tree::Leaf,
    }
}

fn main() {
    let words = ["effects", "make", "this", "walk", "lazy"];
    for word in walk(balanced(&words)).into_iter().take(4) {
        println!("{word}");
    }

    // Two walks take turns, and so compare trees of different shapes item by item.
    let spine = words.iter().rfold(Tree::Leaf, |rest, &word| Tree::node(Tree::Leaf, word, rest));
    assert_ne!(spine, balanced(&words));
    assert!(walk(spine).into_iter().eq(walk(balanced(&words))));
}

#[test]
fn it_runs() {
    main();
}
