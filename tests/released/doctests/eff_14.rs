# use elab_runtime::{Cx, Eff};
let cx = Cx::empty();
assert_eq!(Eff::pure(20).bind(cx, |_, n| Eff::pure(n + 1)).value(cx), 21);
