# use elab_runtime::{Cx, Eff, Func};
let step = 2;
let add = Func::new(move |_, (n,): (i64,)| Eff::pure(n + step));
assert_eq!(add.call(Cx::empty(), (40,)).value(Cx::empty()), 42);
