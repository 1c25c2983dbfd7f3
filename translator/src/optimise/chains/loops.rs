//! Recognises the loops that fill an array, and those that read one from its start to its end.

use crate::builtins::Builtin;
use crate::index::{Map, Set};
use crate::ir::*;
use crate::lean::Consume;
use crate::typed::Operator;

/// `fn(.., next, ..) { if next < bound { turn } else { exit } }`, where a turn goes on with
/// `next + 1` and the same bound. So it ends.
pub(super) struct Counted<'a> {
    pub(super) next: usize,
    pub(super) bound: Bound,
    pub(super) turn: &'a Block,
    /// For each parameter, whether a turn may change it.
    pub(super) varies: Vec<bool>,
}

/// By the place of a parameter.
#[derive(Clone, Copy)]
pub(super) enum Bound {
    Number(usize),
    LengthOf(usize),
}

/// The arguments of each of the function's calls of itself, if those are all tail calls.
fn turns(body: &Block, id: FuncId) -> Option<Vec<&[Atom]>> {
    let (mut turns, mut recurses) = (Vec::new(), false);
    body.each_expr(|expr, bound| match expr.op.function() {
        Some(callee) if callee != id => {}
        Some(_) if bound.is_none() && expr.op == Op::Call(id) => turns.push(&expr.args[..]),
        Some(_) => recurses = true,
        None => {}
    });
    (!recurses && !turns.is_empty()).then_some(turns)
}

pub(super) fn counted(program: &Program, id: FuncId) -> Option<Counted<'_>> {
    let Function { params, body, .. } = &program.functions[id];
    let place = |atom: Atom| params.iter().position(|&param| atom == param.into());
    let (End::Switch(condition, arms, Some(exit)), [before @ .., Statement::Let(var, test)]) =
        (&body.end, &body.statements[..])
    else {
        return None;
    };
    let [Arm { test: Test::Literal(Atom::Bool(true)), body: turn, .. }] = &arms[..] else {
        return None;
    };
    if *condition != var.into() || test.op != Op::Prim(Prim::Binary(Operator::Less)) {
        return None;
    }
    let (next, limit, bound) = match before {
        [] => place(test.args[1]).map(|end| (test.args[0], end, Bound::Number(end)))?,
        [Statement::Let(length, of)]
            if of.is_builtin(Builtin::ArrayLen) && test.args[1] == length.into() =>
        {
            place(of.args[0]).map(|array| (test.args[0], array, Bound::LengthOf(array)))?
        }
        _ => return None,
    };
    let successors = results(turn, Operator::Add, [next, Atom::Int(1)]);
    let (next, turns) = (place(next)?, turns(body, id)?);
    let changes = |(place, &param): (usize, &Var)| turns.iter().any(|it| it[place] != param.into());
    let varies = params.iter().enumerate().map(changes).collect_vec();
    let is_counted = !varies[limit]
        && turns.iter().all(|args| successors.contains(&args[next]))
        && !exit.any_expr(|expr, _| expr.op == Op::Call(id));
    is_counted.then_some(Counted { next, bound, turn, varies })
}

/// The variables that the block binds to this operation.
fn results(block: &Block, operator: Operator, operands: [Atom; 2]) -> Set<Atom> {
    let mut found = Set::default();
    block.each_expr(|expr, bound| {
        let is_same = expr.op == Op::Prim(Prim::Binary(operator)) && expr.args == operands;
        found.extend(bound.filter(|_| is_same).map(Atom::Var));
    });
    found
}

/// `fn(.., next, more) { if more { turn } else { exit } }`, where a turn goes on with `next + 1`,
/// `next < last` and the same `last`. That is a loop over an inclusive range, so it ends.
pub(super) fn is_inclusive(program: &Program, id: FuncId) -> bool {
    let Function { params, body, .. } = &program.functions[id];
    let place = |atom: Atom| params.iter().position(|&param| atom == param.into());
    let (End::Switch(more, arms, Some(exit)), Some(turns)) = (&body.end, turns(body, id)) else {
        return false;
    };
    let ([Arm { test: Test::Literal(Atom::Bool(true)), body: turn, .. }], Some(more), []) =
        (&arms[..], place(*more), &body.statements[..])
    else {
        return false;
    };
    let is_its_test = |test: &Expr, bound: Option<Var>| {
        let (&[next, last], Some(bound)) = (&test.args[..], bound) else { return false };
        let goes_on = |args: &&[Atom]| {
            args[more] == bound.into()
                && (last.var().is_none() || place(last).is_some_and(|at| args[at] == last))
                && place(next).is_some_and(|at| {
                    results(turn, Operator::Add, [next, Atom::Int(1)]).contains(&args[at])
                })
        };
        test.op == Op::Prim(Prim::Binary(Operator::Less)) && turns.iter().all(goes_on)
    };
    turn.any_expr(is_its_test) && !exit.any_expr(|expr, _| expr.op == Op::Call(id))
}

impl Counted<'_> {
    pub(super) fn leaves(&self, id: FuncId) -> bool {
        let mut leaves = false;
        self.turn.each_block(&mut |block| match &block.end {
            End::Tail(call) => leaves |= call.op != Op::Call(id),
            end => leaves |= matches!(end, End::Return(_)),
        });
        leaves
    }

    /// Whether a turn only reads item `next` of the array in this parameter. Nothing but the loop's
    /// test may need the bound.
    pub(super) fn scans(&self, program: &Program, id: FuncId, array: usize) -> bool {
        let Function { params, body, .. } = &program.functions[id];
        let (mut reads, mut passes) = (0, 0);
        self.turn.each_expr(|expr, _| {
            let at_next = [params[array].into(), params[self.next].into()];
            reads += usize::from(expr.is_builtin(Builtin::ArrayIndex) && expr.args == at_next);
            passes += usize::from(expr.op == Op::Call(id));
        });
        let is_only_tested = |statement: &Statement| body.count_uses(statement.bound()[0]) == 1;
        let uses = |place: usize| body.count_uses(params[place]);
        let has_no_other_use = match self.bound {
            Bound::Number(end) => uses(array) == reads + passes && uses(end) == passes + 1,
            Bound::LengthOf(of) => of == array && uses(array) == reads + passes + 1,
        };
        !self.varies[array] && has_no_other_use && body.statements.iter().all(is_only_tested)
    }
}

/// What a loop does with an array that it only pushes to.
pub(super) struct Filled {
    /// The variables that hold the array, as it grows.
    pub(super) versions: Set<Var>,
    /// The tuples that the loop returns, and the place of the array in them.
    pub(super) results: Set<Var>,
    pub(super) place: usize,
}

/// Whether the body of the loop `id` does nothing with `array`, its parameter at `param`, but push to
/// it and return it in a tuple. No push may be given up by going back to an earlier version.
pub(super) fn filled(body: &Block, id: FuncId, array: Var, param: usize) -> Option<Filled> {
    turns(body, id)?;
    let (versions, results, place, jumps) = Default::default();
    let mut flow = Flow { id, param, versions, results, place, jumps, uses: 0 };
    flow.versions.insert(array);
    flow.block(body, array)?;
    let Flow { versions, results, place, uses, .. } = flow;
    let mut all_uses = 0;
    body.each_use(|var| all_uses += usize::from(versions.contains(&var) || results.contains(&var)));
    (all_uses == uses).then_some(Filled { versions, results, place: place? })
}

/// Follows the latest version of an array through pushes and joins.
struct Flow<'a> {
    id: FuncId,
    param: usize,
    versions: Set<Var>,
    results: Set<Var>,
    place: Option<usize>,
    /// For each join, the latest version at each jump, and the values of the jump.
    jumps: Map<JoinId, Vec<(Var, &'a [Atom])>>,
    /// How many uses of the versions and the results it has accounted for.
    uses: usize,
}

impl<'a> Flow<'a> {
    fn block(&mut self, block: &'a Block, mut latest: Var) -> Option<()> {
        for statement in &block.statements {
            match statement {
                Statement::Let(var, push)
                    if push.is_builtin(Builtin::ArrayPush) && push.args[0] == latest.into() =>
                {
                    (latest, self.uses) = (*var, self.uses + 1);
                }
                Statement::Let(..) | Statement::Unpack(..) => {}
                Statement::Join(join, vars, inside) => {
                    self.block(inside, latest)?;
                    let jumps = self.jumps.remove(join).unwrap_or_default();
                    let carries =
                        |&place: &usize| jumps.iter().all(|it| it.1[place] == it.0.into());
                    match (0..vars.len()).find(carries) {
                        Some(place) => (latest, self.uses) = (vars[place], self.uses + jumps.len()),
                        None => jumps.iter().all(|it| it.0 == latest).then_some(())?,
                    }
                }
            }
            self.versions.insert(latest);
        }
        match (&block.end, block.statements.last()) {
            (End::Jump(join, values), _) => {
                self.jumps.entry(*join).or_default().push((latest, values))
            }
            (End::Tail(call), _) => {
                (call.op == Op::Call(self.id) && call.args[self.param] == latest.into())
                    .then_some(())?;
                self.uses += 1;
            }
            (End::Return(value), Some(Statement::Let(tuple, Expr { op: Op::Tuple, args }))) => {
                let place = args.iter().position(|&arg| arg == latest.into())?;
                (*value == tuple.into() && *self.place.get_or_insert(place) == place)
                    .then_some(())?;
                self.results.insert(*tuple);
                self.uses += 2;
            }
            (End::Return(_), _) => return None,
            (End::Switch(..) | End::Fail(..) | End::Unreachable, _) => {}
        }
        block.end.blocks().try_for_each(|arm| self.block(arm, latest))
    }
}
