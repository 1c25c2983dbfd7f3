elab::include_elab!(rules);

fn main() {}
