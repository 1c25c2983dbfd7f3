//! Takes the test for sharing out of a loop that stores into arrays.
//!
//! ```text
//! fn fill(a, i) {                          fn fill(a, i) {
//!     if i < len(a) {                          if is_unshared(a) { return fill_unshared(unshare(a), i) }
//!         fill(store(a, i, 0), i + 1)  =>      if i < len(a) { fill(store(a, i, 0), i + 1) } else { a }
//!     } else { a }                         }
//! }                                        fn fill_unshared(u, i) {
//!                                              if i < len(u) { fill_unshared(store(u, i, 0), i + 1) } else { release(u) }
//!                                          }
//! ```
//!
//! A store into an `Array` reads its count, which LLVM must assume that any other store has changed.
//! So it would neither hoist the test nor vectorise the loop. The type `Unshared` needs no test. This
//! is loop versioning: a shared array stays in the first loop until a store has copied it, so nothing
//! is copied that would not have been.
//!
//! A *version* is the parameter, or what a store makes of a version. An *exit* is a block from which
//! the loop does not go on. The loop may only read and store its versions, each before the next
//! exists, and an exit gets them back as arrays.

use super::Optimiser;
use super::plain_items::is_plain;
use crate::builtins::{Builtin, BuiltinType};
use crate::index::{Map, Set};
use crate::ir::*;
use crate::lean::Consume;
use crate::source::Span;

/// A larger loop gains too little to be written twice.
const LARGEST_LOOP: usize = 120;

pub(super) fn version_loops(optimiser: &mut Optimiser<'_>) -> bool {
    let mut has_changed = false;
    for id in optimiser.program.functions.ids() {
        let program = &*optimiser.program;
        if !is_storing_loop(program, id) {
            continue;
        }
        let places = 0..program.functions[id].params.len();
        let places = places.filter(|&it| Versions::of(program, id, it).is_some()).collect_vec();
        if !places.is_empty() && optimiser.afford(program.functions[id].body.size()) {
            add_unshared_loop(optimiser.program, id, &places);
            optimiser.count("unshare a loop's arrays");
            has_changed = true;
        }
    }
    has_changed
}

/// Whether the function is a small loop that stores into an array.
pub(super) fn is_storing_loop(program: &Program, id: FuncId) -> bool {
    let body = &program.functions[id].body;
    let is_turn = |expr: &Expr, bound: Option<Var>| expr.op == Op::Call(id) && bound.is_none();
    body.any_expr(|expr, _| expr.builtin().is_some_and(is_store))
        && body.any_expr(is_turn)
        && !body.any_expr(|expr, bound| bound.is_some() && may_pause(expr.op))
        && body.size() <= LARGEST_LOOP
}

/// A continuation that is resumed twice would copy an `Unshared` that it might never store into.
fn may_pause(op: Op) -> bool {
    op.is_call() && !matches!(op, Op::Call(_))
}

fn is_store(builtin: Builtin) -> bool {
    matches!(builtin, Builtin::ArrayStore | Builtin::ArraySwap)
}

/// The builtin that does the same to an `Unshared`.
fn on_unshared(builtin: Builtin) -> Option<Builtin> {
    Some(match builtin {
        Builtin::ArrayLen => Builtin::UnsharedLen,
        Builtin::ArrayIndex => Builtin::UnsharedIndex,
        Builtin::ArrayStore => Builtin::UnsharedStore,
        Builtin::ArraySwap => Builtin::UnsharedSwap,
        _ => return None,
    })
}

/// Follows one parameter through a turn of the loop.
struct Versions {
    id: FuncId,
    place: usize,
    all: Set<Var>,
    /// The joins after which the loop may go on.
    going_on: Set<JoinId>,
    /// For each of those, where its jumps have the newest version, or else that version.
    arrivals: Map<JoinId, Result<usize, Var>>,
}

impl Versions {
    /// Nothing unless the parameter is an array of plain data that the loop stores into, and can
    /// keep to itself.
    fn of(program: &Program, id: FuncId, place: usize) -> Option<Self> {
        let (types, function) = (&program.types, &program.functions[id]);
        let param = function.params[place];
        let Type::Builtin(BuiltinType::Array, item) = types.get(program.vars[param].ty) else {
            return None;
        };
        let (all, going_on, arrivals) =
            ([param].into_iter().collect(), Set::default(), Map::default());
        let mut versions = Versions { id, place, all, going_on, arrivals };
        let is_kept = is_plain(types, item[0]) && versions.block(&function.body, param);
        (is_kept && versions.all.len() > 1).then_some(versions)
    }

    fn goes_on(&self, statements: &[Statement], end: &End) -> bool {
        let inside = |it: &Statement| match it {
            Statement::Join(_, _, inside) => self.goes_on(&inside.statements, &inside.end),
            _ => false,
        };
        match end {
            End::Tail(call) if call.op == Op::Call(self.id) => true,
            End::Jump(join, _) if self.going_on.contains(join) => true,
            _ => {
                end.blocks().any(|it| self.goes_on(&it.statements, &it.end))
                    || statements.iter().any(inside)
            }
        }
    }

    fn has_version(&self, atoms: &[Atom]) -> bool {
        atoms.iter().filter_map(|it| it.var()).any(|it| self.all.contains(&it))
    }

    /// Whether `operands` have the `newest` version at `place`, and no version elsewhere.
    fn has_only(&self, operands: &[Atom], place: usize, newest: Var) -> bool {
        operands[place] == newest.into()
            && !self.has_version(&operands[..place])
            && !self.has_version(&operands[place + 1..])
    }

    /// Whether the block keeps to the rules, if it starts with this version.
    fn block(&mut self, block: &Block, mut newest: Var) -> bool {
        if !self.goes_on(&block.statements, &block.end) {
            return block.free_vars().iter().all(|it| *it == newest || !self.all.contains(it));
        }
        for (at, statement) in block.statements.iter().enumerate() {
            match statement {
                Statement::Let(var, expr) if self.has_version(&expr.args) => {
                    let Some(builtin) = expr.builtin().filter(|&it| on_unshared(it).is_some())
                    else {
                        return false;
                    };
                    if !self.has_only(&expr.args, 0, newest) {
                        return false;
                    }
                    if is_store(builtin) {
                        newest = *var;
                        self.all.insert(newest);
                    }
                }
                Statement::Let(..) | Statement::Unpack(..) => {}
                Statement::Join(_, _, inside)
                    if !self.goes_on(&block.statements[at + 1..], &block.end) =>
                {
                    let rest = Block {
                        statements: block.statements[at + 1..].to_vec(),
                        end: block.end.clone(),
                    };
                    return self.block(inside, newest)
                        && !self.has_version(&atoms(&rest.free_vars()));
                }
                Statement::Join(join, vars, inside) => {
                    self.going_on.insert(*join);
                    if !self.block(inside, newest) {
                        return false;
                    }
                    match self.arrivals.get(join) {
                        Some(&Ok(place)) => newest = vars[place],
                        Some(&Err(same)) if same == newest => {}
                        _ => return false,
                    }
                    self.all.insert(newest);
                }
            }
        }
        match &block.end {
            End::Tail(call) => self.has_only(&call.args, self.place, newest),
            End::Jump(join, values) => {
                let arrival = values.iter().position(|&it| it == newest.into()).ok_or(newest);
                arrival
                    .map_or(!self.has_version(values), |place| self.has_only(values, place, newest))
                    && *self.arrivals.entry(*join).or_insert(arrival) == arrival
            }
            end @ End::Switch(..) => end.blocks().all(|arm| self.block(arm, newest)),
            End::Return(_) | End::Fail(..) | End::Unreachable => false,
        }
    }

    /// Changes the builtins on versions, and gives each exit its array back.
    fn rewrite(&self, program: &mut Program, block: &mut Block, span: Span) {
        if !self.goes_on(&block.statements, &block.end) {
            let Some(version) = block.free_vars().into_iter().find(|it| self.all.contains(it))
            else {
                return;
            };
            let array = program.like(version);
            block.each_block_mut(&mut |block| {
                let operands = block.statements.iter_mut().flat_map(Statement::operands_mut);
                let operands = operands.chain(block.end.operands_mut());
                operands.filter(|it| **it == version.into()).each(|it| *it = array.into());
            });
            let release = Op::Prim(Prim::Runtime(Builtin::UnsharedRelease, span)).of([version]);
            return block.statements.insert(0, Statement::Let(array, release));
        }
        for statement in &mut block.statements {
            match statement {
                Statement::Let(_, Expr { op: Op::Prim(Prim::Runtime(builtin, _)), args })
                    if self.has_version(args) =>
                {
                    *builtin = on_unshared(*builtin).expect("the loop has been checked");
                }
                Statement::Join(_, _, inside) => self.rewrite(program, inside, span),
                _ => {}
            }
        }
        block.end.blocks_mut().each(|arm| self.rewrite(program, arm, span));
    }
}

/// Copies the loop, with `Unshared` for the parameters at `places`, and enters the copy when it can.
fn add_unshared_loop(program: &mut Program, id: FuncId, places: &[usize]) {
    let Function { name, provenance, params, result, body, .. } = program.functions[id].clone();
    let mut span = None;
    body.each_expr(|expr, _| {
        if let Op::Prim(Prim::Runtime(_, at)) = expr.op {
            span = Some(at);
        }
    });
    let span = span.expect("the loop has a store");
    let own = program.all_like(&params);
    let copy =
        program.reserve_function(&name, provenance.then(Step::Unshared), own.clone(), result);
    let mut copied = program.instantiate(id, &atoms(&own));
    copied.each_expr_mut(|expr, bound| {
        if expr.op == Op::Call(id) && bound.is_none() {
            expr.op = Op::Call(copy);
        }
    });
    program.functions[copy].body = copied;

    let call = |builtin, array: Var| Op::Prim(Prim::Runtime(builtin, span)).of([array]);
    let (mut entry, mut args) = (Builder::default(), atoms(&params));
    for &place in places {
        let versions = Versions::of(program, copy, place).expect("the copy is like the loop");
        program.rewrite_body(copy, |program, body| versions.rewrite(program, body, span));
        let items = program.types.get(program.vars[params[place]].ty).parts();
        let ty = program.types.intern(Type::Builtin(BuiltinType::Unshared, items.into()));
        versions.all.iter().each(|&version| program.vars[version].ty = ty);
        args[place] = entry.bind(program, ty, call(Builtin::ArrayUnshare, params[place]));
    }
    let (join, mut guarded) = (program.new_join(), entry.end(End::Tail(Op::Call(copy).of(args))));
    for &place in places {
        let mut test = Builder::default();
        let holds = test.bind(program, Ty::BOOL, call(Builtin::ArrayIsUnshared, params[place]));
        guarded = test.end(End::branch(holds, guarded, End::Jump(join, Vec::new()).into()));
    }
    program.functions[id].body.statements.insert(0, Statement::Join(join, Vec::new(), guarded));
}
