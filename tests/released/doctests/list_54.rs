assert_eq!(elab_runtime::List::from([1, 2]).to_vec(), vec![1, 2]);
