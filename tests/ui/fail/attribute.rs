elab::elab! {
    #[derive(Hash)]
    pub type Unit { Unit() }
}

fn main() {}
