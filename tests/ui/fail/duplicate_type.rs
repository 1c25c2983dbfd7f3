elab::elab! {
    pub type Id { First() }
    pub type Id { Second() }
}

fn main() {}
