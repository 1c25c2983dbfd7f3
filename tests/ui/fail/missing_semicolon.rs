elab::elab! {
    let one = 1
    pub fn two() { 2 }
}

fn main() {}
