//! The iterators that a Rust programmer would write in the place of the generators.

use crate::Tree;

/// The numbers from this one down to 1.
pub struct Counting(pub i64);

impl Iterator for Counting {
    type Item = i64;

    fn next(&mut self) -> Option<i64> {
        let item = self.0;
        (item > 0).then(|| {
            self.0 -= 1;
            item
        })
    }
}

/// The items of a borrowed tree, in order.
pub struct Walk<'a> {
    next: &'a Tree,
    /// The nodes whose left side is being walked.
    stack: Vec<&'a (Tree, i64, Tree)>,
}

impl<'a> Walk<'a> {
    pub fn new(tree: &'a Tree) -> Self {
        Self { next: tree, stack: Vec::new() }
    }
}

impl Iterator for Walk<'_> {
    type Item = i64;

    fn next(&mut self) -> Option<i64> {
        while let Tree::Node(node) = self.next {
            self.stack.push(node);
            self.next = &node.0;
        }
        let (_, item, right) = self.stack.pop()?;
        self.next = right;
        Some(*item)
    }
}
