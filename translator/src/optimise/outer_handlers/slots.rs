//! Calls the clauses of a handler directly, from inside a scope that stays on the general path.
//!
//! ```text
//! handle[handler(n = 0) { tick() { resume(n, n + 1) } }] handle[unknown] tick() + log()
//!
//! =>  let slot = slot_new(0);
//!     fn on_tick(slot) { let n = slot_take(slot); slot_put(slot, n + 1); n }
//!     handle[handler { tick() { resume(on_tick(slot)) } }] handle[unknown] on_tick(slot) + log()
//! ```
//!
//! The state moves to a mutable *slot*, which the code inside is given with the handler's captures.
//! The handler stays installed, on the same slot, for whatever is not rewritten: exits, closures, and
//! the clauses of the unknown handler. If there is none of that, the next round removes it.
//!
//! Every resumption of the inner handler shares the slot, as it shares the state of a handler outside
//! it. A continuation that held the handler itself would need a slot of its own. So a handler with
//! state is left alone if its scope may be captured.

use super::reach::{self, Reach};
use super::{Site, replace, sites, wrapper};
use crate::builtins::{Builtin, BuiltinType};
use crate::index::{Map, Set};
use crate::ir::*;
use crate::lean::Consume;
use crate::optimise::Optimiser;
use crate::prepare::{Control, Controls};
use crate::source::Span;

pub(in crate::optimise) fn call_clauses(optimiser: &mut Optimiser<'_>) -> bool {
    let program = &*optimiser.program;
    if program.handlers.is_empty() {
        return false;
    }
    let (controls, mut wrappers) = (Controls::of(program), Map::default());
    let is_wanted = |handler: &Handler, scope: &Expr| {
        // A slot is not `Sync`.
        let may_have_slot =
            || !program.host.interface.is_send && controls.expr(program, scope) < Control::Captures;
        !handler.takes_control() && (handler.state == Ty::UNIT || may_have_slot())
    };
    for site in sites(program, &controls.effects, &is_wanted) {
        let (program, mut gains) = (&*optimiser.program, false);
        let Some(reach) = Reach::of(program, &controls.effects, site.handler) else { continue };
        let copied = reach.functions(program, site.body, &mut |expr| {
            gains |= resuming_clause(&program.handlers[site.handler], expr).is_some();
            true
        });
        if gains && optimiser.afford(reach::size(program, &copied)) {
            optimiser.count("call an outer handler");
            wrappers.insert(site, rewrite(optimiser.program, &reach, site, &copied));
        }
    }
    replace(optimiser.program, &wrappers)
}

/// The clause that the expression performs, if that always resumes.
fn resuming_clause<'a>(handler: &'a Handler, expr: &Expr) -> Option<&'a Clause> {
    let Op::Perform(operation, _) = expr.op else { return None };
    handler.clauses.iter().find(|clause| {
        clause.operation == operation
            && matches!(clause.kind, ClauseKind::InPlace(Outcome { exit: None, .. }))
    })
}

fn rewrite(program: &mut Program, reach: &Reach<'_>, site: Site, copied: &Set<FuncId>) -> FuncId {
    let mut new = Handler { fusion: Fusion::Possible, ..program.handlers[site.handler].clone() };
    let slot = (new.state != Ty::UNIT).then(|| keep_state_in_slot(program, &mut new));
    let copies = reach.copy(program, copied, &new.captures, &mut |program, expr, captures| {
        let Some(clause) = resuming_clause(&new, expr) else { return false };
        let args = HandlerArgs { captures, state: &Atom::Unit, rest: &expr.args };
        *expr = Op::Call(without_state(program, clause)).of(args.to_vec());
        true
    });
    wrapper(program, site, (new, copies[&site.body]), &|program, code, captures, state| {
        let make = |ty| code.bind(program, ty, prim(Builtin::SlotNew, site.span).of([state]));
        captures.extend(slot.map(make));
        Atom::Unit
    })
}

fn prim(builtin: Builtin, span: Span) -> Op {
    Op::Prim(Prim::Runtime(builtin, span))
}

/// A function like that of the clause, which gives the result alone.
fn without_state(program: &mut Program, clause: &Clause) -> FuncId {
    let ClauseKind::InPlace(outcome @ Outcome { state: Some(_), .. }) = clause.kind else {
        return clause.function;
    };
    let Function { name, provenance, params, .. } = program.functions[clause.function].clone();
    let (params, mut code) = (program.all_like(&params), Builder::default());
    let given = code.call(program, clause.function, &atoms(&params));
    let (value, _) = outcome.open(program, &mut code, given, Atom::Unit, |_, _| Block::default());
    let result = program.type_of(value);
    program.add_function(&name, provenance, params, result, code.end(End::Return(value)))
}

/// Makes the slot the handler's last capture, in place of its state, and gives its type.
fn keep_state_in_slot(program: &mut Program, handler: &mut Handler) -> Ty {
    let (count, state, span) = (handler.captures.len(), handler.state, handler.span);
    let slot_type = program.types.intern(Type::Builtin(BuiltinType::Slot, [state].into()));
    // Each function gets one that takes the slot too. `finish` is given the slot, the state, and
    // the result of the old function.
    type Finish<'a> = &'a dyn Fn(&mut Program, Builder, [Atom; 3]) -> (Block, Ty);
    let wrap = |program: &mut Program, function: &mut FuncId, has_state: bool, finish: Finish| {
        let Function { name, provenance, params, .. } = program.functions[*function].clone();
        let (mut params, mut code) = (program.all_like(&params), Builder::default());
        let (slot, mut args) = (program.named("slot", slot_type), atoms(&params));
        if has_state {
            args[count] = code.bind(program, state, prim(Builtin::SlotTake, span).of([slot]));
            params[count] = program.temporary(Ty::UNIT);
        }
        params.insert(count, slot);
        let given = code.call(program, *function, &args);
        let (body, result) = finish(program, code, [slot.into(), args[count], given]);
        *function = program.add_function(&name, provenance, params, result, body);
    };
    let give_back: Finish = &|program, mut code, [.., given]| {
        let end = code.give_back(given);
        (code.end(end), program.type_of(given))
    };
    handler.on_return.iter_mut().each(|function| wrap(program, function, true, give_back));
    handler.on_exit.iter_mut().each(|function| wrap(program, function, false, give_back));
    for clause in &mut handler.clauses {
        let ClauseKind::InPlace(old) = clause.kind else { unreachable!("none takes control") };
        let (new, ty) =
            (Outcome { state: None, ..old }, program.operations[clause.operation].result);
        clause.kind = ClauseKind::InPlace(new);
        wrap(program, &mut clause.function, true, &|program, mut code, [slot, before, given]| {
            let (value, after) = old.open(program, &mut code, given, before, |program, exit| {
                new.leave(program, ty, exit)
            });
            code.bind(program, Ty::UNIT, prim(Builtin::SlotPut, span).of([slot, after]));
            let result = new.succeed(program, &mut code, value, Atom::Unit);
            (code.end(End::Return(result)), program.type_of(result))
        });
    }
    handler.captures.push(slot_type);
    handler.state = Ty::UNIT;
    slot_type
}
