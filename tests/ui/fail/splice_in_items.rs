elab::elab! {
    pub fn limit() { $LIMIT }
}

fn main() {}
