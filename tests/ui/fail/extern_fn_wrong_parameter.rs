elab::elab! {
    extern fn root(Int) Float = f64::sqrt;
}

fn main() {}
