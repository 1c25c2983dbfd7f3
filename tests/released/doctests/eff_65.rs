# use elab_runtime::*;
let doubled = Eff::pure(21).bind(Cx::empty(), |_, n| Eff::pure(2 * n));
assert_eq!(doubled.value(Cx::empty()), 42);
