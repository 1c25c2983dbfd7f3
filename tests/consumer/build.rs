fn main() {
    elab::build("src/built.elab");
}
