fn main() {
    elab::elab!(<> std::io::print("hello"));
}
