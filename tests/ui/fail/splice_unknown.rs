fn main() {
    elab::elab!(<> $absent + 1);
}
