# use elab_runtime::*;
static COUNT: Effect = Effect::new("Count");
static ADD: Op<(i64, i64), i64> = Op::new(&COUNT, "add");
