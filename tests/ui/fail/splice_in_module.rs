fn main() {
    let n = 1;
    elab::elab!(<> { mod m { pub let n = $n; } m::n });
}
