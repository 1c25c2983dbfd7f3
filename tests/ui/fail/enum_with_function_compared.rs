elab::elab! {
    pub type Lazy { Lazy(fn() Int) }
}

fn main() {
    let lazy = Lazy::lazy(|| 1);
    let _ = lazy < lazy;
}
