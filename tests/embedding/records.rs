//! Elab's own types in Rust: their fields, their methods, and the attributes that pass through.

use elab::collections::Array;
use elab::{elab, include_elab};
use serde::{Deserialize, Serialize};
use serde_json::json;
use std::collections::{BTreeSet, HashMap};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Tier {
    Basic,
}

fn ten() -> i64 {
    10
}

/// A name of the host's must not change the generated types.
#[expect(dead_code)]
struct List;

elab! {
    use std::prelude;

    extern type Tier { Basic() }

    #[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Default)]
    /// A doc comment may stand between.
    #[derive(Serialize, serde::Deserialize)]
    #[serde(rename_all = "camelCase")]
    pub type Account {
        full_name: String,
        #[serde(default = "ten", rename = "max")]
        limit: Int,
        #[serde(skip_serializing_if = "Option::is_none")]
        r#type: Maybe[String],
        history: List[Int],
        tags: HashSet[String],
        limits: HashMap[String, Array[Int]],
        queue: Deque[Bytes],
        next: Heap[Int],
    }

    #[derive(Eq, Hash, Serialize, Deserialize)]
    #[serde(tag = "kind")]
    pub type Tree[a] {
        #[serde(rename = "none")]
        Leaf(),
        Node { left: Tree[a], value: a },
    }

    #[derive(Serialize, Deserialize)]
    pub type Chain { value: Int, next: Maybe[Chain] }

    #[derive(Serialize, Deserialize)]
    pub type Member { name: String, tiers: Array[Tier] }

    pub type Shape { Dot(), Ring { radius: Int } }
    pub type Stack[a] { items: Array[a] }
    pub type Log { lines: Array[Int] }
    pub effect Ask { ask() Int }

    impl Shape {
        pub let UNIT = Ring { radius: 1 };
        pub fn ring(diameter: Int) { Ring { radius: diameter / 2 } }
        pub fn radius(self) { match self { Dot() => 0, Ring { radius } => radius } }
        pub fn grow(&mut self, by: Int) { let old = self.radius(); self = Ring { radius: old + by }; old }
        pub fn scaled(&self) <Ask> Shape { Ring { radius: ask() * self.radius() } }
        pub fn reset(&mut self) <Ask> () { self = Ring { radius: ask() } }
    }
    impl Stack[a] {
        pub fn new() { Stack { items: Array::new() } }
        pub fn push(&mut self, item: a) { self.items.push(item) }
        pub fn has(self, item: a) { self.items.contains(item) }
        pub fn map(self, change: fn(a) b) { Stack { items: self.items.map(change) } }
    }
    impl Stack[Int] { pub fn sum(self) { self.items.sum() } }
    impl Log { pub fn add(&mut self, line: Int) { self.lines.push(line) } }
    impl Chain {
        pub fn sum(self) Int { self.value + match self.next { Just(next) => next.sum(), _ => 0 } }
    }
}

mod file {
    use serde::Serialize;

    super::include_elab!("tests/embedding/records.elab");
}

#[test]
fn a_record_is_a_struct() {
    let Stack { items } = Stack::<i64> { items: vec![1].into() };
    assert_eq!(items, [1]);
    assert!(matches!(Shape::UNIT(), Shape::Ring { radius: 1 }));
    let chain = Chain::chain(1, Some(Chain::chain(2, None)));
    assert_eq!((chain.next.as_ref().map(|next| next.value), chain.sum()), (Some(2), 3));
    assert_eq!(format!("{:?}", chain.next), "Some(Chain { value: 2, next: None })");
}

#[test]
fn a_public_member_is_a_method() {
    struct Three;
    impl Ask for Three {
        fn ask(&mut self) -> i64 {
            3
        }
    }
    let mut shape = Shape::ring(4);
    assert_eq!((shape.grow(3), shape.radius()), (2, 5));
    assert_eq!(shape.scaled().run(Three), Shape::Ring { radius: 15 });
    assert_eq!(shape.reset().run(Three), (Shape::Ring { radius: 3 }, ()));

    let mut stack = Stack::new();
    stack.push("four");
    assert!(stack.has("four"));
    assert_eq!(stack.map(|word| word.len() as i64).sum(), 4);
}

#[test]
fn a_method_updates_a_collection_in_place() {
    let mut log = Log { lines: Array::default() };
    let mut places = BTreeSet::new();
    for line in 0..1000 {
        let before = log.lines.as_ptr();
        log.add(line);
        places.extend((before != log.lines.as_ptr()).then_some(line));
    }
    assert!(log.lines.len() == 1000 && places.len() < 20, "it moved at {places:?}");
}

#[test]
fn the_runtimes_types_have_serde_hash_and_order() {
    let text = json!({
        "fullName": "Ada", "max": 10, "history": [1, 2], "tags": ["b", "a"],
        "limits": {"x": [3]}, "queue": [[4, 5]], "next": [6, 7],
    });
    let mut other = text.clone();
    other.as_object_mut().unwrap().remove("max");
    other["tags"] = json!(["a", "b"]);
    other["next"] = json!([7, 6]);
    let [account, other] = [&text, &other].map(|it| Account::deserialize(it).unwrap());
    assert_eq!(json!(account), text);
    assert_eq!(HashMap::from([(account.clone(), 1)]).get(&other), Some(&1));
    assert_eq!(BTreeSet::from([account, other, Account::default()]).len(), 2);
}

#[test]
fn recursive_types_and_mirrors_are_serialised_by_their_fields() {
    let tree = json!({"kind": "Node", "left": {"kind": "none"}, "value": 1});
    assert_eq!(json!(Tree::node(Tree::Leaf, 1)), tree);
    assert_eq!(Tree::deserialize(tree).unwrap(), Tree::node(Tree::Leaf, 1));
    let chain = json!({"value": 1, "next": {"value": 2, "next": null}});
    assert_eq!(json!(Chain::deserialize(&chain).unwrap()), chain);
    let member = Member { name: "Ada".into(), tiers: vec![Tier::Basic] };
    assert_eq!(Member::deserialize(json!({"name": "Ada", "tiers": ["Basic"]})).unwrap(), member);
}

#[test]
fn a_file_has_attributes_only_directly_above() {
    assert_eq!(json!(file::Point { x: 1, y: 2 }), json!({"across": 1, "y": 2}));
}
