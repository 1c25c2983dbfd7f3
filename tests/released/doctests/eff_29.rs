# use elab_runtime::Eff;
assert!(!matches!(Eff::pure(1), Eff::Suspended(_)));
