elab::include_elab!("src/absent.elab");

fn main() {}
