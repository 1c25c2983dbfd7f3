# use elab_runtime::Shared;
let fields = Shared::new((1, "one"));
let (number, name) = &*fields;
assert_eq!((*number, *name), (1, "one"));
