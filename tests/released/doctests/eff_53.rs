# use elab_runtime::*;
assert!(matches!(Eff::pure(1), Eff::Pure(1)));
