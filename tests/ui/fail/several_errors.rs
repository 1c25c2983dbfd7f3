elab::elab! {
    pub fn first() { 1 + true }
    pub fn second() { missing }
    pub fn third(x) { x(x) }
}

fn main() {}
