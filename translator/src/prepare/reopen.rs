//! Takes a value apart again in the branch where it dies, so that its parts can be moved out of it.
//!
//! ```text
//! let Stack(items, n) = stack;           let Stack(items, n) = stack;
//! if len(items) < n {                    if len(items) < n {
//!                                   =>       let Stack(items', _) = stack;
//!     Stack(push(items, x), n)               Stack(push(items', x), n)
//! } else { stack }                       } else { stack }
//! ```
//!
//! `stack` is still needed after the first line, so `items` cannot be moved out there. On the left,
//! `emit` would have to clone it, and drop `stack` before the `push`. On the right, `items` is a
//! reference and `items'` is moved. A tree is treated in the same way, under a guard or a nested
//! pattern: a branch that is moved out of its only holder is still unshared, and the next constructor
//! reuses the cell. Other values than those that [hold collections](Holders) are left alone, unless
//! the function owns them and gives a part away.
//!
//! The gain is that of drop specialisation in Reinking, Xie, de Moura and Leijen, "Perceus: Garbage
//! Free Reference Counting with Reuse" (2021).

use crate::index::{Map, Set};
use crate::ir::*;
use crate::lean::{Consume, PushAll};

pub fn reopen_dying_values(program: &mut Program, given_away: &Set<Var>) {
    let holders = Holders::of(&program.types);
    for id in program.functions.ids() {
        program.rewrite_body(id, |program, body| {
            let (opened, joins) = Default::default();
            Reopener { program, holders: &holders, given_away, opened, joins }.block(body);
        });
    }
}

/// A value that has been taken apart.
#[derive(Clone)]
struct Opened {
    whole: Var,
    /// Absent if it was by [`Statement::Unpack`].
    constructor: Option<usize>,
    parts: Vec<Var>,
}

struct Reopener<'a> {
    program: &'a mut Program,
    holders: &'a Holders,
    given_away: &'a Set<Var>,
    /// Those in scope, outermost first.
    opened: Vec<Opened>,
    /// What is live after each join.
    joins: Map<JoinId, Set<Var>>,
}

impl Reopener<'_> {
    fn matters(&self, var: Var) -> bool {
        self.given_away.contains(&var)
            || self.holders.contains(&self.program.types, self.program.vars[var].ty)
    }

    fn open(&mut self, whole: Atom, constructor: Option<usize>, parts: &[Var]) {
        let whole = whole.var().filter(|&whole| self.matters(whole));
        self.opened.push_all(whole.map(|whole| Opened {
            whole,
            constructor,
            parts: parts.to_vec(),
        }));
    }

    /// Gives the variables that are live at its start, of those that matter.
    fn block(&mut self, block: &mut Block) -> Set<Var> {
        let mut scopes = Vec::new();
        for statement in &block.statements {
            scopes.push(self.opened.len());
            if let Statement::Unpack(parts, whole) = statement {
                self.open(*whole, None, parts);
            }
        }
        let mut live = match &mut block.end {
            End::Jump(join, _) => self.joins[join].clone(),
            End::Switch(value, arms, default) => self.switch(*value, arms, default.as_deref_mut()),
            End::Return(_) | End::Tail(_) | End::Fail(..) | End::Unreachable => Set::default(),
        };
        self.note_uses(block.end.operands(), &mut live);
        for (statement, scope) in block.statements.iter_mut().zip(scopes).rev() {
            self.opened.truncate(scope);
            statement.bound().iter().each(|var| _ = live.remove(var));
            if let Statement::Join(join, _, inside) = statement {
                self.joins.insert(*join, live);
                live = self.block(inside);
                self.joins.remove(join);
            }
            self.note_uses(statement.operands(), &mut live);
        }
        live
    }

    fn note_uses(&self, operands: &[Atom], live: &mut Set<Var>) {
        live.extend(operands.iter().filter_map(|atom| atom.var()).filter(|&var| self.matters(var)));
    }

    fn switch(&mut self, value: Atom, arms: &mut [Arm], default: Option<&mut Block>) -> Set<Var> {
        let (outer, mut branches) = (self.opened.len(), Vec::new());
        for Arm { test, fields, body } in arms {
            if let Test::Constructor(index) = *test {
                self.open(value, Some(index), fields);
            }
            let mut live = self.block(body);
            fields.iter().each(|field| _ = live.remove(field));
            branches.push((body, live));
            self.opened.truncate(outer);
        }
        branches.push_all(default.map(|body| {
            let live = self.block(body);
            (body, live)
        }));
        let live: Set<_> = branches.iter().flat_map(|(_, live)| live).copied().collect();
        for (body, own) in branches {
            self.reopen(body, |var| live.contains(&var) && !own.contains(&var));
        }
        live
    }

    /// Starts a branch by taking apart each value that `dies` on the way in, and the parts of those
    /// in turn, as far as the branch uses what is inside them.
    fn reopen(&mut self, body: &mut Block, dies: impl Fn(Var) -> bool) {
        let (mut chosen, mut inside) = (Vec::new(), Set::<Var>::default());
        let mut seen = Set::default();
        for opened in &self.opened {
            if (dies(opened.whole) || inside.contains(&opened.whole)) && seen.insert(opened.whole) {
                inside.extend(&opened.parts);
                chosen.push(opened.clone());
            }
        }
        if chosen.is_empty() {
            return;
        }
        let mut used = Set::default();
        body.each_use(|var| _ = used.insert(var));
        let mut needed = Vec::new();
        for opened in chosen.into_iter().rev() {
            // A part that the branch uses whole stays whole.
            let is_wanted =
                opened.parts.iter().any(|&part| used.contains(&part) && self.matters(part));
            if is_wanted && used.insert(opened.whole) {
                needed.push(opened);
            }
        }
        let parts = needed.iter().flat_map(|opened| &opened.parts);
        let copies: Map<_, _> = parts.map(|&part| (part, self.program.like(part))).collect();
        let copy = |var: Var| copies.get(&var).copied().unwrap_or(var);
        body.each_block_mut(&mut |block| {
            let operands = block.statements.iter_mut().flat_map(Statement::operands_mut);
            for atom in operands.chain(block.end.operands_mut()) {
                *atom = atom.var().map_or(*atom, |var| copy(var).into());
            }
        });
        for Opened { whole, constructor, parts } in needed {
            let (whole, fields) = (copy(whole).into(), parts.into_iter().map(copy).collect_vec());
            match constructor {
                None => body.statements.insert(0, Statement::Unpack(fields, whole)),
                Some(index) => {
                    let arm =
                        Arm { test: Test::Constructor(index), fields, body: std::mem::take(body) };
                    *body = End::Switch(whole, vec![arm], None).into();
                }
            }
        }
    }
}
