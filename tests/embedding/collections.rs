//! Collections in the signatures of exported items.

use elab::collections::{Array, Bytes, Deque, HashMap, HashSet, Heap};
use elab::elab;

elab! {
    use std::prelude;

    pub type Shelf { Shelf(Array[Shelf], Bytes) }
    pub type Index { Index(HashMap[String, Int], Heap[Int]) }

    pub fn doubled(numbers: Array[Int]) { numbers.map(fn(n) { 2 * n }) }
    pub fn last_first(mut line: Deque[a]) {
        if let Just(last) = line.pop_back() { line.push_front(last) }
        line
    }
    pub fn distinct(items: Array[a]) { items.to_set().iter() }
    pub fn counts(text: String) {
        let mut counts = HashMap::new();
        for word in text.words() { counts.update(word, 0, fn(n) { n + 1 }) }
        counts
    }
    pub fn smallest(heap: Heap[Int], ignored: HashSet[Int]) {
        heap.iter().find(fn(n) { !ignored.contains(n) })
    }
    pub fn shelf(label: Bytes) { Shelf(Array::filled(1, Shelf(Array::new(), label)), label[1..]) }
    pub fn index() { Index(counts("a"), Heap::from([1])) }
    pub fn third(numbers: Array[Int]) { numbers[2] }
}

#[test]
fn sequences_cross_in_both_directions() {
    assert_eq!(doubled(vec![1, 2])[..], [2, 4]);
    assert_eq!(*last_first(Deque::from_iter(['a', 'b', 'c'])), ['c', 'a', 'b']);
    let shelf = shelf(Bytes::from(&b"ab"[..]));
    assert_eq!(format!("{shelf:?}"), "Shelf([Shelf([], [97, 98])], [98])");
    assert_eq!(shelf, shelf.clone());
}

#[test]
fn maps_sets_and_heaps_cross_at_known_types() {
    let counts: HashMap<_, _> = counts("to be to");
    assert_eq!(counts.get(&"to".into()), Some(&2));
    assert_eq!(smallest(Heap::from_iter([3, 1, 2]), HashSet::from_iter([1])), Some(2));
    assert_eq!(format!("{:?}", index()), r#"Index({"a": 1}, [1])"#);
}

#[test]
fn a_value_of_the_host_is_a_key() {
    assert_eq!(distinct(Array::from_iter(["b", "a", "b"]))[..], ["b", "a"]);
    assert_eq!(distinct(Array::from_iter([(1, 0.5), (1, 0.5)]))[..], [(1, 0.5)]);
}

#[test]
#[should_panic(expected = "the index is 2 but the length is 0")]
fn an_index_out_of_range_panics() {
    third(Array::default());
}
