use elab::Step;

elab::elab! {
    pub effect Ask { ask(String) Int }
    pub fn area() { ask("width") * ask("height") }
}

let mut step = area().step();
let answer = loop {
    step = match step {
        Step::Done(value) => break value,
        Step::Request(AskRequest::Ask(name, rest)) => rest.resume(name.len() as i64),
    };
};
assert_eq!(answer, 30);
