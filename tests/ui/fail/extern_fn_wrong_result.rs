fn half(n: i64) -> f64 {
    n as f64 / 2.0
}

elab::elab! {
    extern fn half(Int) Int;
}

fn main() {}
