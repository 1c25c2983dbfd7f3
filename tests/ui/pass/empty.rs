#![deny(warnings)]
#![forbid(unsafe_code)]

elab::elab! {}

fn main() {
    elab::elab!(<> {});
}
