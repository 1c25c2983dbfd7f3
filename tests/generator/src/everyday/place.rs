//! Reading and updating variables, and their fields and items at any depth.

use super::code::Code;
use super::library::{UPDATES, fill};
use super::model::{Env, Name, Step};
use super::value::{Access, Type, UNIT, Value};
use super::{Context, Generator};

/// A part of a variable, before its indices are chosen.
pub struct Path {
    name: Name,
    accesses: Vec<Access>,
    pub ty: Type,
}

#[derive(Clone)]
pub struct Place {
    name: Name,
    /// Has the text of the whole place. Gives a tuple with an index or position for each access.
    pub keys: Code,
}

impl Place {
    pub fn whole(name: &Name) -> Self {
        Self { name: name.clone(), keys: Code::unit().written(name) }
    }

    /// Gives nothing if an index is out of range, or if `change` gives nothing.
    pub fn change(
        &self,
        keys: &[Value],
        env: Env,
        change: impl FnOnce(&mut Value) -> Option<Value>,
    ) -> Option<(Value, Env)> {
        let mut whole = env.get(&self.name);
        let result = change(keys.iter().try_fold(&mut whole, Value::part)?)?;
        Some((result, env.with(&self.name, whole)))
    }

    /// Evaluates the indices, then the operands, and only then reads the variable.
    pub fn update(
        &self,
        template: &str,
        operands: &[Code],
        meaning: fn(&mut Value, &[Value]) -> Option<Value>,
    ) -> Code {
        let place = self.clone();
        let update = Code::all(&[self.keys.clone(), Code::all(operands)]).then(move |both, env| {
            let (keys, operands) = (both.items()[0].items(), both.items()[1].items());
            done(place.change(keys, env, |part| meaning(part, operands)))
        });
        update.written(format!("{}{}", self.keys, fill(template, operands)))
    }

    fn assign(&self, value: Code) -> Code {
        let (text, place) = (format!("{} = {value}", self.keys), self.clone());
        let assign = Code::all(&[self.keys.clone(), value]).then(move |both, env| {
            let value = both.items()[1].clone();
            let Some((last, keys)) = both.items()[0].items().split_last() else {
                return Step::Done(UNIT, env.with(&place.name, value));
            };
            done(place.change(keys, env, |owner| {
                match owner.is("HashMap") {
                    true => _ = owner.insert(last, value),
                    false => *owner.part(last)? = value,
                }
                Some(UNIT)
            }))
        });
        assign.written(text)
    }
}

pub fn done(outcome: Option<(Value, Env)>) -> Step {
    outcome.map_or(Step::Fail, |(value, env)| Step::Done(value, env))
}

impl Context {
    pub fn paths(&self, must_be_mutable: bool) -> impl Iterator<Item = Path> {
        let variables = self.variables.iter().filter(move |it| it.is_mutable || !must_be_mutable);
        variables.flat_map(|variable| {
            let paths = variable.ty.paths().into_iter();
            paths.map(|(accesses, ty)| Path { name: variable.name.clone(), accesses, ty })
        })
    }
}

impl Generator {
    /// The text of an access, with the meaning of its index or position.
    fn key(&mut self, context: &Context, access: Access, size: usize) -> Code {
        match access {
            Access::Field(name, position) => Code::int(position).written(format!(".{name}")),
            Access::Index if size == 0 => {
                let index = Code::int(self.random.below(2));
                index.written(format!("[{index}]"))
            }
            Access::Index => {
                let index = self.expr(context, Type::Int, size - 1);
                index.map(|it| Some(Value::Int(it.int() & 1))).written(format!("[{index} & 1]"))
            }
        }
    }

    pub fn read(&mut self, context: &Context, ty: Type, size: usize) -> Option<Code> {
        let path = self.random.recent(context.paths(false).filter(|path| path.ty == ty))?;
        let each = size / path.accesses.len().max(1);
        Some(path.accesses.iter().fold(Code::variable(&path.name), |owner, &access| {
            let key = self.key(context, access, each);
            let text = format!("{owner}{key}");
            let part = |both: Value| both.items()[0].clone().part(&both.items()[1]).cloned();
            Code::all(&[owner, key]).map(part).written(text)
        }))
    }

    pub fn place(&mut self, context: &Context, path: &Path, size: usize) -> Place {
        self.count(
            ["place that is a variable", "place at depth 1", "place at depth 2 or more"]
                [path.accesses.len().min(2)],
        );
        let each = size.div_ceil(path.accesses.len().max(1));
        let keys: Vec<_> = path.accesses.iter().map(|&it| self.key(context, it, each)).collect();
        let text = keys.iter().fold(path.name.to_string(), |text, key| format!("{text}{key}"));
        Place { name: path.name.clone(), keys: Code::all(&keys).written(text) }
    }

    /// An assignment, or a call of a method of `std` with `&mut self`.
    pub fn update(&mut self, context: &Context, gives: Option<Type>, size: usize) -> Option<Code> {
        let updates =
            |ty| UPDATES.iter().filter(move |it| it.0 == ty && gives.is_none_or(|ty| ty == it.3));
        let fits = |path: &Path| gives.is_none() || updates(path.ty).next().is_some();
        let path = self.random.recent(context.paths(true).filter(fits))?;
        let place = self.place(context, &path, size / 2);
        match self.pick(updates(path.ty)).filter(|_| gives.is_some() || self.random.percent(80)) {
            Some(&(_, template, takes, _, meaning)) => {
                let is_method = template.starts_with('.');
                self.count(if is_method {
                    "update by a method of std"
                } else {
                    "compound assignment"
                });
                Some(place.update(template, &self.operands(context, takes, size + 1), meaning))
            }
            None => {
                self.count("assignment");
                let mut value = self.expr(context, path.ty, size.max(1));
                if value.to_string() == path.name.as_ref() && self.random.percent(90) {
                    value = self.literal(context, path.ty, 0);
                }
                Some(place.assign(value))
            }
        }
    }

    pub fn assign_two(&mut self, context: &Context, size: usize) -> Option<Code> {
        let mutable = || context.variables.iter().filter(|it| it.is_mutable);
        let first = self.pick(mutable())?;
        let second = self.pick(mutable().filter(|it| it.name != first.name))?;
        self.count("assignment to a tuple");
        let values = Code::all(&self.operands(context, &[first.ty, second.ty], size));
        let text = format!("({}, {}) = ({values})", first.name, second.name);
        Some(values.unpacked_to(&[first.name.clone(), second.name.clone()]).written(text))
    }
}
