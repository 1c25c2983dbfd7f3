//! `handle`, with a handler that is written in place, declared at the top level, or from `std`.

use super::block::Block;
use super::library;
use super::scope::{Context, Entry, Kind};
use super::types::{HandlerType, Label, Row, Substitution, Type, commas};
use super::{Generator, Inner, Typed};

impl Generator {
    pub(super) fn handle_something(&mut self, context: &Context, ty: &Type) -> Option<Typed> {
        let mut labels = vec![self.label()];
        let second = self.random.percent(12).then(|| self.label());
        labels.extend(second.filter(|second| second.effect != labels[0].effect));
        let input = if self.random.percent(60) { ty.clone() } else { self.plain_type(context) };
        let first = labels[0].clone();
        Some(self.handle(context, labels, &input, ty, &mut |generator, context| {
            generator.performing(context, &first, &input)
        }))
    }

    /// Handles `inner`, of type `input`. The answer is often of the `wanted` type.
    pub(super) fn handle(
        &mut self,
        context: &Context,
        labels: Vec<Label>,
        input: &Type,
        wanted: &Type,
        inner: Inner<'_>,
    ) -> Typed {
        let around = context.sized(context.size / 3);
        let named = (self.random.percent(50) && self.can_make(context, wanted))
            .then(|| self.named_handler(&around, &labels, input));
        let (handler, output) = named.flatten().unwrap_or_else(|| {
            let output = match self.random.percent(12) && wanted.is_plain() {
                true => Type::function(vec![self.scalar_type()], &context.row, wanted),
                false => wanted.clone(),
            };
            (
                self.expr(&around, &Type::handler(labels.clone(), input, &context.row, &output)),
                output,
            )
        });
        let ty = Type::handler(labels.clone(), input, &context.row, &output);
        let text = self.handle_with(context, &(handler, ty), &labels, inner);
        match output {
            Type::Function(params, _, result) if *result == *wanted && self.random.percent(80) => {
                (format!("{text}({})", self.exprs(&context.small(), &params)), *result)
            }
            _ => (text, output),
        }
    }

    fn handle_with(
        &mut self,
        context: &Context,
        (handler, ty): &Typed,
        labels: &[Label],
        inner: Inner<'_>,
    ) -> String {
        self.count("handle");
        if labels.iter().any(|label| !context.row.of(&label.effect).is_empty()) {
            self.count("handler under one of the same effect");
        }
        let body =
            inner(self, &context.sized(context.size * 3 / 4).in_row(context.row.with(labels)));
        // The clause of an elaboration may not leave the arguments of an effect undetermined.
        if context.is_in_elaboration && labels.iter().any(|label| !label.arguments.is_empty()) {
            format!("(handle[{{ let h: {ty} = {handler}; h }}] {body})")
        } else {
            format!("(handle[{handler}] {body})")
        }
    }

    /// A computation that stops at each operation, and is then driven from outside: perhaps twice, and
    /// perhaps under other handlers than it started under.
    pub(super) fn store_resumptions(&mut self, context: &Context, ty: &Type) -> Option<Typed> {
        self.require(library::TASK);
        let (labels, result) = (vec![self.label()], self.scalar_type());
        let row = if self.random.percent(50) {
            context.row.with(&[self.label()])
        } else {
            context.row.clone()
        };
        let task = Type::Task(Box::new(result.clone()), row.clone());
        let started = self.within(&context.share(1), &row, &task, &mut |generator, context| {
            let ty = Type::handler(labels.clone(), &result, &row, &task);
            let handler = (generator.build(&context.small(), &ty), ty);
            generator.handle_with(context, &handler, &labels, &mut |generator, context| {
                generator.performing(context, &labels[0], &result)
            })
        })?;
        let mut block = Block::new(&context.share(2));
        self.bind(&mut block, (started, task));
        Some((self.finish(block, ty), ty.clone()))
    }

    /// A use of a top-level handler, and the type of its answer.
    fn named_handler(
        &mut self,
        context: &Context,
        labels: &[Label],
        input: &Type,
    ) -> Option<Typed> {
        let instance = |entry: &Entry| handler_instance(entry, &context.row, labels, input);
        let known = self.globals.iter().filter_map(|entry| instance(entry));
        let entry = match self.random.recent(known) {
            Some(entry) if self.random.percent(70) => entry,
            _ if labels.iter().all(Label::is_ground) => {
                instance(&self.declare_handler(context, labels, input))?
            }
            _ => return None,
        };
        self.count(if entry.name.contains("::") { "handler of std" } else { "top-level handler" });
        let Type::Handler(handler) = &entry.ty else { return None };
        Some((self.mention(context, &entry), handler.output.clone()))
    }

    /// The name of a handler or an elaboration, or a call of the function that makes it.
    pub(super) fn mention(&mut self, context: &Context, entry: &Entry) -> String {
        match &entry.kind {
            Kind::Maker(params) => {
                format!("{}({})", entry.name, self.exprs(&context.small(), params))
            }
            _ => entry.name.clone(),
        }
    }

    fn declare_handler(&mut self, context: &Context, labels: &[Label], input: &Type) -> Entry {
        let needs = self.some_labels(&context.row, 35);
        let row = self.open(needs);
        let own = self.fresh("_");
        let (input, output) = if input.is_ground() && self.random.percent(50) {
            (
                input.clone(),
                if self.random.percent(70) { input.clone() } else { self.ground_type() },
            )
        } else {
            let any = Type::Variable(own.clone());
            let aborts =
                labels.iter().flat_map(|label| self.operations(label)).any(|it| it.aborts());
            let output = match self.random.below(if aborts { 2 } else { 6 }) {
                0 => Type::list(any.clone()),
                1 => Type::maybe(any.clone()),
                2 => Type::Tuple(vec![any.clone(), Type::Int]),
                3 => Type::function(vec![Type::Int], &row, &any),
                _ => any.clone(),
            };
            (any, output)
        };
        let ty = Type::handler(labels.to_vec(), &input, &row, &output);
        let entry = Entry {
            generics: vec![own],
            tail: row.tail,
            ..self.declare_maker(context.size, &ty, true)
        };
        self.globals.push(entry.clone().into());
        entry
    }

    /// Declares a handler or an elaboration, or a function that makes one.
    pub(super) fn declare_maker(&mut self, size: usize, ty: &Type, may_be_value: bool) -> Entry {
        let outside = Context::top_level(self.open(Vec::new()), size);
        let name = self.fresh("h");
        if may_be_value && self.random.percent(50) {
            let text = self.build(&outside, ty);
            self.declarations.push(format!("let {name} = {text};"));
            return Entry::value(&name, ty);
        }
        let types: Vec<_> = (0..self.random.between(1, 2)).map(|_| self.scalar_type()).collect();
        let params: Vec<_> = types.iter().map(|ty| self.fresh_value(ty)).collect();
        let text = self.build(&outside.with(params.clone()), ty);
        self.declarations
            .push(format!("fn {name}({}) {{ {text} }}", commas(params.iter().map(|it| &it.name))));
        Entry::new(&name, ty, Kind::Maker(types))
    }
}

/// The substitution that makes the labels of a generic handler or elaboration into the `wanted` ones.
pub(super) fn match_labels(general: &[Label], wanted: &[Label]) -> Option<Substitution> {
    let arguments =
        |labels: &[Label]| labels.iter().flat_map(|it| it.arguments.clone()).collect::<Vec<_>>();
    let types =
        arguments(general).into_iter().zip(arguments(wanted)).filter_map(|pair| match pair {
            (Type::Variable(name), ty) => Some((name, ty)),
            _ => None,
        });
    let substitution = Substitution { types: types.collect(), row: None };
    general
        .iter()
        .map(|label| label.apply(&substitution))
        .eq(wanted.iter().cloned())
        .then_some(substitution)
}

/// A top-level handler at the types of one use, if it fits there.
fn handler_instance(entry: &Entry, row: &Row, labels: &[Label], input: &Type) -> Option<Entry> {
    let Type::Handler(handler) = &entry.ty else { return None };
    let HandlerType { handled, input: general, row: needs, .. } = &**handler;
    let mut substitution = match_labels(handled, labels).filter(|_| row.lacks(needs).is_empty())?;
    match general {
        Type::Variable(name) if input.is_ground() => {
            substitution.types.push((name.clone(), input.clone()))
        }
        _ if general == input && input.is_ground() => {}
        _ => return None,
    }
    substitution.row = Some((entry.tail.clone()?, row.without(needs.labels())));
    let kind = match &entry.kind {
        Kind::Maker(params) => {
            Kind::Maker(params.iter().map(|ty| ty.apply(&substitution)).collect())
        }
        kind => kind.clone(),
    };
    Some(Entry::new(&entry.name, &entry.ty.apply(&substitution), kind))
}
