//! What assignments, jumps and effects mean, said without any of the compiler's code.
//!
//! The variables are a map that is passed from step to step. A resumption is a Rust closure that
//! holds its own copy of that map.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::Rc;

use super::value::{UNIT, Value};

/// Keeps a program well within the interpreter's budget.
const FUEL: usize = 6000;

pub type Name = Rc<str>;

#[derive(Clone, Copy, PartialEq)]
pub enum Effect {
    Console,
    Yield,
    Twice,
    Ask,
    Trade,
}

/// The variables. Every one in a program has its own name, so none is ever removed.
#[derive(Clone)]
pub struct Env {
    values: Rc<BTreeMap<Name, Value>>,
    fuel: Rc<Cell<usize>>,
}

impl Env {
    pub fn get(&self, name: &str) -> Value {
        let value = self.values[name].clone();
        self.spend(value.size() / 8);
        value
    }

    pub fn with(mut self, name: &Name, value: Value) -> Self {
        Rc::make_mut(&mut self.values).insert(name.clone(), value);
        self
    }

    /// Whether any fuel is left.
    pub fn spend(&self, fuel: usize) -> bool {
        self.fuel.set(self.fuel.get().saturating_sub(fuel));
        self.fuel.get() > 0
    }
}

/// How far some code has come.
pub enum Step {
    Done(Value, Env),
    Jump(Name, Value, Env),
    /// An operation, with the number of handlers that it is to skip.
    Request(Effect, usize, Value, Rc<dyn Fn(Value) -> Step>),
    Fail,
    OutOfFuel,
}

impl Step {
    pub fn perform(effect: Effect, argument: Value, env: Env) -> Self {
        Self::Request(effect, 0, argument, Rc::new(move |answer| Self::Done(answer, env.clone())))
    }

    /// Goes on with `next` once this is done or jumps.
    fn finally(self, next: Rc<dyn Fn(Self) -> Self>) -> Self {
        match self {
            Self::Request(effect, skips, argument, rest) => {
                let rest = move |answer| rest(answer).finally(next.clone());
                Self::Request(effect, skips, argument, Rc::new(rest))
            }
            ended => next(ended),
        }
    }

    pub fn then(self, next: impl Fn(Value, Env) -> Self + 'static) -> Self {
        self.finally(Rc::new(move |ended| match ended {
            Self::Done(value, env) => next(value, env),
            other => other,
        }))
    }

    /// Makes a jump to the label give the value of the whole.
    pub fn catching(self, label: Name) -> Self {
        self.finally(Rc::new(move |ended| match ended {
            Self::Jump(to, value, env) if to == label => Self::Done(value, env),
            other => other,
        }))
    }

    /// Goes on with the variables of a caller.
    pub fn back_in(self, env: Env) -> Self {
        self.then(move |value, _| Self::Done(value, env.clone()))
    }

    pub fn lifted(self, lifted: Effect) -> Self {
        let Self::Request(effect, skips, argument, rest) = self else { return self };
        let skips = skips + usize::from(effect == lifted);
        Self::Request(effect, skips, argument, Rc::new(move |answer| rest(answer).lifted(lifted)))
    }

    /// A shallow handler. Gives `Finished(value)`, or `Paused(argument, rest)` at the first request.
    pub fn until(self, handled: Effect, env: Env) -> Self {
        match self {
            Self::Done(value, _) => Self::Done(Value::Data("Finished", vec![value]), env),
            Self::Request(effect, 0, argument, rest) if effect == handled => {
                let rest = Value::function(move |answer| rest(answer[0].clone()));
                Self::Done(Value::Data("Paused", vec![argument, rest]), env)
            }
            Self::Request(effect, skips, argument, rest) => {
                let rest = move |answer| rest(answer).until(handled, env.clone());
                let skips = skips - usize::from(effect == handled);
                Self::Request(effect, skips, argument, Rc::new(rest))
            }
            other => other,
        }
    }
}

/// What a program must do.
#[derive(Debug, PartialEq)]
pub struct Expected {
    pub output: String,
    /// Whether it ends in a run-time error.
    pub fails: bool,
}

/// Gives nothing if the program takes too long.
pub fn run(main: impl FnOnce(Env) -> Step) -> Option<Expected> {
    let mut step = main(Env { values: Rc::default(), fuel: Rc::new(Cell::new(FUEL)) });
    let mut output = String::new();
    loop {
        match step {
            Step::Request(Effect::Console, _, Value::Text(text), rest) => {
                output += &text;
                step = rest(UNIT);
            }
            Step::Done(..) => return Some(Expected { output, fails: false }),
            Step::Fail => return Some(Expected { output, fails: true }),
            Step::OutOfFuel => return None,
            Step::Request(..) | Step::Jump(..) => unreachable!("nothing else leaves `main`"),
        }
    }
}
