#[derive(Clone, Debug)]
struct Id;

elab::elab! {
    extern type Id: Debug + Hash;

    #[derive(Missing)]
    pub type Unit { Unit() }
}

fn main() {}
