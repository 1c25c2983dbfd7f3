assert_eq!(elab_runtime::List::from([1, 2]).len(), 2);
