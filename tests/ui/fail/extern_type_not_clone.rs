struct Handle;

elab::elab! {
    extern type Handle;
}

fn main() {}
