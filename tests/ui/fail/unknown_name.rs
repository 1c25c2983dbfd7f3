elab::elab! {
    pub fn area(width, height) { width * hieght }
}

fn main() {}
