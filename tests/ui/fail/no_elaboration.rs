elab::elab! {
    effect Val! { val!() Int }
    pub fn value() { elab val!() }
}

fn main() {}
