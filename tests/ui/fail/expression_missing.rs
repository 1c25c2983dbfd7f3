fn main() {
    elab::elab!(<>);
}
