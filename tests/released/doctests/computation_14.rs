use elab::Computation;

elab::elab! {
    pub effect Clock { hour() Int }
    pub fn is_open() { hour() >= 9 && hour() < 17 }
}

struct Noon;

impl Clock for Noon {
    fn hour(&mut self) -> i64 {
        12
    }
}

let question: Computation<ClockRequest, bool> = is_open();
assert!(question.run(Noon));
