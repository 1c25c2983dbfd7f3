//! What running a function can do, as far as that limits where it may be moved.

use super::loops::{Bound, counted, is_inclusive};
use crate::builtins::Builtin;
use crate::index::{Map, Set};
use crate::ir::*;
use crate::optimise::simplify::is_removable;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Conduct {
    /// It gives a value, and nothing shows when it ran.
    Silent,
    /// It may fail, print or never end.
    Visible,
    /// It may run code that is not known, which may hold any collection.
    Unknown,
}

/// Whether `std` itself has chosen the index or the size. A method that passes on a number of its
/// caller's has the caller's position.
pub(super) fn is_within_bounds(program: &Program, expr: &Expr) -> bool {
    use Builtin::{ArrayIndex, ArraySlice, ArrayWithCapacity, BytesIndex};
    matches!(expr.op, Op::Prim(Prim::Runtime(ArrayIndex | ArraySlice | ArrayWithCapacity | BytesIndex, at))
        if program.std_files.contains(&at.file))
}

#[derive(Default)]
pub(super) struct Conducts(Map<FuncId, Conduct>);

impl Conducts {
    pub(super) fn of_call(&mut self, program: &Program, id: FuncId, args: &[Atom]) -> Conduct {
        let may_start_below_zero = counted(program, id).is_some_and(|it| {
            matches!(it.bound, Bound::LengthOf(_)) && !matches!(args[it.next], Atom::Int(0..))
        });
        self.of(program, id).max(if may_start_below_zero {
            Conduct::Visible
        } else {
            Conduct::Silent
        })
    }

    /// Provided that its counter, if it has one, starts at no negative number.
    fn of(&mut self, program: &Program, id: FuncId) -> Conduct {
        if let Some(&known) = self.0.get(&id) {
            return known;
        }
        // This is what the other members of a recursion see of it.
        self.0.insert(id, Conduct::Unknown);
        let (Function { params, body, .. }, counted) =
            (&program.functions[id], counted(program, id));
        // Only a turn of a loop over a whole array is known to read inside it.
        let mut safe = Set::default();
        if let Some(it) = &counted
            && let Bound::LengthOf(array) = it.bound
        {
            let at_next = [params[array].into(), params[it.next].into()];
            it.turn.each_expr(|expr, bound| {
                let is_inside = expr.is_builtin(Builtin::ArrayIndex) && expr.args == at_next;
                safe.extend(bound.filter(|_| is_inside));
            });
        }
        let ends = counted.is_some() || is_inclusive(program, id);
        let (mut worst, mut lengths) = (Conduct::Silent, Set::default());
        body.each_expr(|expr, bound| {
            lengths.extend(bound.filter(|_| expr.is_builtin(Builtin::ArrayLen)).map(Atom::Var));
            let is_room =
                expr.is_builtin(Builtin::ArrayWithCapacity) && lengths.contains(&expr.args[0]);
            worst = worst.max(match expr.op {
                Op::Call(callee) if callee == id && ends => Conduct::Silent,
                Op::Call(callee) if callee == id => Conduct::Visible,
                Op::Call(callee) => self.of_call(program, callee, &expr.args),
                Op::Apply | Op::Perform(..) | Op::Under(..) => Conduct::Unknown,
                _ if is_removable(expr)
                    || is_room
                    || is_within_bounds(program, expr)
                    || bound.is_some_and(|it| safe.contains(&it)) =>
                {
                    Conduct::Silent
                }
                _ => Conduct::Visible,
            });
        });
        body.each_block(&mut |block| {
            if let End::Fail(..) = block.end {
                worst = worst.max(Conduct::Visible);
            }
        });
        self.0.insert(id, worst);
        worst
    }
}
