//! Decides whether a part of an array may be a [view](super::views), from what runs during its life.
//!
//! It must only be read. And a view holds the whole array, so an update of that would copy all of it.
//! Therefore nothing may update such an array in the meantime, unless the array is held anyway.

use super::collections;
use super::facts::Facts;
use super::views::is_reading;
use crate::builtins::Builtin;
use crate::index::{Map, Set};
use crate::ir::*;
use std::cell::Cell;

/// How many statements of other functions are read for one view, so that the pass stays linear.
const EFFORT: usize = 2000;

pub(super) struct Life<'a> {
    program: &'a Program,
    holders: &'a Holders,
    facts: &'a Facts,
    part: Atom,
    whole: Atom,
    /// The types of the collections that a view would hold.
    held: Set<Ty>,
    effort: Cell<usize>,
}

/// Whether the part and the whole array are still needed.
#[derive(Clone, Copy, Default)]
struct Alive {
    part: bool,
    whole: bool,
}

impl<'a> Life<'a> {
    /// The size of the functions to copy, if the part may be a view.
    pub(super) fn cost(
        program: &'a Program,
        holders: &'a Holders,
        facts: &'a Facts,
        body: &Block,
        part: Var,
        making: &Expr,
    ) -> Option<usize> {
        let whole = making.args[0];
        let held = collections(program, vec![program.type_of(whole)]);
        // The host could tell when its values are dropped.
        program.types.hides_nothing(program.type_of(whole)).then_some(())?;
        let life =
            Life { program, holders, facts, part: part.into(), whole, held, effort: Cell::new(0) };
        let mut readers = Set::default();
        life.is_only_read(body, part, &mut readers).then_some(())?;
        // Loops inside each other read a character many times, and an array is quicker to read.
        (!making.is_builtin(Builtin::ArrayOfChars) || readers.len() <= 1).then_some(())?;
        let size = life.effort.get();
        (life.held.is_empty() || life.block(body, &mut Map::default()).is_some()).then_some(size)
    }

    /// The function, unless too much has been read already.
    fn open(&self, id: FuncId) -> Option<&'a Function> {
        let function = &self.program.functions[id];
        self.effort.set(self.effort.get() + function.body.size());
        (self.effort.get() <= EFFORT).then_some(function)
    }

    /// `assumed` has the parameters that are being looked at already.
    fn is_only_read(&self, body: &Block, array: Var, assumed: &mut Set<Var>) -> bool {
        let mut reads = 0;
        body.each_expr(|expr, _| {
            let places = (0..expr.args.len()).filter(|&place| expr.args[place] == array.into());
            reads += places.filter(|&place| self.only_reads(expr, place, assumed)).count();
        });
        reads == body.count_uses(array)
    }

    fn only_reads(&self, expr: &Expr, place: usize, assumed: &mut Set<Var>) -> bool {
        let Op::Call(callee) = expr.op else { return expr.builtin().is_some_and(is_reading) };
        let param = self.program.functions[callee].params[place];
        !assumed.insert(param)
            || self.open(callee).is_some_and(|it| self.is_only_read(&it.body, param, assumed))
    }

    /// What is alive at the start of the block. Gives `None` if a view could cause a copy in it.
    fn block(&self, block: &Block, joins: &mut Map<JoinId, Alive>) -> Option<Alive> {
        let mut alive = match &block.end {
            End::Jump(join, _) => joins[join],
            End::Tail(call) => self.expr(call, Alive::default())?,
            _ => Alive::default(),
        };
        for arm in block.end.blocks() {
            let Alive { part, whole } = self.block(arm, joins)?;
            alive = Alive { part: alive.part || part, whole: alive.whole || whole };
        }
        alive = self.using(block.end.operands(), alive);
        for statement in block.statements.iter().rev() {
            alive = match statement {
                Statement::Let(var, _) if self.part == var.into() => Alive::default(),
                Statement::Let(_, expr) => self.expr(expr, alive)?,
                Statement::Unpack(..) => alive,
                Statement::Join(join, _, inside) => {
                    joins.insert(*join, alive);
                    self.block(inside, joins)?
                }
            };
        }
        Some(alive)
    }

    fn using(&self, operands: &[Atom], after: Alive) -> Alive {
        Alive {
            part: after.part || operands.contains(&self.part),
            whole: after.whole || operands.contains(&self.whole),
        }
    }

    fn expr(&self, expr: &Expr, after: Alive) -> Option<Alive> {
        let before = self.using(&expr.args, after);
        (!before.part || after.whole || self.is_harmless(expr)).then_some(before)
    }

    /// Whether the expression cannot update a collection that the view holds.
    fn is_harmless(&self, expr: &Expr) -> bool {
        let (mut seen, mut unseen, mut updates) = (Set::default(), vec![expr], false);
        while let Some(expr) = unseen.pop() {
            match expr.op {
                Op::Apply | Op::Perform(..) | Op::Under(..) => return false,
                Op::Call(callee) if seen.insert(callee) => match self.open(callee) {
                    Some(function) => function.body.each_expr(|inner, _| unseen.push(inner)),
                    None => return false,
                },
                Op::Prim(prim) if prim.updates_in_place() || matches!(prim, Prim::Extern(_)) => {
                    updates |= expr.args.iter().any(|&arg| self.may_hold(arg));
                }
                _ => {}
            }
        }
        let is_safe = |place: usize| {
            let arg = expr.args[place];
            arg == self.part
                || !self.may_hold(arg)
                || self.facts.is_fresh(self.program, self.holders, arg)
                || expr.op.is_call() && self.only_reads(expr, place, &mut Set::default())
        };
        !updates || (0..expr.args.len()).all(is_safe)
    }

    fn may_hold(&self, value: Atom) -> bool {
        let within = collections(self.program, vec![self.program.type_of(value)]);
        within
            .iter()
            .any(|ty| self.held.contains(ty) || !self.program.types.get(*ty).is_transparent())
    }
}
