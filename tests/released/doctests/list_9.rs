# use elab_runtime::List;
let numbers: List<i64> = (1..4).collect();
assert_eq!(numbers, List::from(vec![1, 2, 3]));
assert_eq!(Vec::from(numbers), [1, 2, 3]);
