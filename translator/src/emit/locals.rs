//! The variables of one function: their Rust names, and which of them are references.
//!
//! ```text
//! let (a, _) = pair; keep(a)                    let (a, _) = pair; keep(a)
//! let (a, _) = pair; read(a); keep(pair)   =>   let (ref a, _) = pair; read(a); keep(pair)
//! ```
//!
//! The parts of a value are moved out of it if that is its last use. If the value is borrowed, or
//! is needed again later, they are references into it, and it is their *owner*.

use super::Emitter;
use super::names::Scope;
use crate::index::{Map, Set};
use crate::ir::{Atom, Block, End, FuncId, JoinId, Statement, Test, Var};
use proc_macro2::Ident;

pub(super) struct Locals {
    pub(super) names: Map<Var, Ident>,
    pub(super) uses: Map<Var, usize>,
    /// Each reference, with its owner, or `None` if it points into something that the caller lent.
    pub(super) references: Map<Var, Option<Var>>,
}

impl Locals {
    pub(super) fn of(emitter: &Emitter<'_>, id: FuncId) -> Locals {
        let (program, function) = (emitter.program, &emitter.program.functions[id]);
        let mut locals =
            Locals { names: Map::default(), uses: Map::default(), references: Map::default() };
        function.body.each_use(|var| *locals.uses.entry(var).or_default() += 1);
        let mut scope = Scope::default();
        let mut name = |var: Var| {
            let wish = program.vars[var].name.as_deref().unwrap_or("t");
            locals.names.insert(var, scope.fresh_inside(wish, &emitter.names.items));
        };
        function.params.iter().copied().for_each(&mut name);
        function.body.each_binding(|var| {
            if locals.uses.contains_key(&var) {
                name(var)
            }
        });

        let borrowed = function
            .params
            .iter()
            .enumerate()
            .filter(|&(index, _)| emitter.borrows.is_borrowed(id, index));
        locals.references.extend(borrowed.map(|(_, &param)| (param, None)));
        let mut liveness = Liveness::default();
        liveness.block(&function.body);
        Modes {
            emitter,
            outlived: liveness.outlived,
            lent: Vec::new(),
            lends: Map::default(),
            references: &mut locals.references,
        }
        .block(&function.body);
        locals
    }
}

#[derive(Default)]
struct Liveness {
    joins: Map<JoinId, Set<Var>>,
    /// The places where a value is taken apart and still needed afterwards, each identified by the
    /// first variable that it binds.
    outlived: Set<Var>,
}

impl Liveness {
    fn block(&mut self, block: &Block) -> Set<Var> {
        let mut live = Set::default();
        match &block.end {
            End::Jump(join, _) => live = self.joins[join].clone(),
            End::Switch(value, arms, default) => {
                live.extend(default.iter().flat_map(|default| self.block(default)));
                for arm in arms {
                    let mut inside = self.block(&arm.body);
                    self.take_apart(*value, &arm.fields, &mut inside);
                    live.extend(inside);
                }
            }
            End::Return(_) | End::Tail(_) | End::Fail(..) | End::Unreachable => {}
        }
        live.extend(block.end.operands().iter().filter_map(|atom| atom.var()));
        for statement in block.statements.iter().rev() {
            statement.bound().iter().for_each(|var| _ = live.remove(var));
            match statement {
                Statement::Let(..) => {}
                Statement::Unpack(items, tuple) => self.take_apart(*tuple, items, &mut live),
                Statement::Join(join, _, inside) => {
                    self.joins.insert(*join, live);
                    live = self.block(inside);
                    self.joins.remove(join);
                }
            }
            live.extend(statement.operands().iter().filter_map(|atom| atom.var()));
        }
        live
    }

    fn take_apart(&mut self, value: Atom, parts: &[Var], live: &mut Set<Var>) {
        parts.iter().for_each(|part| _ = live.remove(part));
        if value.var().is_some_and(|var| live.contains(&var)) {
            self.outlived.extend(parts.first());
        }
    }
}

/// Decides which variables are references.
struct Modes<'a> {
    emitter: &'a Emitter<'a>,
    outlived: Set<Var>,
    /// The values that references in scope point into.
    lent: Vec<Var>,
    /// For each variable of a join, whether every jump gives it a part of what the caller lent.
    lends: Map<JoinId, Vec<bool>>,
    references: &'a mut Map<Var, Option<Var>>,
}

impl Modes<'_> {
    fn block(&mut self, block: &Block) {
        let outer = self.lent.len();
        for statement in &block.statements {
            match statement {
                Statement::Let(..) => {}
                Statement::Unpack(items, tuple) => self.take_apart(*tuple, items),
                Statement::Join(join, vars, inside) => {
                    self.lends.insert(*join, vec![true; vars.len()]);
                    self.block(inside);
                    let lent = vars
                        .iter()
                        .zip(&self.lends[join])
                        .filter(|&(&var, &lent)| lent && !self.emitter.is_copy(var));
                    self.references.extend(lent.map(|(&var, _)| (var, None)));
                }
            }
        }
        if let End::Jump(join, values) = &block.end {
            for (lent, value) in self.lends.get_mut(join).into_iter().flatten().zip(values) {
                *lent &= value.var().is_some_and(|var| self.references.get(&var) == Some(&None));
            }
        }
        if let End::Switch(value, arms, default) = &block.end {
            let before = self.lent.len();
            for arm in arms {
                if let Test::Constructor(_) = arm.test {
                    self.take_apart(*value, &arm.fields);
                }
                self.block(&arm.body);
                self.lent.truncate(before);
            }
            default.iter().for_each(|default| self.block(default));
        }
        self.lent.truncate(outer);
    }

    fn take_apart(&mut self, value: Atom, parts: &[Var]) {
        let (Some(value), Some(first)) = (value.var(), parts.first()) else { return };
        let owner = match self.references.get(&value) {
            Some(&owner) => owner,
            None if self.outlived.contains(first) || self.lent.contains(&value) => Some(value),
            None => return,
        };
        self.lent.extend(owner);
        self.references.extend(
            parts.iter().filter(|&&part| !self.emitter.is_copy(part)).map(|&part| (part, owner)),
        );
    }
}

impl Emitter<'_> {
    pub(super) fn is_copy(&self, var: Var) -> bool {
        self.layout.is_copy(self.program.vars[var].ty)
    }
}
