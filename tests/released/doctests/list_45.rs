assert!(elab_runtime::List::<i64>::Nil.is_empty());
