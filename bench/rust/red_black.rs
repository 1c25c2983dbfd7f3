//! Inserts pseudo-random keys into a red-black tree, which is changed in place, and sums them.

mod input;

type Tree = Option<Box<Node>>;

struct Node {
    is_red: bool,
    key: i64,
    sides: [Tree; 2],
}

fn is_red(tree: &Tree) -> bool {
    tree.as_ref().is_some_and(|node| node.is_red)
}

/// Lifts the child on `side` above the node.
fn rotate(node: &mut Box<Node>, side: usize) {
    let mut child = node.sides[side].take().expect("there is a child on that side");
    node.sides[side] = child.sides[1 - side].take();
    std::mem::swap(node, &mut child);
    node.sides[1 - side] = Some(child);
}

fn add(tree: &mut Tree, key: i64) {
    let node =
        tree.get_or_insert_with(|| Box::new(Node { is_red: true, key, sides: [None, None] }));
    if key == node.key {
        return;
    }
    let side = usize::from(key > node.key);
    add(&mut node.sides[side], key);
    let Some(child) = node.sides[side].as_mut().filter(|child| child.is_red) else { return };
    if is_red(&child.sides[1 - side]) {
        rotate(child, 1 - side);
    } else if !is_red(&child.sides[side]) {
        return;
    }
    rotate(node, side);
    node.sides.iter_mut().flatten().for_each(|child| child.is_red = false);
}

fn total(tree: &Tree) -> i64 {
    tree.as_ref().map_or(0, |node| total(&node.sides[0]) + node.key + total(&node.sides[1]))
}

fn main() {
    let (mut tree, mut seed) = (None, 1_i64);
    for _ in 0..input::size() {
        seed = seed * 48271 % 2147483647;
        add(&mut tree, seed % 100000);
        tree.iter_mut().for_each(|root| root.is_red = false);
    }
    println!("{}", total(&tree));
}
