use std::rc::Rc;

elab::elab! {
    #![send]
    pub effect Ask { ask() Int }
    pub fn later(value: a, change: fn(Int) Int) { (value, change(ask())) }
}

fn main() {
    let shared = Rc::new(1);
    let _ = later(shared.clone(), |n| n);
    let _ = later(0, move |n| n + *shared);
}
