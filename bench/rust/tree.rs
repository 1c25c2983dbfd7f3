//! The complete binary tree of `generator` and `tree_explore`, whose two subtrees are shared.

use std::rc::Rc;

pub type Tree = Option<Rc<Node>>;

pub struct Node {
    pub left: Tree,
    pub value: i64,
    pub right: Tree,
}

pub fn tree(height: i64) -> Tree {
    (height > 0).then(|| {
        let subtree = tree(height - 1);
        Rc::new(Node { left: subtree.clone(), value: height, right: subtree })
    })
}
