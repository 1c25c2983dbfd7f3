#![deny(warnings)]
#![forbid(unsafe_code)]

elab::elab! {
    pub type lower_case { one(), TWO(Int) }
    pub effect unused[a] { Operation(a) () }
    pub fn NotSnake(Unused) { fn(x) { x } }
    pub mod Empty {}
    fn never_called() { never_called() }
    extern fn root(Float) Float = f64::sqrt;
}

fn main() {}
