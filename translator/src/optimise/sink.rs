//! Builds a record or a tuple that holds collections only where it is first needed whole.
//!
//! ```text
//! let counted = Stack(items, n + 1);
//! if full { counted }                        =>   if full { Stack(items, n + 1) }
//! else { Stack(push(items, x), n + 1) }           else { Stack(push(items, x), n + 1) }
//! ```
//!
//! The simplifier leaves code like that on the left when it reads a field of a record that it has
//! just seen built. There `items` has two holders, so every such field is cloned and dropped again.

use super::Optimiser;
use crate::index::Map;
use crate::ir::{Atom, Block, Expr, Holders, Op, Program, Statement, Var};
use crate::lean::Consume;

pub(super) fn constructors(optimiser: &mut Optimiser<'_>) -> bool {
    let holders = Holders::of(&optimiser.program.types);
    for id in optimiser.program.functions.ids().filter(|_| !holders.is_empty()) {
        optimiser.program.rewrite_body(id, |program, body| {
            let (uses, built) = (body.use_counts(), Map::default());
            Sinker { program, holders: &holders, uses, built }.block(body, Vec::new());
        });
    }
    !holders.is_empty()
}

/// At most so many values wait at a time, which keeps the pass linear.
const MOST_WAITING: usize = 8;

/// The values that are not built yet, oldest first.
type Waiting = Vec<(Var, Expr)>;

struct Sinker<'a> {
    program: &'a mut Program,
    holders: &'a Holders,
    uses: Map<Var, usize>,
    /// The variable that a value has on the current path. Each path builds its own.
    built: Map<Var, Var>,
}

impl Sinker<'_> {
    fn block(&mut self, block: &mut Block, mut waiting: Waiting) {
        let mut code = Vec::new();
        for mut statement in std::mem::take(&mut block.statements) {
            match statement {
                Statement::Let(var, expr)
                    if waiting.len() < MOST_WAITING && self.can_wait(var, &expr) =>
                {
                    waiting.push((var, expr));
                    continue;
                }
                Statement::Join(_, _, ref mut inside) => {
                    let passed = self.pass_into(inside, &mut waiting, &mut code);
                    self.block(inside, passed);
                }
                _ => self.supply(statement.operands_mut(), &mut waiting, &mut code),
            }
            code.push(statement);
        }
        self.supply(block.end.operands_mut(), &mut waiting, &mut code);
        block.statements = code;
        block.end.blocks_mut().each(|arm| self.block(arm, waiting.clone()));
    }

    fn can_wait(&self, var: Var, expr: &Expr) -> bool {
        let (types, ty) = (&self.program.types, self.program.vars[var].ty);
        (expr.op == Op::Tuple || expr.op == Op::Construct(0) && types.is_record(ty))
            && self.holders.contains(types, ty)
    }

    /// Builds those of the operands that are waiting, and gives all their present names.
    fn supply(&mut self, operands: &mut [Atom], waiting: &mut Waiting, code: &mut Vec<Statement>) {
        for operand in operands {
            let Some(var) = operand.var() else { continue };
            if let Some(place) = waiting.iter().position(|it| it.0 == var) {
                let (_, mut expr) = waiting.remove(place);
                self.supply(&mut expr.args, waiting, code);
                let copy = self.program.like(var);
                code.push(Statement::Let(copy, expr));
                self.built.insert(var, copy);
            }
            *operand = self.built.get(&var).unwrap_or(&var).into();
        }
    }

    /// Gives the values that are used only inside a join, and builds the others that it uses.
    fn pass_into(
        &mut self,
        inside: &Block,
        waiting: &mut Waiting,
        code: &mut Vec<Statement>,
    ) -> Waiting {
        if waiting.is_empty() {
            return Vec::new();
        }
        let (mut uses, mut passed, mut needed) = (inside.use_counts(), Vec::new(), Vec::new());
        for place in (0..waiting.len()).rev() {
            let var = waiting[place].0;
            match uses.get(&var) {
                None => {}
                Some(&count) if count < self.uses[&var] => needed.push(Atom::Var(var)),
                Some(_) => {
                    let (var, expr) = waiting.remove(place);
                    expr.args
                        .iter()
                        .filter_map(|it| it.var())
                        .each(|it| *uses.entry(it).or_default() += 1);
                    passed.insert(0, (var, expr));
                }
            }
        }
        self.supply(&mut needed, waiting, code);
        passed
    }
}
