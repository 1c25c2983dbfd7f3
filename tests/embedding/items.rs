//! Types, functions, values and modules.

use elab::{List, elab};

elab! {
    use std;

    /// A doc comment whose code is no doctest:
    ///
    /// ```
    /// let x = Dot();
    /// ```
    pub type Shape { Dot(), Circle(Float), Label(String, Maybe) }
    and pub type Maybe { Yes(), No() }

    pub type Tree[a] { Leaf(), Node(Tree[a], a, Tree[a]) }
    pub type Wide { Wide(Int, Int, Int, Int, Int, Int, Int, Int, Int, Int, Int, Int, Int) }
    pub type Tagged[unit] { Tagged(Int) }
    pub type Void {}

    pub fn insert(tree, new) {
        match tree {
            Leaf() => Node(Leaf(), new, Leaf()),
            Node(left, item, right) =>
                if new < item { Node(insert(left, new), item, right) }
                else { Node(left, item, insert(right, new)) },
        }
    }

    pub fn items(tree) {
        match tree {
            Leaf() => [],
            Node(left, item, right) => list::concat_list(items(left), list::Cons(item, items(right))),
        }
    }

    pub fn last(wide) { match wide { Wide(_, _, _, _, _, _, _, _, _, _, _, _, n) => n } }
    pub fn untag(tagged) { match tagged { Tagged(n) => n } }
    pub fn describe(value) { "it is " ++ show(value) }
    pub fn swap((a, b)) { (b, a) }
    pub fn loop(self, type_) { self - type_ }

    pub let (answer, question) = (6 * 7, "why");
    pub let nothing = [];
    pub let increment = fn(step) { fn(n) { n + step } }(1);

    pub mod geometry {
        pub fn double(n) { 2 * n }
        pub mod solid { pub fn double(n) { 8 * n } }
    }
    pub mod shortcuts { pub use geometry::solid; }
}

elab! { pub fn double(text) { text ++ text } }
elab! { fn private() { 1 } }
elab! { fn private() { 1 } }

#[test]
fn enums_are_built_matched_compared_and_shown() {
    let label = Shape::label("a", Maybe::Yes);
    assert!(matches!(&label, Shape::Label(text, Maybe::Yes) if text == "a"));
    assert!(Shape::Dot < Shape::Circle(1.0) && Shape::Circle(1.0) < label);
    assert_eq!(format!("{:?}", label.clone()), r#"Label("a", Yes)"#);
    assert_eq!(last(Wide::Wide(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13)), 13);
    assert_eq!(untag(Tagged::Tagged(3)), 3);
    assert_eq!(size_of::<Void>(), 0);
}

#[test]
fn recursive_constructors_share_their_fields() {
    let tree = Tree::node(Tree::Leaf, 1, Tree::node(Tree::Leaf, 2, Tree::Leaf));
    assert_eq!(format!("{tree:?}"), "Node(Leaf, 1, Node(Leaf, 2, Leaf))");
    let Tree::Node(fields) = &tree else { panic!("it is a node") };
    assert_eq!(fields.1, 1);
}

#[test]
fn polymorphic_functions_are_generic() {
    assert_eq!(items(['b', 'c', 'a'].into_iter().fold(Tree::Leaf, insert)), ['a', 'b', 'c']);
    assert_eq!(describe(Some(1_u8)), "it is Some(1)");
    let (function, number) = swap((1_u8, || 2));
    assert_eq!((function(), number), (2, 1));
}

#[test]
fn values_are_functions_of_nothing() {
    assert_eq!((answer(), question()), (42, "why".into()));
    assert_eq!(nothing::<u8>(), List::Nil);
    assert_eq!(increment(1), 2);
}

#[test]
fn modules_and_invocations_keep_their_names_apart() {
    assert_eq!((geometry::double(1), geometry::solid::double(1), shortcuts::double(1)), (2, 8, 8));
    assert_eq!(double("ab"), "abab");
    assert_eq!(r#loop(3, 1), 2);
}

#[test]
fn items_can_stand_in_a_function() {
    elab! { pub mod inner { pub type Unit { Unit() } pub fn unit() { Unit() } } }
    assert_eq!(inner::unit(), inner::Unit::Unit);
}
