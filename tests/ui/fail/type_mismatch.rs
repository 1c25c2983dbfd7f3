elab::elab! {
    pub fn wrong() Int { "one" ++ "two" }
}

fn main() {}
