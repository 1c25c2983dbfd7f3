use elab::Step;

elab::elab! {
    pub effect Choice { flip() Bool  give_up() a }

    pub fn score() { if flip() { 1 } else if flip() { 2 } else { give_up() } }
}

fn all(step: Step<ChoiceRequest, i64>) -> Vec<i64> {
    match step {
        Step::Done(value) => vec![value],
        Step::Request(ChoiceRequest::GiveUp(_)) => vec![],
        Step::Request(ChoiceRequest::Flip(rest)) => {
            [all(rest.clone().resume(true)), all(rest.resume(false))].concat()
        }
    }
}

assert_eq!(all(score().step()), [1, 2]);
