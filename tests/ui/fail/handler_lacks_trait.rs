elab::elab! {
    pub effect Ask { ask() Int }
    pub fn twice() { 2 * ask() }
}

fn main() {
    struct Silent;
    twice().run(Silent);
}
