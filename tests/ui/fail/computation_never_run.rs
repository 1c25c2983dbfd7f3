#![deny(unused_must_use)]

elab::elab! {
    pub effect Ask { ask() Int }
    pub fn twice() { 2 * ask() }
}

fn main() {
    twice();
}
