//! Elaborations, `elab`, and arguments passed by name.

use super::handler::match_labels;
use super::scope::{Context, Entry, Kind};
use super::types::{Label, Row, Type, commas};
use super::{Generator, Inner, Typed};

impl Generator {
    pub(super) fn elaborate_something(&mut self, context: &Context, ty: &Type) -> Option<Typed> {
        let label = self.label_where(true);
        let from_std =
            self.known_elaborations(&label).into_iter().find(|it| it.name.contains("::"));
        let needs = match from_std.map(|entry| entry.ty) {
            Some(Type::Elaboration(_, target)) => target,
            _ => Row::default(),
        };
        let text = self.supply(context, &needs, ty, &mut |generator, context| {
            generator.elaborate(context, &label, &mut |generator, context| {
                generator.performing(context, &label, ty)
            })
        });
        Some((text, ty.clone()))
    }

    /// Puts `inner` under an elaboration whose target the row already has.
    pub(super) fn elaborate(
        &mut self,
        context: &Context,
        label: &Label,
        inner: Inner<'_>,
    ) -> String {
        let around = context.sized(context.size / 2);
        let is_usable = |it: &Entry| matches!(&it.ty, Type::Elaboration(_, target) if context.row.lacks(target).is_empty());
        let known = self.known_elaborations(label).into_iter().filter(is_usable);
        let ty = Type::Elaboration(label.clone(), self.target(&context.row, label));
        let entry = match self.random.recent(known) {
            Some(entry) if self.random.percent(70) => Some(entry),
            _ => (label.is_ground() && self.random.percent(60))
                .then(|| self.declare_elaboration(around.size, label, &ty)),
        };
        let head = match entry {
            Some(entry) if can_be_found(context, &entry) && self.random.percent(70) => {
                self.count("implicit elab");
                String::new()
            }
            Some(entry) => format!("[{}]", self.mention(context, &entry)),
            None => format!("[{}]", self.expr(&around, &ty)),
        };
        self.count("elab");
        let inside = context
            .sized(context.size * 3 / 4)
            .in_row(context.row.with(std::slice::from_ref(label)));
        format!("(elab{head} {{ {} }})", inner(self, &inside))
    }

    fn known_elaborations(&self, label: &Label) -> Vec<Entry> {
        let instance = |entry: &Entry| {
            let Type::Elaboration(general, _) = &entry.ty else { return None };
            let substitution =
                match_labels(std::slice::from_ref(general), std::slice::from_ref(label))?;
            Some(Entry::new(&entry.name, &entry.ty.apply(&substitution), entry.kind.clone()))
        };
        self.globals.iter().filter_map(|entry| instance(entry)).collect()
    }

    fn declare_elaboration(&mut self, size: usize, label: &Label, ty: &Type) -> Entry {
        let is_first = !self.elaborated.contains(&label.effect);
        self.elaborated.push(label.effect.clone());
        let entry = self.declare_maker(size, ty, is_first);
        self.globals.push(entry.clone().into());
        entry
    }

    /// Some effects of the row. Higher-order ones come earlier by name, so that there is no cycle.
    fn target(&mut self, row: &Row, label: &Label) -> Row {
        let mut labels = self.some_labels(row, 60);
        labels.retain(|other| !other.is_higher_order() || other.effect < label.effect);
        Row::new(labels, None)
    }

    pub(super) fn elaboration_type(&mut self, row: &Row) -> Type {
        let label = self.label_where(true);
        let target = self.target(row, &label);
        Type::Elaboration(label, target)
    }

    pub(super) fn elaboration_literal(
        &mut self,
        context: &Context,
        label: &Label,
        target: &Row,
    ) -> String {
        let operations = self.operations(label);
        let clauses = operations.iter().map(|operation| {
            let operation = self.rigid(operation);
            let row = self.open(target.labels().to_vec());
            let params = operation.params.iter().enumerate().map(|(place, ty)| {
                let needs = if place == 0 { row.with(&operation.extra) } else { row.clone() };
                Entry::new(&self.fresh("c"), ty, Kind::Argument(needs))
            });
            let params: Vec<_> = params.collect();
            let inside = context.share(operations.len()).in_row(row).with(params.clone());
            let body = self.elaborated(
                &Context { is_in_elaboration: true, ..inside },
                &params,
                &operation.result,
            );
            format!("{}({}) {{ {body} }}", operation.name, commas(params.iter().map(|it| &it.name)))
        });
        format!("elaboration {label} -> {target} {{ {} }}", clauses.collect::<Vec<_>>().join(" "))
    }

    /// A clause's body, which names the argument that its result needs, and most of the others.
    fn elaborated(&mut self, context: &Context, params: &[Entry], result: &Type) -> String {
        let count = self.random.below(2);
        let mut block = self.statements(context, count);
        for param in params {
            if param.ty == *result && self.random.percent(40) {
                let here = block.context.clone();
                if let Some((last, _)) = self.exercise(&here, param, result) {
                    return block.close(&last);
                }
            } else if !self.can_make(&block.context, result) || self.random.percent(80) {
                self.put_to_use(&mut block, param);
            }
        }
        self.finish(block, result)
    }

    /// Runs an argument, at times under a new handler for one of the effects that it may perform.
    pub(super) fn name_argument(
        &mut self,
        context: &Context,
        entry: &Entry,
        needs: &Row,
    ) -> Option<Typed> {
        if context.row.tail != needs.tail {
            return None;
        }
        self.count("argument passed by name");
        let ty = &entry.ty;
        let name = &mut |generator: &mut Self, context: &Context| {
            generator.supply(context, needs, ty, &mut |_, _| entry.name.clone())
        };
        if context.size < 2 || !ty.is_plain() || self.random.percent(60) {
            return Some((name(self, context), ty.clone()));
        }
        self.count("argument under a handler");
        let algebraic = needs.nearest().into_iter().filter(|label| !label.is_higher_order());
        let label = self.random.recent(algebraic).unwrap_or_else(|| self.label());
        let handled = self.handle(&context.share(1), vec![label], ty, ty, name);
        Some((self.coerce(context, handled, ty), ty.clone()))
    }
}

/// Whether `elab` without brackets would choose this elaboration, and no other.
fn can_be_found(context: &Context, entry: &Entry) -> bool {
    entry.kind == Kind::Value
        && !entry.name.contains("::")
        && !context.row.labels().iter().any(Label::is_higher_order)
        && !context.locals.iter().any(|local| matches!(local.ty, Type::Elaboration(..)))
}
