//! Calls a clause directly, if its effect has only one handler or elaboration in the whole program.
//!
//! ```text
//! handle[handler { ask() { resume(2) } }] run(jobs)        run(jobs)
//! fn job() { ask() + 1 }                              =>   fn job() { on_ask() + 1 }
//!                                                          fn on_ask() { 2 }
//! ```
//!
//! Every operation must then reach that handler, so there is nothing to search for. Unlike fusion,
//! this copies no code, and is not stopped by closures or by other handlers in between. The handler
//! must have no captures and no state, since nothing would carry them to the operation, and each of
//! its clauses must resume last.

use super::Optimiser;
use crate::index::{Map, Set};
use crate::ir::effects::Effects;
use crate::ir::*;
use crate::lean::Consume;

pub(super) fn call_clauses(optimiser: &mut Optimiser<'_>, effects: &Effects) -> bool {
    let program = &mut *optimiser.program;
    let single = single_handlers(program, effects);
    let by_label: Map<_, _> = single
        .iter()
        .flat_map(|&id| program.handlers[id].labels.iter().map(move |&label| (label, id)))
        .collect();
    let elaborations = single.iter().filter(|&&id| program.handlers[id].role == Role::Elaboration);
    let elaborations: Set<_> = elaborations.map(|&id| program.handler_type(id)).collect();
    let mut changes = 0;
    for id in program.functions.ids().filter(|_| !single.is_empty()) {
        program.rewrite_body(id, |program, body| {
            body.each_expr_mut(|expr, _| {
                *expr = match expr.op {
                    Op::Perform(operation, _) => {
                        let Some(&handler) = by_label.get(&program.operations[operation].label)
                        else {
                            return;
                        };
                        let clause = program.handlers[handler].clause(operation).function;
                        Op::Call(clause).of(without_state(&expr.args))
                    }
                    Op::Under(Scope::Known(handler), body, _) if single.contains(&handler) => {
                        let arguments = program.handlers[handler].split(&expr.args).rest;
                        Op::Call(then_return(program, handler, body)).of(arguments)
                    }
                    Op::Under(Scope::Value, body, _)
                        if elaborations.contains(&program.type_of(expr.installed_value())) =>
                    {
                        let (_, arguments) = program.split_scope(Scope::Value, &expr.args);
                        Op::Call(body).of(arguments)
                    }
                    _ => return,
                };
                changes += 1;
            });
        });
    }
    (0..changes).each(|_| optimiser.count("call a sole handler"));
    changes > 0
}

/// The arguments for a function of a handler that has neither captures nor state.
fn without_state(rest: &[Atom]) -> Vec<Atom> {
    HandlerArgs { captures: &[], state: &Atom::Unit, rest }.to_vec()
}

/// `body`, followed by the handler's `return` clause.
fn then_return(program: &mut Program, handler: HandlerId, body: FuncId) -> FuncId {
    let Handler { on_return: Some(on_return), output, .. } = program.handlers[handler] else {
        return body;
    };
    let (name, params) =
        (program.functions[body].name.clone(), program.functions[body].params.clone());
    let mut code = Builder::default();
    let value = code.call(program, body, &atoms(&params));
    let provenance = program.provenance(body).then(program.handler_step(Step::Under, handler));
    program.add_function(
        &name,
        provenance,
        params,
        output,
        code.end(End::Tail(Op::Call(on_return).of(without_state(&[value])))),
    )
}

/// The handlers that qualify. A *claim* on an effect is anything that could receive or redirect its
/// operations: a handler, the host, a `lift`, or the error for an unhandled operation.
fn single_handlers(program: &Program, effects: &Effects) -> Vec<HandlerId> {
    let mut claims: Map<LabelId, usize> = Map::default();
    let mut claim = |label| *claims.entry(label).or_default() += 1;
    program
        .handlers
        .values()
        .flat_map(|handler| &handler.labels)
        .chain(&program.host.labels)
        .copied()
        .each(&mut claim);
    let mut entries = program.roots().collect_vec();
    for function in program.functions.values() {
        function.body.each_expr(|expr, _| match expr.op {
            Op::Under(Scope::Lift(label), ..) => claim(label),
            Op::Global(global) => entries.push(global),
            _ => {}
        });
    }
    // Types rule out unhandled operations, except those that an elaboration performs. Such an
    // operation must still fail at run time.
    let targets: Set<_> = program.labels.values().flat_map(|label| &label.targets).collect();
    let escaping = entries.iter().flat_map(|&entry| effects.function(entry).iter());
    escaping
        .map(|performed| program.operations[performed.operation].label)
        .filter(|label| targets.contains(label))
        .each(&mut claim);

    let is_single = |handler: &Handler| {
        // The clause of a handler runs outside its scope. Moving it to the operation would put it
        // under other handlers, so it must perform nothing.
        let can_move = |clause: &Clause| {
            clause.kind == ClauseKind::InPlace(Outcome::default())
                && (handler.role == Role::Elaboration
                    || effects.function(clause.function).is_empty())
        };
        let is_constant = handler.captures.is_empty() && handler.state == Ty::UNIT;
        is_constant
            && handler.labels.iter().all(|label| claims[label] == 1)
            && handler.clauses.iter().all(can_move)
    };
    let is_port = |handler: &Handler| matches!(handler.role, Role::Port { .. });
    program
        .handlers
        .iter()
        .filter(|(_, handler)| is_single(handler) && !is_port(handler))
        .map(|(id, _)| id)
        .collect_vec()
}
