//! Handlers, ports, `elab` and `lift`, around code whose variables are live across an operation.

use std::rc::Rc;

use super::code::{Arm, Code, Matcher, bind};
use super::expr::bracketed;
use super::library::{JUST, pop, pop_front, push};
use super::model::{Effect, Env, Name, Step};
use super::place::Place;
use super::value::{Type, Value};
use super::{Context, Generator, Resume};

const FINISHED: Matcher =
    |outcome| outcome.items().iter().filter(|_| outcome.is("Finished")).cloned().collect();

impl Effect {
    pub fn label(self) -> &'static str {
        match self {
            Self::Console => "Console",
            Self::Yield => "Yield[Int]",
            Self::Twice => "Twice!",
            Self::Ask => "Ask",
            Self::Trade => "Trade",
        }
    }

    fn operation(self) -> &'static str {
        match self {
            Self::Console => "print",
            Self::Yield => "yield",
            Self::Twice => "twice!",
            Self::Ask => "ask",
            Self::Trade => "trade",
        }
    }
}

/// A deep handler with one parameter.
struct Handler {
    effect: Effect,
    /// The names of the parameter, and of what either clause is given.
    names: [Name; 2],
    on_request: Code,
    on_return: Code,
}

impl Handler {
    fn handle(self: Rc<Self>, body: Step, state: Value, env: Env) -> Step {
        let outcome = body.until(self.effect, env.clone()).then(move |outcome, env| {
            let inside =
                bind(env.clone(), &self.names, &[state.clone(), outcome.items()[0].clone()]);
            let Some(rest) = outcome.items().get(1).cloned() else {
                return self.on_return.run(inside);
            };
            let this = self.clone();
            let resume = Value::function(move |values| {
                this.clone().handle(rest.call(&values[..1]), values[1].clone(), env.clone())
            });
            self.on_request.run(inside.with(&"resume".into(), resume))
        });
        outcome.back_in(env)
    }
}

impl Generator {
    /// The type that the effect's operation takes. `ask` and `trade` also give it.
    fn carried(&self, effect: Effect) -> Type {
        if effect == Effect::Trade { self.types[0] } else { Type::Int }
    }

    fn operation_of(&mut self, context: &Context, effect: Effect, size: usize) -> Code {
        let argument = self.expr(context, self.carried(effect), size.saturating_sub(1));
        argument.perform(effect).written(format!("{}({argument})", effect.operation()))
    }

    /// An operation that gives the type.
    pub fn perform(&mut self, context: &Context, ty: Type, size: usize) -> Option<Code> {
        let gives = |effect: &Effect| match effect {
            Effect::Ask | Effect::Trade => self.carried(*effect) == ty,
            other => *other == Effect::Twice,
        };
        let effects: Vec<_> = context.row.iter().copied().filter(gives).collect();
        let effect = self.pick(effects)?;
        if effect != Effect::Twice {
            return Some(self.operation_of(context, effect, size));
        }
        self.count("argument passed by name");
        let argument = self.expr(&context.apart(), ty, size);
        let once = argument.around(Step::back_in);
        Some(Code::block(&[once.clone(), once]).written(format!("twice!({argument})")))
    }

    /// A statement that performs one of the operations of the row.
    pub fn request(&mut self, context: &mut Context, size: usize) -> Option<Code> {
        let is_plain = |effect: &Effect| !matches!(effect, Effect::Console | Effect::Twice);
        let effect = self.pick(context.row.iter().copied().filter(is_plain))?;
        Some(self.request_of(context, effect, size))
    }

    pub fn request_of(&mut self, context: &mut Context, effect: Effect, size: usize) -> Code {
        let call = self.operation_of(context, effect, size);
        if effect == Effect::Yield { call } else { self.keep(context, &call, self.carried(effect)) }
    }

    /// A block that changes a variable of its own before and after an operation, and prints it.
    pub fn performing(&mut self, context: &Context, effect: Effect, ty: Type, size: usize) -> Code {
        let (mut inner, own) = (context.clone(), self.some_type());
        let mut parts = vec![self.declare(&mut inner, own, 0)];
        if size > 3 && self.random.percent(50) {
            self.count("operation in a loop");
            inner.owed = Some(effect);
            parts.push(self.some_loop(&inner, size));
            inner.owed = None;
        } else {
            let before = self.random.below(size + 1);
            parts.push(self.statement(&mut inner, before));
            parts.push(self.request_of(&mut inner, effect, 1));
            parts.push(self.statement(&mut inner, size - before));
        }
        parts.push(self.print(&inner.variables[context.variables.len()..]));
        parts.push(self.expr(&inner, ty, 0));
        Code::block(&parts)
    }

    /// `elab` or `lift`, which assignments and jumps may leave.
    pub fn region(&mut self, context: &Context, ty: Type, size: usize) -> Code {
        let can_lift = |place: &usize| matches!(context.row[*place], Effect::Ask | Effect::Trade);
        let lifted = self.pick((0..context.row.len()).filter(can_lift));
        let Some(place) = lifted.filter(|_| self.random.percent(85)) else {
            self.count("elab");
            let body = self.block(&context.crossing("elab").under(Effect::Twice), ty, size - 1);
            return body.written(format!("(elab[eTwice] {body})"));
        };
        self.count("lift");
        let mut inner = Context { resume: None, owed: None, ..context.crossing("lift") };
        let effect = inner.row.remove(place);
        let body = self.block(&inner, ty, size - 1);
        body.around(move |step, _| step.lifted(effect))
            .written(format!("(lift[{}] {body})", effect.label()))
    }

    /// A statement that handles an effect in one of three ways.
    pub fn control(&mut self, context: &mut Context, size: usize) -> Code {
        let (effect, ty) =
            (self.random.one(&[Effect::Ask, Effect::Ask, Effect::Trade]), self.some_type());
        let body = self.performing(&context.apart().under(effect), effect, ty, size * 2 / 3);
        let handled = match self.random.below(10) {
            0..3 => return self.stored(context, effect, &body, ty, size / 3),
            3..5 => self.ports(context, effect, &body, ty, size / 3),
            _ => self.handle(context, effect, &body, ty, size / 3),
        };
        self.let_mut(context, &handled, ty, true).1
    }

    fn handle(
        &mut self,
        context: &Context,
        effect: Effect,
        body: &Code,
        ty: Type,
        size: usize,
    ) -> Code {
        self.count("handler with a parameter");
        let (state, carried) = (self.some_type(), self.carried(effect));
        let (initial, names) = (self.expr(context, state, 1), [self.fresh("s"), self.fresh("x")]);
        let exit = self.fresh("return");
        let clause = |this: &mut Self| {
            let mut inner = context.apart().with_target("return".to_owned(), None, &exit, ty);
            let (next, start) = this.let_mut(&mut inner, &Code::variable(&names[0]), state, false);
            (inner, next, vec![start])
        };

        let (mut inner, _, mut parts) = clause(self);
        // The handler is checked before its body, so it must be told the body's type.
        parts.push(self.let_mut(&mut inner, &Code::variable(&names[1]), ty, true).1);
        parts.push(self.print(&inner.variables[context.variables.len()..]));
        parts.push(self.expr(&inner, ty, 0));
        let on_return = Code::block(&parts).catching(&exit);

        let (mut inner, next, mut parts) = clause(self);
        inner.declare(&names[1], carried, false);
        inner.resume = Some(Resume { takes: vec![carried, state], gives: ty });
        parts.push(self.statement(&mut inner, size / 2));
        let resumes_early = self.random.percent(55);
        if resumes_early {
            parts.extend(self.resume_and_go_on(&mut inner, 1));
            parts.push(self.statement(&mut inner, size / 2));
        }
        if self.random.percent(85) {
            self.count(if resumes_early {
                "clause that resumes twice"
            } else {
                "clause that resumes last"
            });
            let answer = self.expr(&inner, carried, 1);
            parts.push(Code::call(&"resume".into(), &[answer, Code::variable(&next)]));
        } else {
            parts.push(self.expr(&inner, ty, 1));
        }
        let on_request = Code::block(&parts).catching(&exit);

        let ([parameter, given], operation) = (&names, effect.operation());
        let clauses = format!("return({given}) {on_return}\n{operation}({given}) {on_request}");
        let text = format!("(handle[handler({parameter} = {initial}) {{\n{clauses}\n}}] {body})");
        let (handler, body) =
            (Rc::new(Handler { effect, names, on_request, on_return }), body.clone());
        initial
            .then(move |state, env| handler.clone().handle(body.run(env.clone()), state, env))
            .written(text)
    }

    pub fn resume_and_go_on(&mut self, context: &mut Context, size: usize) -> Option<Code> {
        let Resume { takes, gives } = context.resume.clone()?;
        self.count("clause that goes on after it resumes");
        let call = Code::call(&"resume".into(), &self.operands(context, &takes, size));
        Some(self.let_mut(context, &call, gives, true).1)
    }

    /// A port with a request, beside one that may assign. The rest of the first runs under a handler.
    fn ports(
        &mut self,
        context: &Context,
        effect: Effect,
        body: &Code,
        ty: Type,
        size: usize,
    ) -> Code {
        self.count("two ports");
        let (other, rest) = (self.expr(context, Type::Int, 3), self.fresh("k"));
        let mut inner = context.clone();
        let (beside, beside_text) = self.binder(&mut inner, Type::Int);
        let mut finished = inner.clone();
        let (value, value_text) = self.binder(&mut finished, ty);
        let on_value = self.block(&finished, ty, 1);

        let (argument, argument_text) = self.binder(&mut inner, self.carried(effect));
        let mut parts = vec![self.statement(&mut inner, size / 2)];
        let mut resumed = Vec::new();
        for _ in 0..self.random.between(1, 2) {
            let answer = self.expr(&inner.apart(), self.carried(effect), 0);
            resumed.push(Code::call(&rest, &[answer]));
        }
        parts.push(self.handle(&inner, effect, &Code::block(&resumed), ty, size / 2));
        let on_request = Code::block(&parts);

        let is_first = self.random.percent(50);
        let in_order = |port: &str, other: &str| match is_first {
            true => format!("{port}, {other}"),
            false => format!("{other}, {port}"),
        };
        let request = format!("<{}({argument_text}) -> {rest}>", effect.operation());
        let text = format!(
            "(match {} {{\n{} => {on_value}\n{} => {on_request}\n}})",
            in_order(&bracketed(body).to_string(), &other.to_string()),
            in_order(&value_text, &beside_text),
            in_order(&request, &beside_text),
        );
        let outcome = self.fresh("outcome");
        let mut ports = [other.stored_in(&beside), body.until(effect).stored_in(&outcome)];
        ports.rotate_left(usize::from(is_first));
        let arms = on_outcome(&outcome, (&value, on_value), (&[argument, rest], on_request));
        Code::block(&[Code::block(&ports), arms]).written(text)
    }

    /// Keeps resumptions in a collection, and calls each twice after its handler has returned.
    fn stored(
        &mut self,
        context: &Context,
        effect: Effect,
        body: &Code,
        ty: Type,
        size: usize,
    ) -> Code {
        self.count("resumption stored in a collection");
        let (tasks, task, rest) = (self.fresh("tasks"), self.fresh("task"), self.fresh("k"));
        let place = Place::whole(&tasks);
        let (collection, add, take) = match self.random.percent(50) {
            true => ("Array", ".push($0)", place.update(".pop()", &[], pop)),
            false => ("Deque", ".push_back($0)", place.update(".pop_front()", &[], pop_front)),
        };
        let add = |task: Code| place.update(add, &[task], push);
        let empty = Code::unit()
            .stored_in(&tasks)
            .written(format!("let mut {tasks} = {collection}::new()"));
        let clauses = format!(
            "return(x) {{ Finished(x) }} {}(x) {{ Paused(x, resume) }}",
            effect.operation()
        );
        let first =
            add(body.until(effect).written(format!("handle[handler {{ {clauses} }}] {body}")));

        let it = self.start_loop(context, Type::Unit);
        let (mut finished, mut paused) = (it.inside.clone(), it.inside.clone());
        let (value, value_text) = self.binder(&mut finished, ty);
        let on_value = self.block(&finished, Type::Unit, size / 2);
        let (argument, argument_text) = self.binder(&mut paused, self.carried(effect));
        let mut parts = Vec::new();
        for size in [size / 2, 0] {
            let answer = self.expr(&paused, self.carried(effect), 1);
            let (callee, text) = (rest.clone(), format!("{rest}({answer})"));
            let resumed =
                answer.then(move |answer, env| env.get(&callee).call(&[answer]).until(effect, env));
            parts.extend([add(resumed.written(text)), self.statement(&mut paused, size)]);
        }
        parts.push(Code::unit());
        let on_request = Code::block(&parts);

        let text = format!(
            "for _ in 0..5 {{ match {take} {{\nJust(Finished({value_text})) => {on_value}\n\
             Just(Paused({argument_text}, {rest})) => {on_request}\nNothing() => break,\n}} }}"
        );
        let arms = on_outcome(&task, (&value, on_value), (&[argument, rest], on_request));
        let turn =
            it.turn(&take.matching(vec![Arm::new(JUST, &task, arms), Arm::otherwise(it.leave())]));
        Code::statements(&[empty, first, it.finish(&Code::block(&vec![turn; 5]), text)])
    }
}

/// Takes apart what [`Step::until`] gave.
fn on_outcome(outcome: &Name, finished: (&Name, Code), paused: (&[Name], Code)) -> Code {
    let on_request = Code::block(&[Code::variable(outcome).unpacked_to(paused.0), paused.1]);
    let arms = vec![Arm::new(FINISHED, finished.0, finished.1), Arm::otherwise(on_request)];
    Code::variable(outcome).matching(arms)
}
