//! A piece of a program as text, together with its meaning in the model.

use std::fmt::{self, Display};
use std::rc::Rc;

use super::model::{Effect, Env, Name, Step};
use super::value::{UNIT, Value};

#[derive(Clone)]
pub struct Code {
    text: Rc<str>,
    meaning: Rc<dyn Fn(Env) -> Step>,
}

impl Display for Code {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

/// Gives what a pattern's one variable is bound to, for each alternative that matches.
pub type Matcher = fn(&Value) -> Vec<Value>;

#[derive(Clone)]
pub struct Arm {
    pub matcher: Matcher,
    pub name: Name,
    pub guard: Option<Code>,
    pub body: Code,
}

impl Arm {
    pub fn new(matcher: Matcher, name: &Name, body: Code) -> Self {
        Self { matcher, name: name.clone(), guard: None, body }
    }

    pub fn otherwise(body: Code) -> Self {
        Self::new(|value| vec![value.clone()], &"_".into(), body)
    }
}

impl Code {
    pub fn new(text: impl Display, meaning: impl Fn(Env) -> Step + 'static) -> Self {
        Self { text: text.to_string().into(), meaning: Rc::new(meaning) }
    }

    pub fn run(&self, env: Env) -> Step {
        if env.spend(1) { (self.meaning)(env) } else { Step::OutOfFuel }
    }

    pub fn constant(value: Value) -> Self {
        Self::new(value.to_string(), move |env| Step::Done(value.clone(), env))
    }

    pub fn int(number: usize) -> Self {
        Self::constant(Value::Int(number as i64))
    }

    pub fn unit() -> Self {
        Self::constant(UNIT)
    }

    pub fn variable(name: &Name) -> Self {
        let own = name.clone();
        Self::new(name, move |env| Step::Done(env.get(&own), env))
    }

    /// The same meaning with another text.
    pub fn written(&self, text: impl Display) -> Self {
        Self { text: text.to_string().into(), meaning: self.meaning.clone() }
    }

    /// The same text, with a meaning that is made from the steps of this one.
    pub fn around(&self, change: impl Fn(Step, Env) -> Step + 'static) -> Self {
        let inner = self.clone();
        Self::new(self, move |env| change(inner.run(env.clone()), env))
    }

    pub fn then(&self, next: impl Fn(Value, Env) -> Step + Clone + 'static) -> Self {
        self.around(move |step, _| step.then(next.clone()))
    }

    /// Applies a function to the value. If that gives nothing, the program fails.
    pub fn map(&self, function: impl Fn(Value) -> Option<Value> + Clone + 'static) -> Self {
        self.then(move |value, env| function(value).map_or(Step::Fail, |it| Step::Done(it, env)))
    }

    /// Evaluates each in turn, and gives a tuple. The text has commas and no brackets.
    pub fn all(parts: &[Self]) -> Self {
        let texts: Vec<_> = parts.iter().map(Self::to_string).collect();
        let append = |before: Self, part: &Self| {
            let part = part.clone();
            before.then(move |values, env| {
                part.run(env).then(move |value, env| {
                    let mut values = values.clone();
                    values.items_mut().push(value);
                    Step::Done(values, env)
                })
            })
        };
        parts.iter().fold(Self::unit(), append).written(texts.join(", "))
    }

    pub fn block(parts: &[Self]) -> Self {
        let inside = Self::statements(parts);
        inside.written(format!("{{\n{inside}\n}}"))
    }

    /// Evaluates each in turn, and gives the last value.
    pub fn statements(parts: &[Self]) -> Self {
        let texts: Vec<_> = parts.iter().map(Self::to_string).collect();
        let sequence = parts
            .iter()
            .cloned()
            .reduce(|before, part| before.written("").then(move |_, env| part.run(env)));
        sequence.unwrap_or_else(Self::unit).written(texts.join(";\n"))
    }

    /// Gives the value to a variable, new or old.
    pub fn stored_in(&self, name: &Name) -> Self {
        let name = name.clone();
        self.then(move |value, env| Step::Done(UNIT, env.with(&name, value)))
    }

    /// Gives the parts of the value to variables.
    pub fn unpacked_to(&self, names: &[Name]) -> Self {
        let names = names.to_vec();
        self.then(move |value, env| Step::Done(UNIT, bind(env, &names, value.items())))
    }

    pub fn choose(&self, yes: &Self, no: &Self) -> Self {
        let (text, yes, no) = (format!("(if {self} {yes} else {no})"), yes.clone(), no.clone());
        self.then(move |test, env| if test == Value::Bool(true) { &yes } else { &no }.run(env))
            .written(text)
    }

    pub fn matching(&self, arms: Vec<Arm>) -> Self {
        self.then(move |value, env| {
            let tries = arms.iter().flat_map(|arm| {
                (arm.matcher)(&value).into_iter().map(move |bound| (arm.clone(), bound))
            });
            first_arm(tries.collect(), 0, env)
        })
    }

    pub fn jump(&self, label: &Name) -> Self {
        let label = label.clone();
        self.then(move |value, env| Step::Jump(label.clone(), value, env))
    }

    pub fn catching(&self, label: &Name) -> Self {
        let label = label.clone();
        self.around(move |step, _| step.catching(label.clone()))
    }

    pub fn perform(&self, effect: Effect) -> Self {
        self.then(move |argument, env| Step::perform(effect, argument, env))
    }

    /// See [`Step::until`].
    pub fn until(&self, effect: Effect) -> Self {
        self.around(move |step, env| step.until(effect, env))
    }

    /// Calls the function in a variable.
    pub fn call(name: &Name, arguments: &[Self]) -> Self {
        let (callee, arguments) = (name.clone(), Self::all(arguments));
        arguments
            .then(move |values, env| env.get(&callee).call(values.items()).back_in(env))
            .written(format!("{name}({arguments})"))
    }

    pub fn forever(&self) -> Self {
        let body = self.written("");
        self.then(move |_, env| body.forever().run(env))
    }

    /// A generator of the items of a collection.
    pub fn items(&self) -> Self {
        self.then(|collection, env| {
            let yields = collection.items().iter().cloned();
            let yields = yields.map(|item| Self::constant(item).perform(Effect::Yield));
            Self::block(&yields.collect::<Vec<_>>()).run(env)
        })
    }

    /// Runs the body for each item that this generator yields.
    pub fn for_each(&self, item: &Name, body: &Self) -> Self {
        let (item, body) = (item.clone(), body.clone());
        self.around(move |step, env| turns(step, env, item.clone(), body.clone()))
    }
}

pub fn bind(env: Env, names: &[Name], values: &[Value]) -> Env {
    names.iter().zip(values).fold(env, |env, (name, value)| env.with(name, value.clone()))
}

/// As in Rust, a guard runs again for each alternative that matches.
fn first_arm(tries: Rc<[(Arm, Value)]>, place: usize, env: Env) -> Step {
    let (Arm { name, guard, body, .. }, bound) = tries[place].clone();
    let env = env.with(&name, bound);
    let Some(guard) = guard else { return body.run(env) };
    guard.run(env).then(move |passes, env| match passes {
        Value::Bool(true) => body.run(env),
        _ => first_arm(tries.clone(), place + 1, env),
    })
}

fn turns(generator: Step, env: Env, name: Name, body: Code) -> Step {
    generator.until(Effect::Yield, env).then(move |outcome, env| {
        let [item, rest] = outcome.items() else { return Step::Done(UNIT, env) };
        let (rest, name, body) = (rest.clone(), name.clone(), body.clone());
        body.run(env.with(&name, item.clone()))
            .then(move |_, env| turns(rest.call(&[UNIT]), env, name.clone(), body.clone()))
    })
}
