//! Turns a `take` or a `skip` of an array that a loop has just filled into a loop, which can be merged.
//!
//! ```text
//! items.filter(p).take(n)   =>   for (i, item) in items.filter(p).enumerate() {
//!                                    if i >= n { break }
//!                                    kept.push(item)
//!                                }
//! ```
//!
//! Of any other array, such a part is better left to [`views`](super::views).

use super::facts::Facts;
use super::starts_empty;
use crate::builtins::Builtin;
use crate::index::Set;
use crate::ir::*;
use crate::lean::Consume;
use crate::optimise::Optimiser;
use crate::source::Span;
use crate::typed::Operator;

#[derive(Clone, Copy)]
enum Part {
    Take,
    Skip,
}

pub(in crate::optimise) fn loop_over_ends(optimiser: &mut Optimiser<'_>) -> bool {
    let mut has_changed = false;
    for id in optimiser.program.functions.ids() {
        let (program, body) = (&*optimiser.program, &optimiser.program.functions[id].body);
        if !body.any_expr(|expr, _| expr.is_builtin(Builtin::Clamped))
            || !body.any_expr(|expr, _| starts_empty(expr))
        {
            continue;
        }
        let (mut body, facts, mut filled) = (body.clone(), Facts::of(body), Set::default());
        body.each_block(&mut |block| {
            let at = 0..block.statements.len();
            filled.extend(
                at.filter_map(|at| facts.producer(program, id, block, at)).map(|it| it.array),
            );
        });
        body.each_block_mut(&mut |block| {
            let mut code = Builder::default();
            for statement in std::mem::take(&mut block.statements) {
                if let Statement::Let(var, slice) = &statement
                    && let Op::Prim(Prim::Runtime(Builtin::ArraySlice, span)) = slice.op
                    && let Some(array) = slice.args[0].var().filter(|it| filled.contains(it))
                    && let Some((part, count)) = facts.end(array, slice)
                    && optimiser.afford(LOOP_SIZE)
                {
                    let program = &mut *optimiser.program;
                    let ty = program.vars[array].ty;
                    let (copy, new) =
                        (copying(program, ty, part, span), Prim::Runtime(Builtin::ArrayNew, span));
                    let empty = code.bind(program, ty, Op::Prim(new).alone());
                    let both =
                        code.call(program, copy, &[array.into(), count, empty, Atom::Int(0)]);
                    code.push(Statement::Unpack(vec![*var, program.temporary(Ty::INT)], both));
                    optimiser.count("loop over one end of an array");
                    filled.insert(*var);
                    has_changed = true;
                } else {
                    code.push(statement);
                }
            }
            block.statements = code.statements;
        });
        optimiser.program.functions[id].body = body;
    }
    has_changed
}

impl Facts {
    /// Which end the slice is, and the number of items before the cut, if the array has no other use.
    fn end(&self, array: Var, slice: &Expr) -> Option<(Part, Atom)> {
        let (part, cut) = match slice.args[1..] {
            [Atom::Int(0), cut] => (Part::Take, cut),
            [cut, end] if self.is_length(end, array) => (Part::Skip, cut),
            _ => return None,
        };
        let clamped = self.definition(cut).filter(|it| it.is_builtin(Builtin::Clamped))?;
        let is_sole_user = self.uses(array) == self.measured(array) + 1;
        (self.is_length(clamped.args[1], array) && is_sole_user).then_some((part, clamped.args[0]))
    }
}

/// About that of [`copying`].
const LOOP_SIZE: usize = 16;

/// `fn(items, count, kept, next) -> (kept, next)`
fn copying(program: &mut Program, array: Ty, part: Part, span: Span) -> FuncId {
    let params = [("items", array), ("count", Ty::INT), ("kept", array), ("next", Ty::INT)];
    let params = params.iter().map(|&(name, ty)| program.named(name, ty)).collect_vec();
    let [items, count, kept, next] = atoms(&params)[..] else { unreachable!("there are four") };
    let (name, result) = (["take", "skip"][part as usize], program.types.tuple(&[array, Ty::INT]));
    let id =
        program.reserve_function(name, Provenance::at(&format!("`{name}`"), span), params, result);
    let runtime = |builtin| Op::Prim(Prim::Runtime(builtin, span));
    let binary = |operator| Op::Prim(Prim::Binary(operator));
    let exit = |program: &mut Program| {
        let mut code = Builder::default();
        let both = code.tuple(program, &[kept, next]);
        code.end(End::Return(both))
    };

    let (mut turn, mut keep) = (Builder::default(), Builder::default());
    let after = turn.bind(program, Ty::INT, binary(Operator::Add).of([next, Atom::Int(1)]));
    let is_before = turn.bind(program, Ty::BOOL, binary(Operator::Less).of([next, count]));
    let again = |kept| End::Tail(Op::Call(id).of([items, count, kept, after]));
    let item = program.types.get(array).parts()[0];
    let item = keep.bind(program, item, runtime(Builtin::ArrayIndex).of([items, next]));
    let more = keep.bind(program, array, runtime(Builtin::ArrayPush).of([kept, item]));
    let keep = keep.end(again(more));
    let turn = turn.end(match part {
        Part::Take => End::branch(is_before, keep, exit(program)),
        Part::Skip => End::branch(is_before, again(kept).into(), keep),
    });

    let mut test = Builder::default();
    let len = test.bind(program, Ty::INT, runtime(Builtin::ArrayLen).of([items]));
    let has_more = test.bind(program, Ty::BOOL, binary(Operator::Less).of([next, len]));
    program.functions[id].body = test.end(End::branch(has_more, turn, exit(program)));
    id
}
