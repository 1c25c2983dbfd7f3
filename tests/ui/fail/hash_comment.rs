elab::elab! {
    # the answer
    pub fn answer() { 42 }
}

fn main() {}
