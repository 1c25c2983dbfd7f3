//! Which values a variable may share a collection with, and which collections each function updates.

use crate::index::{Map, Set, Table};
use crate::ir::*;

/// What a function does with one parameter.
#[derive(Clone, Default)]
struct Usage {
    /// The types of the collections in it that the function may update.
    updated: Set<Ty>,
    /// Whether the result may hold some of it.
    is_kept: bool,
}

pub(super) struct Sharing<'a> {
    program: &'a Program,
    holders: Holders,
    usage: Table<FuncId, Vec<Usage>>,
}

/// For each variable of a function, those that it was taken out of or made of.
#[derive(Default)]
pub(super) struct Sources(Map<Var, Vec<Var>>);

impl Sources {
    /// The variable, and all that it comes from at any remove, by way of those that pass the test.
    pub(super) fn lineage(&self, var: Var, test: &dyn Fn(Var) -> bool) -> Set<Var> {
        let (mut found, mut unseen) = (Set::default(), vec![var]);
        while let Some(var) = unseen.pop() {
            if test(var) && found.insert(var) {
                unseen.extend(self.0.get(&var).into_iter().flatten());
            }
        }
        found
    }
}

impl<'a> Sharing<'a> {
    pub(super) fn of(program: &'a Program) -> Self {
        let blank = |function: &Function| vec![Usage::default(); function.params.len()];
        let usage = program.functions.values().map(blank).collect();
        let mut sharing = Sharing { program, holders: Holders::of(&program.types), usage };
        for group in graph::components(&graph::mentions(program)) {
            while group.iter().filter(|&&id| sharing.learn(id)).count() > 0 {}
        }
        sharing
    }

    /// Returns whether anything was new.
    fn learn(&mut self, id: FuncId) -> bool {
        let (Function { params, body, .. }, sources) =
            (&self.program.functions[id], self.sources(id));
        let (mut usage, mut is_new) = (self.usage[id].clone(), false);
        // Notes that the collections of this type in the value are updated, or else that it is returned.
        let mut note = |value: Atom, updated: Option<Ty>| {
            let Some(var) = value.var() else { return };
            let lineage =
                sources.lineage(var, &|it| updated.is_none_or(|ty| self.may_hold(it, ty)));
            for (usage, _) in usage.iter_mut().zip(params).filter(|it| lineage.contains(it.1)) {
                is_new |= match updated {
                    Some(ty) => usage.updated.insert(ty),
                    None => !std::mem::replace(&mut usage.is_kept, true),
                };
            }
        };
        body.each_expr(|expr, bound| {
            for (place, &arg) in expr.args.iter().enumerate() {
                self.updated(expr, place).into_iter().for_each(|ty| note(arg, Some(ty)));
                if bound.is_none() && self.keeps(expr, place) {
                    note(arg, None);
                }
            }
        });
        body.each_block(&mut |block| {
            if let End::Return(value) = block.end {
                note(value, None);
            }
        });
        self.usage[id] = usage;
        is_new
    }

    /// Whether the variable's type shows a collection of this type.
    pub(super) fn may_hold(&self, var: Var, collection: Ty) -> bool {
        self.program.types.held_within(vec![self.program.vars[var].ty]).contains(&collection)
    }

    /// The function that gets this operand, and the place of its parameter.
    fn receiver(&self, expr: &Expr, place: usize) -> Option<(FuncId, usize)> {
        match expr.op {
            Op::Call(callee) | Op::Closure(callee) => Some((callee, place)),
            Op::Under(scope, body, _) => {
                Some((body, place.checked_sub(self.program.scope_arity(scope))?))
            }
            _ => None,
        }
    }

    /// The types of the collections in an operand that the expression, or its closure, may update.
    pub(super) fn updated(&self, expr: &Expr, place: usize) -> Vec<Ty> {
        let ty = self.program.type_of(expr.args[place]);
        match (expr.op, self.receiver(expr, place)) {
            (Op::Prim(prim), _) if place == 0 && prim.updates_in_place() && !prim.borrows(0) => {
                Vec::from_iter(self.holders.contains(&self.program.types, ty).then_some(ty))
            }
            (_, Some((callee, param))) => {
                Vec::from_iter(self.usage[callee][param].updated.iter().copied())
            }
            _ => Vec::new(),
        }
    }

    /// Whether the result may share a collection with this operand. One that is updated is given up.
    fn keeps(&self, expr: &Expr, place: usize) -> bool {
        match (expr.op, self.receiver(expr, place)) {
            _ if !self.updated(expr, place).is_empty() => false,
            (Op::Closure(_), _) => true,
            (_, Some((callee, param))) => self.usage[callee][param].is_kept,
            (Op::Prim(Prim::Runtime(builtin, _)), _) => {
                !builtin.borrows(place) || builtin.gives_an_item()
            }
            (op, _) => op.is_constructor() || matches!(op, Op::Prepend(_)),
        }
    }

    pub(super) fn sources(&self, id: FuncId) -> Sources {
        let (mut sources, mut joins) = (Sources::default(), Map::default());
        let holds =
            |var: Var| self.holders.contains(&self.program.types, self.program.vars[var].ty);
        let mut link = |var: Var, source: Atom| {
            if let Some(source) = source.var().filter(|&source| holds(source) && holds(var)) {
                sources.0.entry(var).or_default().push(source);
            }
        };
        self.program.functions[id].body.each_block(&mut |block| {
            for statement in &block.statements {
                match statement {
                    Statement::Let(var, expr) => {
                        let kept = (0..expr.args.len()).filter(|&place| self.keeps(expr, place));
                        kept.for_each(|place| link(*var, expr.args[place]));
                    }
                    Statement::Unpack(parts, whole) => {
                        parts.iter().for_each(|&it| link(it, *whole))
                    }
                    Statement::Join(join, vars, _) => _ = joins.insert(*join, vars),
                }
            }
            match &block.end {
                End::Jump(join, values) => {
                    joins[join].iter().zip(values).for_each(|(&var, &value)| link(var, value))
                }
                End::Switch(whole, arms, _) => {
                    arms.iter().flat_map(|arm| &arm.fields).for_each(|&part| link(part, *whole))
                }
                _ => {}
            }
        });
        sources
    }
}
