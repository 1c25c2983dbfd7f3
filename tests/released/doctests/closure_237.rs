# use elab_runtime::*;
let double = Func::from(|n: i64| 2 * n);
assert_eq!(double.call(Cx::empty(), (21,)).value(Cx::empty()), 42);
