//! Rust's numbers and collections, in `extern fn`s and as the arguments of exported functions.

use elab::collections::Array;
use elab::elab;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

fn checksum(bytes: &[u8], seed: u16) -> usize {
    bytes.iter().map(|&byte| usize::from(byte)).sum::<usize>() + usize::from(seed)
}

fn halves(sizes: &[u32], scale: Option<f32>) -> (Vec<f32>, Box<Option<u8>>) {
    (sizes.iter().map(|&size| size as f32 * scale.unwrap_or(0.5)).collect(), Box::new(Some(1)))
}

fn invert(map: &HashMap<String, u8>) -> BTreeMap<u8, &str> {
    map.iter().map(|(key, &value)| (value, &**key)).collect()
}

fn join(words: BTreeSet<String>, gap: impl AsRef<str>, more: &[&str]) -> Box<str> {
    (Vec::from_iter(words).join(gap.as_ref()) + &more.concat()).into()
}

elab! {
    use std::prelude;

    extern fn checksum(Bytes, Int) Int;
    extern fn halves(Array[Int], Maybe[Float]) (Array[Float], Maybe[Int]);
    extern fn invert(HashMap[String, Int]) HashMap[Int, String];
    extern fn join(HashSet[String], String, Array[String]) String;
    extern fn encode(String) Bytes = String::into_bytes;
    extern fn ones(Int) Int = u64::count_ones;
    extern fn widest() Int = u128::max_value;
    extern fn power(Int, Int) Maybe[Int] = u8::checked_pow;

    extern fn larger(Int, Int) Int = std::cmp::max;
    extern fn zero() Int = Default::default;
    extern fn none() List[Int] = Vec::new;
    extern fn text(Int) String = ToString::to_string;

    pub fn sum(bytes: Bytes, seed) { checksum(bytes, seed) }
    pub fn halved(sizes: Array[Int]) { halves(sizes, Nothing()) }
    pub fn inverted(map: HashMap[String, Int]) { format!("{}", invert(map)) }
    pub fn joined(words: HashSet[String], more: Array[String]) { encode(join(words, "-", more)) }
    pub fn numbers() { (ones(7), power(2, 7), power(2, 8)) }
    pub fn too_wide() { widest() }
    pub fn generic() { (larger(1, 1 << 40), zero(), none(), text(3)) }
    pub fn length(numbers: List[Int]) { Array::from(numbers).len() }
}

#[test]
fn an_extern_fn_has_any_numbers_and_collections() {
    assert_eq!(halved(vec![1, 4]), (Array::from([0.5, 2.0]), Some(1)));
    assert_eq!(inverted(HashMap::from([("a", 2), ("b", 1)])), r#"{1: "b", 2: "a"}"#);
    assert_eq!(joined(HashSet::from(["b", "a"]), ["!"]), b"a-b!");
    assert_eq!(numbers(), (3, Some(128), None));
}

#[test]
fn a_generic_function_gets_elabs_own_types() {
    assert_eq!(generic(), (1 << 40, 0, elab::List::Nil, "3".into()));
}

#[test]
fn an_exported_function_takes_vectors_and_slices() {
    let (bytes, numbers) = (vec![1, 2, 3], vec![2, 6]);
    assert_eq!([sum(&bytes, 1), sum(&bytes[1..], 2), sum(b"\x07", 0), sum(bytes, 1)], [7; 4]);
    assert_eq!((halved(&numbers).0, halved(&numbers[1..]).0.len()), (Array::from([1.0, 3.0]), 1));
    assert_eq!(halved(vec![]).0, Vec::<f64>::new());
    assert_eq!([length(&numbers), length(&[1, 2]), length(0..2), length(numbers)], [2; 4]);
    assert_eq!([length(vec![]), length([]), length(&[]), length(elab::List::Nil)], [0; 4]);
}

#[test]
#[should_panic(expected = "65536 is out of range for `u16`, in parameter 2 of `checksum`")]
fn an_argument_is_checked() {
    sum([], 1 << 16);
}

#[test]
#[should_panic(expected = "is out of range for `Int`, in the result of `widest`")]
fn a_result_is_checked() {
    too_wide();
}
