fn main() {
    let text = "one";
    elab::elab!(<> $text + 1);
}
