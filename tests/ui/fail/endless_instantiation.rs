elab::elab! {
    pub type Nested[a] { Flat(a), Deeper(Nested[(a, a)]) }
}

fn main() {}
