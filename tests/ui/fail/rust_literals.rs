elab::elab! {
    pub let letter = 'a';
    pub let byte = 1u8;
}

fn main() {}
