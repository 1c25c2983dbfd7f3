//! Lambda lifting: each local function takes the variables that it uses from around it as its first
//! parameters, and each mention of it supplies them.
//!
//! ```text
//! fn sum(n, step) {                                   fn go(step, i) { .. go(step, i - step) }
//!     fn go(i) { .. go(i - step) }  go(n)      =>     fn sum(n, step) { go(step, n) }
//! }
//! ```
//!
//! Those variables are its *captures*. A function that mentions another also needs that one's
//! captures, so they are found by propagating until nothing changes, as in Johnsson, "Lambda
//! Lifting" (1985).

use crate::index::{Map, Set};
use crate::ir::{Atom, FuncId, HandlerId, Op, Program, Var};
use crate::lean::{Consume, PushAll};

/// The functions of a handler share their captures.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Capturer {
    Function(FuncId),
    Handler(HandlerId),
}

fn mentioned(op: Op) -> impl Iterator<Item = Capturer> {
    op.function().map(Capturer::Function).into_iter().chain(op.handler().map(Capturer::Handler))
}

pub(super) fn pass_captures(
    program: &mut Program,
    outermost: &[FuncId],
    lifted: &[FuncId],
    handlers: &[HandlerId],
) {
    let mut capturers: Map<FuncId, Capturer> =
        lifted.iter().map(|&id| (id, Capturer::Function(id))).collect();
    for &id in handlers {
        capturers.extend(
            program.handlers[id].functions().map(|function| (function, Capturer::Handler(id))),
        );
    }
    let captures = find(program, lifted, &capturers);
    let of = |capturer: Capturer| captures.get(&capturer).into_iter().flatten().copied();

    for &id in handlers {
        program.handlers[id].captures =
            of(Capturer::Handler(id)).map(|var| program.vars[var].ty).collect_vec();
    }
    for &id in lifted {
        program.functions[id].params.splice(0..0, of(capturers[&id]));
    }
    for &id in outermost.iter().chain(lifted) {
        program.functions[id].body.each_expr_mut(|expr, _| {
            if let Some(function) = expr.op.function() {
                let place = if let Op::Under(..) = expr.op { expr.args.len() } else { 0 };
                expr.args.splice(place..place, of(Capturer::Function(function)).map(Atom::from));
            }
            if let Some(handler) = expr.op.handler() {
                expr.args.splice(0..0, of(Capturer::Handler(handler)).map(Atom::from));
            }
        });
    }
}

fn find(
    program: &Program,
    lifted: &[FuncId],
    capturers: &Map<FuncId, Capturer>,
) -> Map<Capturer, Set<Var>> {
    let mut bound: Map<FuncId, Set<Var>> = Map::default();
    let mut mentioners: Map<Capturer, Vec<FuncId>> = Map::default();
    let mut needs = Vec::new();
    for &id in lifted {
        let function = &program.functions[id];
        let own = bound.entry(id).or_default();
        own.extend(&function.params);
        function.body.each_binding(|var| _ = own.insert(var));
        function.body.each_use(|var| needs.push((id, var)));
        function.body.each_expr(|expr, _| {
            mentioned(expr.op).each(|other| mentioners.entry(other).or_default().push(id))
        });
    }
    let mut captures: Map<Capturer, Set<Var>> = Map::default();
    while let Some((function, var)) = needs.pop() {
        let capturer = capturers[&function];
        if !bound[&function].contains(&var) && captures.entry(capturer).or_default().insert(var) {
            needs.push_all(
                mentioners.get(&capturer).into_iter().flatten().map(|&mentioner| (mentioner, var)),
            );
        }
    }
    captures
}
