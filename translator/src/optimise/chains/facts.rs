//! What is known of the variables of one function.

use crate::builtins::Builtin;
use crate::index::Map;
use crate::ir::*;

#[derive(Default)]
pub(super) struct Facts {
    definitions: Map<Var, Expr>,
    uses: Map<Var, usize>,
    /// How many of the uses only ask for a length.
    measured: Map<Var, usize>,
}

impl Facts {
    pub(super) fn of(body: &Block) -> Facts {
        let mut facts = Facts { uses: body.use_counts(), ..Facts::default() };
        body.each_expr(|expr, bound| {
            facts.definitions.extend(bound.map(|var| (var, expr.clone())));
            if let ([Atom::Var(array)], true) = (&expr.args[..], expr.is_builtin(Builtin::ArrayLen))
            {
                *facts.measured.entry(*array).or_default() += 1;
            }
        });
        facts
    }

    pub(super) fn uses(&self, var: Var) -> usize {
        self.uses.get(&var).copied().unwrap_or(0)
    }

    pub(super) fn measured(&self, var: Var) -> usize {
        self.measured.get(&var).copied().unwrap_or(0)
    }

    pub(super) fn definition(&self, atom: Atom) -> Option<&Expr> {
        self.definitions.get(&atom.var()?)
    }

    pub(super) fn is_length(&self, atom: Atom, array: Var) -> bool {
        self.definition(atom)
            .is_some_and(|it| it.is_builtin(Builtin::ArrayLen) && it.args == [array.into()])
    }

    /// Whether any collection in the value has just been made for it.
    pub(super) fn is_fresh(&self, program: &Program, holders: &Holders, atom: Atom) -> bool {
        let is_made = |expr: &Expr| {
            matches!(expr.op, Op::Tuple | Op::Construct(_) | Op::Prim(Prim::Runtime(..)))
                && expr.args.iter().all(|&arg| self.is_fresh(program, holders, arg))
        };
        !holders.contains(&program.types, program.type_of(atom))
            || atom.var().is_some_and(|var| self.uses(var) == 1)
                && self.definition(atom).is_some_and(is_made)
    }
}
