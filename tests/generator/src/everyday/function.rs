//! Functions, methods and closures, which are declared when a call first wants one.

use super::code::{Code, bind};
use super::model::{Effect, Name, Step};
use super::place::done;
use super::value::{Type, Value};
use super::{Context, Generator};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Function,
    Closure,
    Method,
    /// A method with `&mut self`.
    Mutator,
}

#[derive(Clone)]
pub struct Callee {
    kind: Kind,
    name: Name,
    /// With `self` first, in a method.
    params: Vec<Name>,
    takes: Vec<Type>,
    gives: Type,
    row: Vec<Effect>,
    body: Code,
}

impl Callee {
    fn can_run_in(&self, context: &Context) -> bool {
        let count = |row: &[Effect], effect| row.iter().filter(|it| *it == effect).count();
        self.row.iter().all(|effect| count(&self.row, effect) <= count(&context.row, effect))
    }
}

impl Generator {
    pub fn call_known(
        &mut self,
        context: &Context,
        ty: Option<Type>,
        size: usize,
    ) -> Option<(Code, Type)> {
        let fits = |it: &&Callee| ty.is_none_or(|ty| ty == it.gives) && it.can_run_in(context);
        let known = self.functions.iter().chain(&context.closures);
        let fitting: Vec<_> = known.filter(fits).cloned().collect();
        let callee = self.random.recent(fitting)?;
        Some((self.call(context, &callee, size)?, callee.gives))
    }

    pub fn call_new(&mut self, context: &Context, ty: Type, size: usize) -> Code {
        let can_have_methods = |ty| !matches!(ty, Type::Pair | Type::Grid);
        let receivers = context.paths(true).map(|path| path.ty).filter(|&ty| can_have_methods(ty));
        let (kind, first) = match (self.random.recent(receivers), self.random.below(10)) {
            (Some(receiver), 0..6) => (Kind::Mutator, receiver),
            (Some(receiver), 6..8) => (Kind::Method, receiver),
            _ => (Kind::Function, self.some_type()),
        };
        let top = Context { row: context.row.clone(), ..Context::default() };
        let callee = self.define(kind, top, first, ty, size - 2).0;
        self.functions.push(callee.clone());
        self.call(context, &callee, 2).expect("the receiver was chosen among the places")
    }

    /// A call of a new function that yields.
    pub fn generator_function(&mut self, context: &Context, size: usize) -> Code {
        let (top, first) =
            (Context { row: context.row.clone(), ..Context::default() }, self.some_type());
        let callee = self.define(Kind::Function, top, first, Type::Unit, size).0;
        self.call(context, &callee, 0).expect("a function needs no place")
    }

    /// Makes a closure, changes a variable that it may have taken, and calls it.
    pub fn closure(&mut self, context: &mut Context, size: usize) -> Code {
        let (first, gives) = (self.some_type(), self.some_type());
        let (callee, text) = self.define(Kind::Closure, context.apart(), first, gives, size - 2);
        let Callee { name, params, body, .. } = callee.clone();
        let make = Code::new("", move |env| {
            let (params, body, taken) = (params.clone(), body.clone(), env.clone());
            Step::Done(
                Value::function(move |values| body.run(bind(taken.clone(), &params, values))),
                env,
            )
        });
        let mut parts = vec![make.stored_in(&name).written(format!("let {name} = {text}"))];
        context.closures.push(callee.clone());
        parts.extend(self.update(context, None, 1));
        parts.extend(self.call(context, &callee, 1).map(|call| self.keep(context, &call, gives)));
        Code::statements(&parts)
    }

    /// A function that gives `()` is a generator. The text is that of a closure; the rest are declared.
    fn define(
        &mut self,
        kind: Kind,
        mut inner: Context,
        first: Type,
        gives: Type,
        size: usize,
    ) -> (Callee, String) {
        let (name, exit, takes) = (self.fresh("f"), self.fresh("return"), vec![first, Type::Int]);
        let (mut params, mut texts) = (Vec::new(), Vec::new());
        if matches!(kind, Kind::Method | Kind::Mutator) {
            params.push("self".into());
            texts.push(if kind == Kind::Mutator { "&mut self" } else { "self" }.to_owned());
            inner.declare(&params[0], first, kind == Kind::Mutator);
        }
        for &ty in &takes[params.len()..] {
            let (param, text) = self.binder(&mut inner, ty);
            params.push(param);
            texts.push(format!("{text}: {}", ty.name()));
        }
        let inner = inner.with_target("return".to_owned(), None, &exit, gives);
        let body = match gives {
            Type::Unit => self.performing(&inner, Effect::Yield, gives, size),
            _ => self.block(&inner, gives, size),
        };
        let result = self.result_annotation(&inner.row, gives);
        let rest = format!("({}) {result}{body}", texts.join(", "));
        let in_impl = format!("impl {} {{ fn {name}{rest} }}", first.name());
        let (construct, declaration) = match kind {
            Kind::Closure => ("closure", None),
            Kind::Function => ("function", Some(format!("fn {name}{rest}"))),
            Kind::Method => ("method with self", Some(in_impl)),
            Kind::Mutator => ("method with &mut self", Some(in_impl)),
        };
        self.count(construct);
        self.declarations.extend(declaration);
        let body = body.catching(&exit);
        (Callee { kind, name, params, takes, gives, row: inner.row, body }, format!("fn{rest}"))
    }

    fn result_annotation(&mut self, row: &[Effect], gives: Type) -> String {
        if self.random.percent(75) {
            return String::new();
        }
        self.count("effect alias");
        let (alias, labels) = (self.fresh("Row"), row.iter().map(|effect| effect.label()));
        self.declarations
            .push(format!("effect {alias} = <{}>;", labels.collect::<Vec<_>>().join(", ")));
        format!("-> <{alias}> {} ", gives.name())
    }

    fn call(&mut self, context: &Context, callee: &Callee, size: usize) -> Option<Code> {
        if callee.kind == Kind::Mutator {
            return self.call_mutator(context, callee, size);
        }
        let Callee { name, params, body, .. } = callee.clone();
        let arguments = self.operands(context, &callee.takes, size);
        let text = match callee.kind {
            Kind::Closure => return Some(Code::call(&name, &arguments)),
            Kind::Method => format!("({}).{name}({})", arguments[0], arguments[1]),
            _ => format!("{name}({})", Code::all(&arguments)),
        };
        let call = Code::all(&arguments).then(move |values, env| {
            body.run(bind(env.clone(), &params, values.items())).back_in(env)
        });
        Some(call.written(text))
    }

    fn call_mutator(&mut self, context: &Context, callee: &Callee, size: usize) -> Option<Code> {
        let path = self.random.recent(context.paths(true).filter(|it| it.ty == callee.takes[0]))?;
        let (place, argument) =
            (self.place(context, &path, size / 2), self.expr(context, Type::Int, size / 2));
        let Callee { name, params, body, .. } = callee.clone();
        let text = format!("{}.{name}({argument})", place.keys);
        let call = Code::all(&[place.keys.clone(), argument]).then(move |both, env| {
            let (place, keys) = (place.clone(), both.items()[0].clone());
            let Some((this, env)) = place.change(keys.items(), env, |this| Some(this.clone()))
            else {
                return Step::Fail;
            };
            let inside = bind(env.clone(), &params, &[this, both.items()[1].clone()]);
            body.run(inside).then(move |result, inside| {
                done(place.change(keys.items(), env.clone(), |this| {
                    *this = inside.get("self");
                    Some(result)
                }))
            })
        });
        Some(call.written(text))
    }
}
