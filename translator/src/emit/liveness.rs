//! How long the parts of a value are needed, compared with the value itself.

use super::Emitter;
use crate::index::{Map, Set};
use crate::ir::{Atom, Block, End, JoinId, Statement, Var};
use crate::lean::Consume;

#[derive(Default)]
pub(super) struct Liveness {
    /// What is live after each join.
    joins: Map<JoinId, Set<Var>>,
    /// For each part within a value that holds collections, what it was taken out of.
    wholes: Map<Var, Var>,
    /// The same for every part that is not `Copy`.
    all_wholes: Map<Var, Var>,
    /// How often each value is taken apart.
    openings: Map<Var, usize>,
    outlived: Set<Var>,
    pinned: Set<Var>,
    used_after: Set<(Var, Var)>,
}

impl Liveness {
    pub(super) fn of(emitter: &Emitter<'_>, body: &Block) -> Liveness {
        let mut liveness = Liveness::default();
        let mut note = |whole: Option<Atom>, parts: &[Var]| {
            let Some(whole) = whole.and_then(Atom::var) else { return };
            let counted = parts.iter().filter(|&&part| !emitter.is_copy(part));
            liveness.all_wholes.extend(counted.map(|&part| (part, whole)));
            *liveness.openings.entry(whole).or_default() += usize::from(!parts.is_empty());
            if emitter.holds_collections(whole) || liveness.wholes.contains_key(&whole) {
                liveness.wholes.extend(parts.iter().map(|&part| (part, whole)));
            }
        };
        body.each_block(&mut |block| {
            for statement in &block.statements {
                match statement {
                    Statement::Let(item, expr) => note(expr.lender(), &[*item]),
                    Statement::Unpack(parts, whole) => note(Some(*whole), parts),
                    Statement::Join(..) => {}
                }
            }
            if let End::Switch(whole, arms, _) = &block.end {
                arms.iter().each(|arm| note(Some(*whole), &arm.fields));
            }
        });
        liveness.block(body);
        liveness
    }

    /// Whether a value is still needed after it is taken apart, at the place whose first variable
    /// is `first_part`.
    pub(super) fn is_outlived(&self, first_part: Var) -> bool {
        self.outlived.contains(&first_part)
    }

    /// Whether, at that place, a part from an earlier opening of the same value is still needed.
    pub(super) fn is_pinned(&self, first_part: Var) -> bool {
        self.pinned.contains(&first_part)
    }

    /// Whether `part` is used at or after the last use of `whole`, which holds it at some depth.
    /// It is known only inside a value that holds collections.
    pub(super) fn is_used_after(&self, part: Var, whole: Var) -> bool {
        self.used_after.contains(&(part, whole))
    }

    /// Gives the variables that are live at its start.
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
        self.note_uses(block.end.operands(), &mut live);
        for statement in block.statements.iter().rev() {
            statement.bound().iter().each(|var| _ = live.remove(var));
            match statement {
                Statement::Let(..) => {}
                Statement::Unpack(items, tuple) => self.take_apart(*tuple, items, &mut live),
                Statement::Join(join, _, inside) => {
                    self.joins.insert(*join, live);
                    live = self.block(inside);
                    self.joins.remove(join);
                }
            }
            self.note_uses(statement.operands(), &mut live);
        }
        live
    }

    /// `live` is what is needed after the use.
    fn note_uses(&mut self, operands: &[Atom], live: &mut Set<Var>) {
        let used = || operands.iter().filter_map(|atom| atom.var());
        for part in used() {
            let wholes = std::iter::successors(self.wholes.get(&part), |&it| self.wholes.get(it));
            self.used_after.extend(wholes.filter(|it| !live.contains(it)).map(|&it| (part, it)));
        }
        live.extend(used());
    }

    fn take_apart(&mut self, value: Atom, parts: &[Var], live: &mut Set<Var>) {
        parts.iter().each(|part| _ = live.remove(part));
        let (Some(value), Some(&first)) = (value.var(), parts.first()) else { return };
        let is_inside = |part: &Var| {
            std::iter::successors(self.all_wholes.get(part), |&it| self.all_wholes.get(it))
                .any(|&whole| whole == value)
        };
        if live.contains(&value) {
            self.outlived.insert(first);
        } else if self.openings[&value] > 1 && live.iter().any(is_inside) {
            self.pinned.insert(first);
        }
    }
}
