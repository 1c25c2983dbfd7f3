use elab::Step;

elab::elab! {
    pub effect Pick { pick(a, a) a }
    pub fn greeting() { pick("hello", "goodbye") }
}

let Step::Request(PickRequest::Pick(_, second, rest)) = greeting().step() else { panic!() };
assert!(matches!(rest.resume(second), Step::Done(word) if word == "goodbye"));
