fn main() {
    let _: bool = elab::elab!(<> 1 + 2);
}
