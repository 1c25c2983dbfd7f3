elab::elab! {
    pub effect Val! { val!() Int }
    pub fn value() { val!() }
}

fn main() {
    value();
}
