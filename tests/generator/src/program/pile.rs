//! A recursion that installs a handler at each level, whose clauses ask the handler outside it.
//!
//! The optimiser turns such a pile into data, under conditions that random handlers hardly ever meet.
//! Most of these meet them, and the rest just miss.

use super::block::Block;
use super::scope::{Context, Entry, Kind};
use super::types::{Label, Row, Type};
use super::{Generator, Typed};

impl Generator {
    pub(super) fn pile(&mut self, context: &Context, ty: &Type) -> Option<Typed> {
        let outer = self.label();
        // Nothing else is to handle this effect, unless by chance.
        let used = std::mem::take(&mut self.used_effects);
        let label = self.label();
        self.used_effects = used;
        if self.operations(&label).iter().any(|operation| operation.is_polymorphic()) {
            return None;
        }
        self.count("pile of handlers");
        Some(self.handle(context, vec![outer], ty, ty, &mut |generator, context| {
            let bottom = generator.resuming_handler(context, &label, false);
            let inside = context.in_row(context.row.with(std::slice::from_ref(&label)));
            let function = generator.piling_function(&inside, &label, ty);
            let call = generator.call(&inside.small(), &function, ty);
            format!("(handle[{bottom}] {})", call.expect("it takes only numbers").0)
        }))
    }

    fn piling_function(&mut self, context: &Context, label: &Label, ty: &Type) -> Entry {
        let (name, counter) = (self.fresh("f"), self.fresh_value(&Type::Int));
        let row = Row::new(context.row.nearest(), None);
        let header = self.header(std::slice::from_ref(&counter), &row, ty, true);
        let inside = self.open(row.labels().to_vec());
        let inside = Context::top_level(inside, context.size / 3).with([counter.clone()]);
        let base = self.performing(&inside, label, ty);

        let mut block = Block::new(&inside);
        let work = self.performing(&inside, label, &Type::Int);
        self.bind(&mut block, (work, Type::Int));
        let handler = self.resuming_handler(&block.context, label, true);
        let again = format!("(handle[{handler}] {name}({} - 1))", counter.name);
        let step = if self.random.percent(30) {
            block.close(&again)
        } else {
            self.bind(&mut block, (again, ty.clone()));
            self.finish(block, ty)
        };
        self.declarations.push(format!(
            "fn {name}{header} {{ if {} <= 0 {{ {base} }} else {{ {step} }} }}",
            counter.name
        ));
        Entry::new(&name, &Type::function(vec![Type::Int], &row, ty), Kind::Recursive)
    }

    /// A handler whose clauses resume last. They mostly perform nothing but what they forward.
    fn resuming_handler(&mut self, context: &Context, label: &Label, forwards: bool) -> String {
        let row = match self.random.percent(10) {
            true => context.row.clone(),
            false => self.open(forwards.then(|| label.clone()).into_iter().collect()),
        };
        let clauses = self.operations(label).into_iter().map(|operation| {
            let mut bound = Vec::new();
            let patterns = self.binders(&operation.params, &mut bound);
            let inside = context.sized(3).in_row(row.clone()).with(bound);
            let result = match forwards {
                true => self.performing(&inside, label, &operation.result),
                false => self.expr(&inside, &operation.result),
            };
            format!("{}({patterns}) {{ resume({result}) }}", operation.name)
        });
        format!("handler {{ {} }}", clauses.collect::<Vec<_>>().join(" "))
    }
}
