//! Calls of operations and functions, and the handlers and lifts that a call needs around it.

use super::block::Block;
use super::declare::Operation;
use super::library::{self, CONSOLE};
use super::scope::{Context, Entry, Kind};
use super::types::{Label, Row, Substitution, Type, commas};
use super::{Generator, Inner, Typed};

impl Generator {
    /// An operation that the row allows, more likely one with a result of type `ty`.
    pub(super) fn choose_operation(
        &mut self,
        context: &Context,
        ty: &Type,
    ) -> Option<(Label, Operation)> {
        let mut choices = Vec::new();
        for label in context.row.nearest().into_iter().filter(|label| label.effect != CONSOLE) {
            choices.extend(self.operations(&label).into_iter().map(|it| (label.clone(), it)));
        }
        let first = Some(&choices).filter(|it| !it.is_empty()).map(|it| self.random.one(it))?;
        Some(if first.1.result == *ty { first } else { self.random.one(&choices) })
    }

    /// The type for a type variable. None is built from another variable, which could make
    /// instantiation endless.
    pub(super) fn type_argument(&mut self, context: &Context, wanted: &Type) -> Type {
        let is_allowed = wanted.is_ground() || matches!(wanted, Type::Variable(_));
        if is_allowed && self.can_make(context, wanted) {
            wanted.clone()
        } else {
            self.ground_type()
        }
    }

    pub(super) fn perform(&mut self, context: &Context, ty: &Type) -> Option<Typed> {
        let (label, operation) = self.choose_operation(context, ty)?;
        Some(self.operation_call(context, &label, &operation, ty))
    }

    fn operation_call(
        &mut self,
        context: &Context,
        label: &Label,
        general: &Operation,
        ty: &Type,
    ) -> Typed {
        self.count(if label.is_higher_order() { "higher-order operation" } else { "operation" });
        if general.is_polymorphic() {
            self.count("polymorphic operation");
        }
        let operation = general.at(&self.type_argument(context, ty));
        let share = context.share(operation.params.len() + usize::from(!label.is_higher_order()));
        let arguments = operation.params.iter().enumerate().map(|(place, ty)| match place {
            0 => self.expr(&share.in_row(share.row.with(&operation.extra)), ty),
            _ => self.expr(&share, ty),
        });
        let mut call = format!("{}({})", operation.name, commas(arguments));
        if general.aborts() {
            let (condition, otherwise) =
                (self.condition(&context.small()), self.leaf(context, &operation.result));
            call = format!("(if {condition} {{ {call} }} else {{ {otherwise} }})");
        }
        (call, operation.result)
    }

    pub(super) fn use_local(&mut self, context: &Context, ty: &Type) -> Option<Typed> {
        let code = context.locals.iter().filter(|it| !it.ty.is_plain() || it.kind != Kind::Value);
        let entry = self.random.recent(code)?;
        self.exercise(&context.share(1), entry, ty)
    }

    /// Does with a name what it is for.
    pub(super) fn exercise(
        &mut self,
        context: &Context,
        entry: &Entry,
        ty: &Type,
    ) -> Option<Typed> {
        if let Kind::Argument(needs) = &entry.kind {
            return self.name_argument(context, entry, needs);
        }
        match &entry.ty {
            Type::Function(..) => self.call(context, entry, ty),
            Type::Handler(handler) => {
                let text = self.within(
                    context,
                    &handler.row,
                    &handler.output,
                    &mut |generator, context| {
                        let body = generator.effectful(
                            &context.in_row(context.row.with(&handler.handled)),
                            &handler.input,
                        );
                        format!("(handle[{}] {body})", entry.name)
                    },
                )?;
                self.count("handler as a value");
                Some((text, handler.output.clone()))
            }
            Type::Elaboration(label, target) if context.row.lacks(target).is_empty() => {
                let inside = context.in_row(context.row.with(std::slice::from_ref(label)));
                let body = self.effectful(&inside, &Type::Int);
                Some((format!("(elab[{}] {body})", entry.name), Type::Int))
            }
            Type::Task(result, row) if context.size < 3 || self.random.percent(50) => {
                self.require(library::FINISH);
                let text = self.within(context, row, result, &mut |generator, context| {
                    let reply = Type::function(vec![Type::Int], row, &Type::Int);
                    format!("finish({}, {})", entry.name, generator.build(context, &reply))
                })?;
                Some((text, (**result).clone()))
            }
            Type::Task(..) | Type::Data(..) | Type::Tuple(_) => {
                let subject = (entry.name.clone(), entry.ty.clone());
                Some((self.inspect(context, &subject, &Type::Int), Type::Int))
            }
            _ => None,
        }
    }

    pub(super) fn call(&mut self, context: &Context, entry: &Entry, ty: &Type) -> Option<Typed> {
        let Type::Function(_, _, result) = &entry.ty else { return None };
        let types = entry.generics.iter().map(|generic| {
            let is_result = **result == Type::Variable(generic.clone());
            (
                generic.clone(),
                if is_result { self.type_argument(context, ty) } else { self.scalar_type() },
            )
        });
        let function = entry.ty.apply(&Substitution { types: types.collect(), row: None });
        let Type::Function(params, row, result) = function else { return None };
        if !params.iter().all(|ty| self.can_make(context, ty)) {
            return None;
        }
        let call = &mut |generator: &mut Self, context: &Context| {
            let rest = entry.tail.clone().map(|tail| (tail, context.row.without(row.labels())));
            let substitution = Substitution { types: Vec::new(), row: rest };
            let arguments =
                params.iter().enumerate().map(|(place, ty)| match (place, &entry.kind) {
                    (0, Kind::Recursing(smaller)) => smaller.clone(),
                    (0, Kind::Recursive) => generator.counter(context),
                    _ if ty.is_plain() => generator.expr(&context.small(), ty),
                    _ => generator.expr(&context.share(2), &ty.apply(&substitution)),
                });
            format!("{}({})", entry.name, commas(arguments))
        };
        let text = if entry.tail.is_some() || row.tail.is_none() {
            self.supply(context, &row, &result, call)
        } else {
            self.within(context, &row, &result, call)?
        };
        Some((text, *result))
    }

    /// How deep a recursion is to go.
    fn counter(&mut self, context: &Context) -> String {
        match self.random.percent(25) {
            true => format!("({} % 4)", self.leaf(context, &Type::Int)),
            false => self.random.between(1, 4).to_string(),
        }
    }

    pub(super) fn call_computed(&mut self, context: &Context, ty: &Type) -> Option<Typed> {
        let params = vec![self.scalar_type()];
        let callee =
            self.expr(&context.share(1), &Type::function(params.clone(), &context.row, ty));
        Some((format!("({callee})({})", self.exprs(&context.small(), &params)), ty.clone()))
    }

    /// Puts `inner`, of type `ty`, under handlers for whatever of `needs` the row lacks.
    pub(super) fn supply(
        &mut self,
        context: &Context,
        needs: &Row,
        ty: &Type,
        inner: Inner<'_>,
    ) -> String {
        self.install(context, &context.row.lacks(needs), ty, inner)
    }

    /// Puts `inner` under the lifts and handlers that give it exactly this row, if there are such.
    pub(super) fn within(
        &mut self,
        context: &Context,
        row: &Row,
        ty: &Type,
        inner: Inner<'_>,
    ) -> Option<String> {
        let surplus = context.row.beyond(row);
        if context.row.tail != row.tail || surplus.iter().any(Label::is_higher_order) {
            return None;
        }
        let lifted = context.in_row(context.row.without(&surplus));
        let text = self.install(&lifted, &row.beyond(&context.row), ty, inner);
        Some(surplus.iter().fold(text, |text, label| self.lifted(label, &text)))
    }

    /// Puts `inner` under a handler or an elaboration for each label, the first nearest.
    fn install(
        &mut self,
        context: &Context,
        labels: &[Label],
        ty: &Type,
        inner: Inner<'_>,
    ) -> String {
        let Some((outermost, rest)) = labels.split_last() else { return inner(self, context) };
        let inner = &mut |generator: &mut Self, context: &Context| {
            generator.install(context, rest, ty, inner)
        };
        if outermost.is_higher_order() {
            return self.elaborate(context, outermost, inner);
        }
        let handled = self.handle(context, vec![outermost.clone()], ty, ty, inner);
        self.coerce(context, handled, ty)
    }

    /// A `lift` that has a second handler to reach, for which it may first add a nearer one.
    pub(super) fn lift(&mut self, context: &Context, ty: &Type) -> Option<Typed> {
        let labels = context.row.nearest().into_iter();
        let label = self
            .random
            .recent(labels.filter(|it| !it.is_higher_order() && it.effect != CONSOLE))?;
        let lift = &mut |generator: &mut Self, context: &Context| {
            let row = context.row.without(std::slice::from_ref(&label));
            let mut block = Block::new(&context.share(3).in_row(row));
            // What suspends here must still be lifted when it goes on.
            let first = generator.effectful(&block.context, &Type::Int);
            generator.bind(&mut block, (first, Type::Int));
            let further = block.context.row.of(&label.effect).remove(0);
            let rest = generator.performing(&block.context.sized(context.size / 2), &further, ty);
            generator.lifted(&label, &block.close(&rest))
        };
        Some(match context.row.of(&label.effect).len() {
            1 => self.handle(context, vec![label.clone()], ty, ty, lift),
            _ => (lift(self, context), ty.clone()),
        })
    }

    fn lifted(&mut self, label: &Label, body: &str) -> String {
        self.count("lift");
        format!("(lift[{}] {body})", label.effect)
    }

    /// An expression that is likely to start with an operation of this label, which is in its row.
    pub(super) fn performing(&mut self, context: &Context, label: &Label, ty: &Type) -> String {
        if self.random.percent(if label.is_higher_order() { 15 } else { 50 }) {
            return self.effectful(context, ty);
        }
        let operation = self.random.one(&self.operations(label));
        let share = context.share(if label.is_higher_order() { 2 } else { 4 });
        let call = self.operation_call(&share, label, &operation, ty);
        let mut block = Block::new(&share);
        self.bind(&mut block, call);
        block.context.size = context.size - share.size;
        self.finish(block, ty)
    }

    /// An expression that is likely to perform the effects of its row, and more than once.
    pub(super) fn effectful(&mut self, context: &Context, ty: &Type) -> String {
        let mut block = Block::new(&context.sized(context.size / 4));
        for _ in 0..self.random.below(3) {
            if let Some(operation) = self.perform(&block.context, ty) {
                self.bind(&mut block, operation);
            }
        }
        block.context.size = context.size - context.size / 4;
        self.finish(block, ty)
    }
}
