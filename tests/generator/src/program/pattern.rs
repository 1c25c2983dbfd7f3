//! Patterns, and `match` on values.

use super::scope::{Context, Entry};
use super::types::{Type, commas};
use super::{Generator, Typed};

impl Generator {
    pub(super) fn matching(&mut self, context: &Context, ty: &Type) -> Option<Typed> {
        let compound = context.locals.iter().filter(|entry| {
            entry.is_simple() && matches!(entry.ty, Type::Data(..) | Type::Tuple(_))
        });
        let subject = match self.random.recent(compound) {
            Some(entry) if self.random.percent(70) => (entry.name.clone(), entry.ty.clone()),
            _ => {
                let ty = match self.ground_type() {
                    item if self.random.percent(40) => Type::list(item),
                    item if self.random.percent(30) => Type::Tuple(vec![item, self.ground_type()]),
                    item => item,
                };
                (self.expr(&context.share(3), &ty), ty)
            }
        };
        Some((self.inspect(context, &subject, ty), ty.clone()))
    }

    /// A `match` with some arms that may fail, and then arms that cover everything.
    pub(super) fn inspect(
        &mut self,
        context: &Context,
        (subject, of): &Typed,
        ty: &Type,
    ) -> String {
        self.count("match");
        let constructors = self.constructors(of);
        let picky = if context.size > 3 { self.random.below(3) } else { 0 };
        let context = context.share(picky + constructors.len().max(1));
        let mut arms = Vec::new();
        for _ in 0..picky {
            let mut bound = Vec::new();
            let pattern = self.pattern(of, 2, &mut bound);
            let guard = self.guard(&context.with(bound.clone()));
            arms.push(self.arm(&context, &(pattern + &guard), bound, ty));
        }
        if constructors.is_empty() || picky > 0 && self.random.percent(40) {
            let mut bound = Vec::new();
            let pattern = self.binder(of, &mut bound);
            arms.push(self.arm(&context, &pattern, bound, ty));
        } else {
            for (name, fields) in constructors {
                let mut bound = Vec::new();
                let fields = self.binders(&fields, &mut bound);
                arms.push(self.arm(&context, &format!("{name}({fields})"), bound, ty));
            }
        }
        format!("(match {subject} {{ {} }})", commas(arms))
    }

    /// Nothing, or ` if ..`.
    pub(super) fn guard(&mut self, context: &Context) -> String {
        if !self.random.percent(35) {
            return String::new();
        }
        self.count("guard");
        format!(" if {}", self.condition(&context.sized(context.size.min(4))))
    }

    fn arm(&mut self, context: &Context, head: &str, bound: Vec<Entry>, ty: &Type) -> String {
        let used = if context.size > 0 { bound.as_slice() } else { &[] };
        format!("{head} => {}", self.body(&context.with(bound.clone()), used, ty))
    }

    /// A pattern that cannot fail.
    pub(super) fn binder(&mut self, ty: &Type, bound: &mut Vec<Entry>) -> String {
        match ty {
            Type::Tuple(items) if self.random.percent(70) => {
                format!("({})", self.binders(items, bound))
            }
            _ if ty.is_ground() && self.random.percent(8) => "_".to_owned(),
            _ => {
                let entry = self.fresh_value(ty);
                bound.push(entry.clone());
                entry.name
            }
        }
    }

    pub(super) fn binders(&mut self, types: &[Type], bound: &mut Vec<Entry>) -> String {
        commas(types.iter().map(|ty| self.binder(ty, bound)))
    }

    pub(super) fn patterns(
        &mut self,
        types: &[Type],
        depth: usize,
        bound: &mut Vec<Entry>,
    ) -> String {
        commas(types.iter().map(|ty| self.pattern(ty, depth, bound)))
    }

    fn pattern(&mut self, ty: &Type, depth: usize, bound: &mut Vec<Entry>) -> String {
        if depth == 0 || self.random.percent(50 / depth) {
            return self.binder(ty, bound);
        }
        match ty {
            Type::Tuple(items) => format!("({})", self.patterns(items, depth, bound)),
            Type::Data(name, items) if name == "List" => {
                let items = vec![items[0].clone(); self.random.between(1, 2)];
                let items = self.patterns(&items, depth - 1, bound);
                let rest =
                    self.random.percent(60).then(|| format!(", ..{}", self.binder(ty, bound)));
                format!("[{items}{}]", rest.unwrap_or_default())
            }
            Type::Data(..) => {
                let (name, fields) = self.random.one(&self.constructors(ty));
                format!("{name}({})", self.patterns(&fields, depth - 1, bound))
            }
            _ => match self.literal(ty) {
                Some(literal) => literal.trim_matches(['(', ')']).to_owned(),
                None => self.binder(ty, bound),
            },
        }
    }
}
