//! Merges a loop that fills an array with the loop that reads it, so that the array is never made.
//!
//! ```text
//! items.map(f).sum()    =>    let mut sum = 0; for item in items { sum += f(item) }
//! ```
//!
//! It knows the shapes of loops, and not the methods of `std`. The *producer* only pushes to an array
//! that starts empty. The *consumer* reads each item once, in order, and is the array's only user.
//! The merged loop is the producer, with the consumer's variables in place of the array, and a turn of
//! the consumer in place of each push. That is a consumer again, so a chain is merged from its end.
//! An array of which only the length is needed becomes a count.
//!
//! The turns of the two loops now alternate. So that this never shows, one of them must be
//! [silent](Conduct::Silent). If the consumer may stop early, that must be the producer, which then
//! stops too. And the consumer must not update a collection that the producer may still hold, since it
//! would then have to copy that.
//!
//! [`views`] does the same for the steps that only select items, such as `skip` and `rev`, and [`ends`]
//! lets a `take` or a `skip` be merged in the middle of a chain.

mod conduct;
mod ends;
mod facts;
mod life;
mod loops;
mod merge;
mod views;

pub(super) use ends::loop_over_ends;
pub(super) use views::read_in_place;

use super::Optimiser;
use super::simplify::is_removable;
use crate::builtins::Builtin;
use crate::index::{Id, Set};
use crate::ir::*;
use crate::lean::{Consume, PushAll};
use conduct::{Conduct, Conducts};
use facts::Facts;
use loops::{Bound, Counted};

/// `let whole = function(..); let (.., array, ..) = whole`, in two statements from `at`.
struct Producer {
    at: usize,
    function: FuncId,
    args: Vec<Atom>,
    /// The place of the empty array among the arguments.
    param: usize,
    /// The place of the full array in the result.
    place: usize,
    array: Var,
}

/// A call at `at`, which has the array as this argument.
struct Consumer {
    at: usize,
    function: FuncId,
    param: usize,
    /// Whether it may stop before the end.
    leaves: bool,
}

pub(super) fn merge_loops(optimiser: &mut Optimiser<'_>) -> bool {
    let (mut conducts, mut merged) = (Conducts::default(), false);
    let is_empty_array = |expr: &Expr, _| starts_empty(expr);
    let holders = Holders::of(&optimiser.program.types);
    // A merged loop is a new function, which may have chains of its own.
    let mut ids = (0..).map(FuncId::new);
    while let Some(id) = ids.next().filter(|id| id.index() < optimiser.program.functions.len()) {
        while optimiser.program.functions[id].body.any_expr(is_empty_array) {
            let mut body = optimiser.program.functions[id].body.clone();
            let (facts, mut count, mut changed) = (Facts::of(&body), None, false);
            body.each_block_mut(&mut |block| {
                for at in (0..block.statements.len()).rev() {
                    let program = &*optimiser.program;
                    let found = (!changed).then(|| facts.producer(program, id, block, at));
                    let Some(producer) = found.flatten() else { continue };
                    hoist_leading_statements(&mut block.statements, at + 2);
                    let consumer = facts.consumer(program, block, &producer).filter(|consumer| {
                        facts.may_merge(
                            program,
                            &mut conducts,
                            &holders,
                            block,
                            &producer,
                            consumer,
                        )
                    });
                    let is_counted = facts.uses(producer.array) == facts.measured(producer.array);
                    let size = |function: FuncId| program.functions[function].body.size();
                    let size = size(producer.function)
                        + consumer.as_ref().map_or(0, |it| size(it.function));
                    changed = (consumer.is_some() || is_counted) && optimiser.afford(size);
                    match consumer {
                        _ if !changed => {}
                        Some(it) => merge::both(optimiser.program, &facts, block, producer, it),
                        None => count = Some(merge::counting(optimiser.program, block, producer)),
                    }
                }
            });
            if !changed {
                break;
            }
            count.into_iter().each(|count| merge::use_count(&mut body, count));
            optimiser.program.functions[id].body = body;
            optimiser.count("merge the loops of a chain");
            merged = true;
        }
    }
    merged
}

/// Moves what the first join from `start` begins with to before it. A loop with a `return` is there.
fn hoist_leading_statements(statements: &mut Vec<Statement>, start: usize) {
    let is_join = |statement: &Statement| statement.join().is_some();
    let Some(at) = (start..statements.len()).find(|&at| is_join(&statements[at])) else { return };
    let Statement::Join(_, _, inside) = &mut statements[at] else { return };
    hoist_leading_statements(&mut inside.statements, 0);
    let count = inside.statements.iter().take_while(|it| !is_join(it)).count();
    let rest = inside.statements.split_off(count);
    let (leading, after) =
        (std::mem::replace(&mut inside.statements, rest), statements.split_off(at));
    statements.push_all(leading);
    statements.push_all(after);
}

fn starts_empty(expr: &Expr) -> bool {
    expr.is_builtin(Builtin::ArrayNew) || expr.is_builtin(Builtin::ArrayWithCapacity)
}

/// The variable, the function and the arguments of a call by name.
fn call(statement: &Statement) -> Option<(Var, FuncId, &[Atom])> {
    let Statement::Let(var, Expr { op: Op::Call(function), args }) = statement else { return None };
    Some((*var, *function, args))
}

impl Facts {
    fn producer(
        &self,
        program: &Program,
        own: FuncId,
        block: &Block,
        at: usize,
    ) -> Option<Producer> {
        let (whole, function, args) = call(&block.statements[at])?;
        let Some(Statement::Unpack(parts, unpacked)) = block.statements.get(at + 1) else {
            return None;
        };
        if function == own || *unpacked != whole.into() || self.uses(whole) != 1 {
            return None;
        }
        args.iter().enumerate().find_map(|(param, &arg)| {
            self.definition(arg).filter(|it| starts_empty(it))?;
            // The host could tell when its values are dropped.
            program.types.hides_nothing(program.type_of(arg)).then_some(())?;
            let Function { params, body, .. } = &program.functions[function];
            let place = loops::filled(body, function, params[param], param)?.place;
            Some(Producer { at, function, args: args.to_vec(), param, place, array: parts[place] })
        })
    }

    /// Between the two there may be only what sets the consumer up.
    fn consumer(&self, program: &Program, block: &Block, producer: &Producer) -> Option<Consumer> {
        let (array, mut lengths, mut length_uses) = (producer.array, Vec::new(), 0);
        let Statement::Unpack(parts, _) = &block.statements[producer.at + 1] else { return None };
        for (at, statement) in block.statements.iter().enumerate().skip(producer.at + 2) {
            let is_other_part = |var: Var| var != array && parts.contains(&var);
            if statement.operands().iter().filter_map(|it| it.var()).any(is_other_part) {
                return None;
            }
            match statement {
                Statement::Let(var, _) if self.is_length(var.into(), array) => lengths.push(*var),
                Statement::Let(_, room) if starts_empty(room) && !room.args.is_empty() => {
                    self.is_length(room.args[0], array).then_some(())?;
                    length_uses += 1;
                }
                Statement::Let(_, Expr { op: Op::Call(function), args }) => {
                    let param = args.iter().position(|&arg| arg == array.into())?;
                    let scan = loops::counted(program, *function)?;
                    if let Bound::Number(end) = scan.bound {
                        self.is_length(args[end], array).then_some(())?;
                        length_uses += 1;
                    }
                    let is_sole_user = self.uses(array) == lengths.len() + 1
                        && lengths.iter().map(|&it| self.uses(it)).sum::<usize>() == length_uses;
                    let is_whole =
                        args[scan.next] == Atom::Int(0) && scan.scans(program, *function, param);
                    let consumer =
                        Consumer { at, function: *function, param, leaves: scan.leaves(*function) };
                    return (is_sole_user && is_whole).then_some(consumer);
                }
                Statement::Let(_, expr) if is_removable(expr) && !updates(expr) => {}
                Statement::Unpack(..) => {}
                Statement::Let(..) | Statement::Join(..) => return None,
            }
        }
        None
    }

    fn may_merge(
        &self,
        program: &Program,
        conducts: &mut Conducts,
        holders: &Holders,
        block: &Block,
        producer: &Producer,
        consumer: &Consumer,
    ) -> bool {
        let (.., args) = call(&block.statements[consumer.at]).expect("it is a call");
        let Counted { varies, .. } = loops::counted(program, consumer.function).expect("it scans");
        let collections = |atoms: &mut dyn Iterator<Item = &Atom>| {
            let shared = atoms.filter(|&&it| !self.is_fresh(program, holders, it));
            collections(program, shared.map(|&it| program.type_of(it)).collect_vec())
        };
        let held = collections(&mut producer.args.iter());
        let updated = collections(&mut args.iter().zip(varies).filter(|it| it.1).map(|it| it.0));
        let hides = |&ty: &Ty| !program.types.get(ty).is_transparent();
        let may_share = !held.is_empty()
            && !updated.is_empty()
            && (updated.iter().any(|ty| hides(ty) || held.contains(ty)) || held.iter().any(hides));
        let making = conducts.of_call(program, producer.function, &producer.args);
        let reading = conducts.of_call(program, consumer.function, args);
        let results = block.statements[producer.at + 1].bound();
        let may_stop = || results.iter().all(|&it| it == producer.array || self.uses(it) == 0);
        let is_unseen = match consumer.leaves {
            true => making == Conduct::Silent && may_stop(),
            false => making.min(reading) == Conduct::Silent,
        };
        !may_share && reading != Conduct::Unknown && is_unseen
    }
}

fn updates(expr: &Expr) -> bool {
    matches!(expr.op, Op::Prim(prim) if prim.updates_in_place())
}

/// The collections that values of these types can hold, and the types that may hide more.
fn collections(program: &Program, types: Vec<Ty>) -> Set<Ty> {
    let mut held = program.types.held_within(types);
    held.retain(|&ty| match program.types.get(ty) {
        Type::Builtin(builtin, _) => !builtin.is_primitive(),
        other => !other.is_transparent(),
    });
    held
}
