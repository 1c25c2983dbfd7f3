let name = elab_runtime::Shared::new(String::from("one"));
assert_eq!(name.take(), "one");
