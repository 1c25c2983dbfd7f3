elab::elab! {
    fn add(a, b) { a + b }
    pub fn three() { add(3) }
}

fn main() {}
