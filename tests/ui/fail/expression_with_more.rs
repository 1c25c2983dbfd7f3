fn main() {
    elab::elab!(<> 1 + 2; 3);
}
