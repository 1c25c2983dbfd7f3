elab::elab! {
    #[repr(C)]
    pub type Unit { Unit() }

    #[derive(Hash)]
    type Private { Private() }
}

fn main() {}
