elab::elab! {
    effect State { get() Int  put(Int) () }
    let h = handler { get() { resume(1) } };
}

fn main() {}
