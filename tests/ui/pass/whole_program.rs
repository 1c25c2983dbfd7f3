#![deny(warnings)]
#![forbid(unsafe_code)]

elab::elab! {
    use std::io;

    fn main() { print("") }
}
