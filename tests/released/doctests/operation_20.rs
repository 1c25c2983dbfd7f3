# use elab_runtime::*;
static COUNT: Effect = Effect::new("Count");
