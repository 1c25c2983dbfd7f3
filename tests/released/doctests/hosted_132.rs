use elab::Step;

elab::elab! {
    pub effect Ask { ask() Int }
    pub fn double() { 2 * ask() }
}

let Step::Request(AskRequest::Ask(rest)) = double().step() else { panic!("it asks") };
assert!(matches!(rest.resume(21), Step::Done(42)));
