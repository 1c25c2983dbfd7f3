//! Sums a tree through an external iterator, which stops after each value.

mod input;
mod tree;

use tree::{Node, Tree};

struct InOrder<'a> {
    subtree: &'a Tree,
    ancestors: Vec<&'a Node>,
}

impl Iterator for InOrder<'_> {
    type Item = i64;

    fn next(&mut self) -> Option<i64> {
        while let Some(node) = self.subtree {
            self.ancestors.push(node);
            self.subtree = &node.left;
        }
        let node = self.ancestors.pop()?;
        self.subtree = &node.right;
        Some(node.value)
    }
}

fn main() {
    let tree = tree::tree(input::size());
    println!("{}", InOrder { subtree: &tree, ancestors: Vec::new() }.sum::<i64>());
}
