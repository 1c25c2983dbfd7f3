# use elab_runtime::*;
assert_eq!(Eff::pure(1).value(Cx::empty()), 1);
