//! Recognises the loops that fill an array, and those that read one from its start to its end.

use crate::builtins::Builtin;
use crate::index::{Map, Set};
use crate::ir::*;
use crate::lean::Consume;
use crate::typed::Operator;

pub(super) fn is_builtin(expr: &Expr, builtin: Builtin) -> bool {
    matches!(expr.op, Op::Prim(Prim::Runtime(it, _)) if it == builtin)
}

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
            if is_builtin(of, Builtin::ArrayLen) && test.args[1] == length.into() =>
        {
            place(of.args[0]).map(|array| (test.args[0], array, Bound::LengthOf(array)))?
        }
        _ => return None,
    };
    let mut successors = Set::default();
    turn.each_expr(|expr, bound| {
        let is_successor =
            expr.op == Op::Prim(Prim::Binary(Operator::Add)) && expr.args == [next, Atom::Int(1)];
        successors.extend(bound.filter(|_| is_successor).map(Atom::Var));
    });
    let (next, turns) = (place(next)?, turns(body, id)?);
    let changes = |(place, &param): (usize, &Var)| turns.iter().any(|it| it[place] != param.into());
    let varies = params.iter().enumerate().map(changes).collect_vec();
    let is_counted = !varies[limit]
        && turns.iter().all(|args| successors.contains(&args[next]))
        && !exit.any_expr(|expr, _| expr.op == Op::Call(id));
    is_counted.then_some(Counted { next, bound, turn, varies })
}

impl Counted<'_> {
    /// Whether a turn only reads item `next` of the array in this parameter, and never leaves the
    /// loop. Nothing but the loop's test may need the bound.
    pub(super) fn scans(&self, program: &Program, id: FuncId, array: usize) -> bool {
        let Function { params, body, .. } = &program.functions[id];
        let (mut reads, mut passes, mut leaves) = (0, 0, false);
        self.turn.each_expr(|expr, _| {
            let at_next = [params[array].into(), params[self.next].into()];
            reads += usize::from(is_builtin(expr, Builtin::ArrayIndex) && expr.args == at_next);
        });
        self.turn.each_block(&mut |block| match &block.end {
            End::Tail(call) if call.op == Op::Call(id) => passes += 1,
            End::Tail(_) | End::Return(_) => leaves = true,
            _ => {}
        });
        let is_only_tested = |statement: &Statement| body.count_uses(statement.bound()[0]) == 1;
        let uses = |place: usize| body.count_uses(params[place]);
        let has_no_other_use = match self.bound {
            Bound::Number(end) => uses(array) == reads + passes && uses(end) == passes + 1,
            Bound::LengthOf(of) => of == array && uses(array) == reads + passes + 1,
        };
        !leaves
            && !self.varies[array]
            && has_no_other_use
            && body.statements.iter().all(is_only_tested)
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
                    if is_builtin(push, Builtin::ArrayPush) && push.args[0] == latest.into() =>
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
