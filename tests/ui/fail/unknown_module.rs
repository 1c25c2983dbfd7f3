elab::elab! {
    use sdt;
}

fn main() {}
