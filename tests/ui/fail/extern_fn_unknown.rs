elab::elab! {
    extern fn absent(Int) Int;
}

fn main() {}
