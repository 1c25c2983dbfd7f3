assert_eq!(elab_runtime::List::from([1, 2]).iter().sum::<i64>(), 3);
