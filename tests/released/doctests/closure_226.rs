# use elab_runtime::*;
let double = Func::new(|_, (n,): (i64,)| Eff::pure(2 * n));
assert_eq!(double.apply((21,)), 42);
