# use elab_runtime::*;
assert_eq!(Eff::pure("done").value(Cx::empty()), "done");
