fn main() {
    elab::elab!(<Val!> { effect Val! { val!() Int } val!() });
}
