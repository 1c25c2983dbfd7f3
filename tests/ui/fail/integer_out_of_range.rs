elab::elab! {
    pub let large = 9223372036854775808;
}

fn main() {}
