elab::elab! {
    pub effect Ask { ask() Int }
    pub fn twice() { 2 * ask() }
}

fn main() {
    if let elab::Step::Request(AskRequest::Ask(rest)) = twice().step() {
        let _ = rest.resume("one");
    }
}
