let add = elab::Func::from(|a: i64, b: i64| a + b);
assert_eq!(add.apply((40, 2)), 42);
