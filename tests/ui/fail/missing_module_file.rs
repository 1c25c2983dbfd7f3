elab::elab! {
    mod absent;
}

fn main() {}
