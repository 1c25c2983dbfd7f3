//! The variables of one function: their Rust names, and which of them are references.
//!
//! ```text
//! let (a, _) = pair; keep(a)                    let (a, _) = pair; keep(a)
//! let (a, _) = pair; read(a); keep(pair)   =>   let (ref a, _) = pair; read(a); keep(pair)
//! ```
//!
//! The parts of a value are moved out of it if that is its last use. If the value is borrowed, or
//! is needed again later, they are references into it, and it is their *owner*. An item that is read
//! from a collection is a part of it in the same way.
//!
//! A reference keeps its owner alive. For an owner that holds a collection that would be a fault,
//! since an update would then find the collection shared and copy it. So a part that is used after
//! the last use of such an owner is a clone instead.

use super::Emitter;
use super::liveness::Liveness;
use super::names::Scope;
use crate::index::{Map, Set};
use crate::ir::{Atom, Block, End, FuncId, JoinId, Statement, Test, Var};
use crate::lean::Consume;
use proc_macro2::Ident;

#[derive(Default)]
pub(super) struct Locals {
    pub(super) names: Map<Var, Ident>,
    pub(super) uses: Map<Var, usize>,
    /// Each reference, with its owner, or `None` if it points into something that the caller lent.
    pub(super) references: Map<Var, Option<Var>>,
    /// The parts that are cloned out of a value as it is taken apart.
    pub(super) cloned: Set<Var>,
}

impl Locals {
    pub(super) fn of(emitter: &Emitter<'_>, id: FuncId) -> Locals {
        let (program, function) = (emitter.program, &emitter.program.functions[id]);
        let mut locals = Locals { uses: function.body.use_counts(), ..Locals::default() };
        let borrowed = function
            .params
            .iter()
            .enumerate()
            .filter(|&(index, _)| emitter.borrows.is_borrowed(id, index));
        locals.references.extend(borrowed.map(|(_, &param)| (param, None)));
        let (lends, discarded) = Default::default();
        let liveness = Liveness::of(emitter, &function.body);
        let mut modes = Modes { emitter, liveness, lends, discarded, locals: &mut locals };
        modes.block(&function.body);
        let discarded = modes.discarded;

        let mut scope = Scope::default();
        let mut name = |var: Var| {
            let wish = program.vars[var].name.as_deref().unwrap_or("t");
            locals.names.insert(var, scope.fresh_inside(wish, &emitter.names.items));
        };
        function.params.iter().copied().each(&mut name);
        function.body.each_binding(|var| {
            if locals.uses.contains_key(&var) || discarded.contains(&var) {
                name(var)
            }
        });
        locals
    }
}

/// Decides which variables are references.
struct Modes<'a> {
    emitter: &'a Emitter<'a>,
    liveness: Liveness,
    /// For each variable of a join, whether every jump gives it a part of what the caller lent.
    lends: Map<JoinId, Vec<bool>>,
    /// The parts that need a name even if nothing uses them.
    discarded: Set<Var>,
    locals: &'a mut Locals,
}

impl Modes<'_> {
    fn block(&mut self, block: &Block) {
        for statement in &block.statements {
            match statement {
                Statement::Let(item, expr) => {
                    let lender = expr.lender().and_then(Atom::var);
                    if let Some(lender) = lender.filter(|_| !self.emitter.is_copy(*item)) {
                        let owner = self.locals.references.get(&lender).copied();
                        self.refer(*item, owner.unwrap_or(Some(lender)));
                    }
                }
                Statement::Unpack(items, tuple) => self.take_apart(*tuple, items),
                Statement::Join(join, vars, inside) => {
                    self.lends.insert(*join, vec![true; vars.len()]);
                    self.block(inside);
                    let lent = vars
                        .iter()
                        .zip(&self.lends[join])
                        .filter(|&(&var, &lent)| lent && !self.emitter.is_copy(var));
                    self.locals.references.extend(lent.map(|(&var, _)| (var, None)));
                }
            }
        }
        if let End::Jump(join, values) = &block.end {
            for (lent, value) in self.lends.get_mut(join).into_iter().flatten().zip(values) {
                *lent &=
                    value.var().is_some_and(|var| self.locals.references.get(&var) == Some(&None));
            }
        }
        if let End::Switch(value, arms, default) = &block.end {
            for arm in arms {
                if let Test::Constructor(_) = arm.test {
                    self.take_apart(*value, &arm.fields);
                }
                self.block(&arm.body);
            }
            default.iter().each(|default| self.block(default));
        }
    }

    fn take_apart(&mut self, value: Atom, parts: &[Var]) {
        let (Some(value), Some(&first)) = (value.var(), parts.first()) else { return };
        let is_needed_later = self.liveness.is_outlived(first)
            || self.liveness.is_pinned(first) && !self.emitter.holds_collections(value);
        let owner = match self.locals.references.get(&value) {
            Some(&owner) => owner,
            None if is_needed_later => Some(value),
            None => return self.move_out(parts),
        };
        for &part in parts.iter().filter(|&&part| !self.emitter.is_copy(part)) {
            if !self.refer(part, owner) {
                self.locals.cloned.insert(part);
            }
        }
    }

    /// Makes a part a reference, unless that would keep a collection alive for longer.
    fn refer(&mut self, part: Var, owner: Option<Var>) -> bool {
        let may_refer = owner.is_none_or(|owner| !self.liveness.is_used_after(part, owner));
        self.locals.references.extend(may_refer.then_some((part, owner)));
        may_refer
    }

    /// Rust keeps what is left of a value after a move until the end of its scope. So a collection
    /// that is left needs a name to be dropped by.
    fn move_out(&mut self, parts: &[Var]) {
        let is_used = |part: &Var| self.locals.uses.contains_key(part);
        if parts.iter().any(|part| is_used(part) && !self.emitter.is_copy(*part)) {
            self.discarded
                .extend(parts.iter().filter(|&&part| self.emitter.holds_collections(part)));
        }
    }
}

impl Emitter<'_> {
    pub(super) fn holds_collections(&self, var: Var) -> bool {
        self.layout.holds_collections(self.program.vars[var].ty)
    }

    pub(super) fn is_copy(&self, var: Var) -> bool {
        self.layout.is_copy(self.program.vars[var].ty)
    }
}
