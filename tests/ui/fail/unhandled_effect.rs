elab::elab! {
    effect Ask { ask() Int }
    pub fn pure() Int { ask() }
}

fn main() {}
