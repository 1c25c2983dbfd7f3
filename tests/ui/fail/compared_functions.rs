elab::elab! {
    pub fn same() { fn(x) { x + 1 } == fn(x) { x } }
}

fn main() {}
