//! Loops and labelled blocks. Most loops count their turns, and the model finds those that never end.

use super::code::{Arm, Code};
use super::expr::{Test, bracketed};
use super::library::{Operation, SEQUENCES, fill};
use super::model::{Effect, Name};
use super::place::Place;
use super::value::{Type, Value};
use super::{Context, Generator};

/// The labels of a loop in the model, and the context of its body.
pub struct Loop {
    pub exit: Name,
    next: Name,
    pub inside: Context,
}

impl Loop {
    pub fn turn(&self, body: &Code) -> Code {
        body.catching(&self.next)
    }

    pub fn leave(&self) -> Code {
        Code::unit().jump(&self.exit).written("break")
    }

    /// Writes the label only if something names it.
    pub fn finish(&self, turns: &Code, text: String) -> Code {
        let label = format!("'{}", self.exit);
        let text = if text.contains(&label) { format!("{label}: {text}") } else { text };
        turns.catching(&self.exit).written(text)
    }
}

impl Generator {
    pub fn start_loop(&mut self, context: &Context, ty: Type) -> Loop {
        let (exit, next) = (self.fresh("l"), self.fresh("next"));
        let inside = (context.labelled().crossing("an inner loop"))
            .with_target(format!("break '{exit}"), Some("break"), &exit, ty)
            .with_target(format!("continue '{exit}"), Some("continue"), &next, Type::Unit);
        Loop { exit, next, inside }
    }

    pub fn some_loop(&mut self, context: &Context, size: usize) -> Code {
        let mut it = self.start_loop(context, Type::Unit);
        let head = context.labelled();
        match self.random.below(12) {
            0 | 1 => {
                self.count("while");
                let (start, goes_on) = self.counter(&mut it.inside);
                let body = self.block(&it.inside, Type::Unit, size - 1);
                let turns = goes_on.choose(&it.turn(&body), &it.leave()).forever();
                Code::block(&[start, it.finish(&turns, format!("while {goes_on} {body}"))])
            }
            2 | 3 => {
                self.count("while let");
                let mut bound = head;
                let Test { value, pattern, name, matcher } = self.test(&mut bound, size / 5);
                it.inside.variables = bound.variables;
                let (start, goes_on) = self.counter(&mut it.inside);
                let check = goes_on.choose(&Code::block(&[]), &Code::block(&[it.leave()]));
                let body = Code::block(&[check, self.block(&it.inside, Type::Unit, size - 2)]);
                let arms =
                    vec![Arm::new(matcher, &name, it.turn(&body)), Arm::otherwise(it.leave())];
                let text = format!("while let {pattern} = {value} {body}");
                Code::block(&[start, it.finish(&value.matching(arms).forever(), text)])
            }
            kind => {
                let mut template = "$0";
                let generator = match kind {
                    4 => self.generator(context, size / 2),
                    5 => self.own_each(&head),
                    _ => {
                        let sequence = self.sequence();
                        template = if sequence.3 == Type::Map { "(_, $0)" } else { template };
                        source_after(self.operation(&head, sequence, size / 5), Code::items)
                    }
                };
                let (item, pattern) = self.binder(&mut it.inside, Type::Int);
                let body = self.block(&it.inside, Type::Unit, size * 2 / 3);
                let (pattern, turns) =
                    (fill(template, &[pattern]), generator(&item, &it.turn(&body)));
                it.finish(&turns, format!("for {pattern} in {turns} {body}"))
            }
        }
    }

    /// The declaration of a counter, and a condition that advances it.
    fn counter(&mut self, context: &mut Context) -> (Code, Code) {
        let (name, most) = (self.fresh("i"), self.random.between(2, 3) as i64);
        context.declare(&name, Type::Int, false);
        let advance = Place::whole(&name).update(" += 1", &[], |count, _| {
            *count = Value::Int(count.int() + 1);
            Some(count.clone())
        });
        let goes_on = advance.map(move |count| Some(Value::Bool(count.int() <= most)));
        (
            Code::int(0).stored_in(&name).written(format!("let mut {name} = 0")),
            goes_on.written(format!("({{ {advance}; {name} <= {most} }})")),
        )
    }

    pub fn loop_with_value(&mut self, context: &Context, ty: Type, size: usize) -> Code {
        self.count("loop with a value");
        let mut it = self.start_loop(context, ty);
        let (start, goes_on) = self.counter(&mut it.inside);
        let value = self.expr(&it.inside, ty, 0);
        let leave = value.jump(&it.exit).written(format!("{{ break {value} }}"));
        let check = goes_on.choose(&Code::block(&[]), &leave);
        let body = Code::block(&[check, self.block(&it.inside, Type::Unit, size - 2)]);
        let whole = it.finish(&it.turn(&body).forever(), format!("loop {body}"));
        bracketed(&Code::block(&[start, whole]))
    }

    pub fn labelled_block(&mut self, context: &Context, ty: Type, size: usize) -> Code {
        self.count("labelled block");
        let label = self.fresh("l");
        let inside = context.labelled().with_target(format!("break '{label}"), None, &label, ty);
        let body = self.block(&inside, ty, size - 1);
        body.catching(&label).written(format!("('{label}: {body})"))
    }

    fn sequence(&mut self) -> &'static Operation {
        let is_at_hand = |it: &&Operation| it.2.iter().all(|&ty| ty == Type::List || self.uses(ty));
        let usable: Vec<_> = SEQUENCES.iter().filter(is_at_hand).collect();
        self.random.recent(usable).expect("a range is always at hand")
    }

    fn generator(&mut self, context: &Context, size: usize) -> Source {
        self.count("for over a generator");
        let inner = context.apart().under(Effect::Yield);
        let generator = match self.random.percent(50) {
            true => bracketed(&self.performing(&inner, Effect::Yield, Type::Unit, size)),
            false => self.generator_function(&inner, size),
        };
        Box::new(move |item, body| generator.for_each(item, body))
    }

    fn own_each(&mut self, context: &Context) -> Source {
        self.count("for over a type with its own each");
        let this: Name = "self".into();
        let each = self.own_each.clone().unwrap_or_else(|| {
            let mut inner = Context::default().under(Effect::Console).under(Effect::Yield);
            inner.declare(&this, Type::Point, false);
            let body = self.performing(&inner, Effect::Yield, Type::Unit, 3);
            // The body may itself have needed the method, and declared it.
            if self.own_each.is_none() {
                self.declarations.push(format!("impl Point {{ fn each(self) {body} }}"));
            }
            self.own_each.get_or_insert(body).clone()
        });
        source_after(self.expr(context, Type::Point, 1), move |point| {
            Code::block(&[point.stored_in(&this), each.clone()])
        })
    }
}

/// Makes a `for` from its variable and its body. That has the text of what comes after `in`.
type Source = Box<dyn Fn(&Name, &Code) -> Code>;

/// Evaluates a value outside the loop, and then goes through what `each` yields for it.
fn source_after(value: Code, each: impl Fn(&Code) -> Code + 'static) -> Source {
    Box::new(move |item, body| {
        let source: Name = "source".into();
        let turns = each(&Code::variable(&source)).for_each(item, body);
        value.then(move |value, env| turns.run(env.with(&source, value)))
    })
}
