assert_eq!(*elab_runtime::Shared::new(7), 7);
