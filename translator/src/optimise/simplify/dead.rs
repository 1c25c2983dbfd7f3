//! Dead code elimination: removes the bindings that nothing uses, if evaluating them has no effect.
//!
//! ```text
//! let a = x + 1; let b = x / y; x   =>   let b = x / y; x
//! ```
//!
//! The division stays, since it can fail. The pass works backwards, so one walk removes whole
//! chains, and also the unused variables of join points.

use crate::builtins::Behaviour;
use crate::index::{Map, Set};
use crate::ir::*;
use crate::lean::Consume;

/// Whether evaluating `expr` always ends, cannot fail, and does nothing but give a value.
pub(in crate::optimise) fn is_removable(expr: &Expr) -> bool {
    match expr.op {
        Op::Prim(Prim::Divide(_) | Prim::Modulo(_)) => {
            matches!(expr.args[1], Atom::Int(divisor) if divisor != 0)
        }
        Op::Prim(prim) => prim.behaviour() == Behaviour::Pure,
        Op::Tuple | Op::Construct(_) | Op::Prepend(_) => true,
        Op::Closure(_) | Op::Pack(_) | Op::Handler(_) => true,
        Op::Global(_) | Op::Call(_) | Op::Apply | Op::Perform(..) | Op::Under(..) => false,
    }
}

/// A program's entry point evaluates every top-level value before anything else, so in any other
/// function an unused mention of one can go. In a library, the first mention evaluates it.
pub(super) fn remove_dead_code(program: &Program, body: &mut Block, is_main: bool) {
    let fetches_globals = program.main.is_some() && !is_main;
    Sweeper { fetches_globals, used: Set::default(), kept: Map::default() }.block(body);
}

struct Sweeper {
    fetches_globals: bool,
    used: Set<Var>,
    /// Which variables each join keeps.
    kept: Map<JoinId, Vec<bool>>,
}

impl Sweeper {
    fn block(&mut self, block: &mut Block) {
        if let End::Jump(join, values) = &mut block.end {
            let mut kept = self.kept[join].iter();
            values.retain(|_| kept.next() == Some(&true));
        }
        block.end.blocks_mut().each(|arm| self.block(arm));
        self.mark(block.end.operands());
        block.statements.reverse();
        block.statements.retain_mut(|statement| self.is_needed(statement));
        block.statements.reverse();
    }

    fn is_needed(&mut self, statement: &mut Statement) -> bool {
        let is_needed = statement.bound().iter().any(|var| self.used.contains(var))
            | match statement {
                Statement::Let(_, Expr { op: Op::Global(_), .. }) => !self.fetches_globals,
                Statement::Let(_, expr) => !is_removable(expr),
                Statement::Unpack(..) => false,
                Statement::Join(join, vars, inside) => {
                    self.kept.insert(
                        *join,
                        vars.iter().map(|var| self.used.contains(var)).collect_vec(),
                    );
                    vars.retain(|var| self.used.contains(var));
                    self.block(inside);
                    !only_jumps(inside, *join)
                }
            };
        if is_needed {
            self.mark(statement.operands());
        }
        is_needed
    }

    fn mark(&mut self, atoms: &[Atom]) {
        self.used.extend(atoms.iter().filter_map(|atom| atom.var()));
    }
}

fn only_jumps(block: &Block, join: JoinId) -> bool {
    block.statements.is_empty()
        && match &block.end {
            End::Jump(target, _) => *target == join,
            End::Switch(..) => block.end.blocks().all(|arm| only_jumps(arm, join)),
            _ => false,
        }
}
