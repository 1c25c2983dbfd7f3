elab::elab! {
    fn hidden() { 1 }
    pub fn shown() { hidden() }
}

fn main() {
    hidden();
}
