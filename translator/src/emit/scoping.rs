//! Finds the handlers and elaborations that no operation of their own effects gets past.
//!
//! The runtime then leaves the others of that effect out of a deep continuation, which keeps a
//! recursion through `rescue!` or `local!` linear. Its `effect/scopes.rs` says how.

use crate::index::{Map, Set};
use crate::ir::effects::Performs;
use crate::ir::{ClauseKind, FuncId, HandlerId, Op, Program, Role, Scope, Ty};
use crate::prepare::{Control, Controls};

/// The runtime's variants of the same names.
#[derive(Clone, Copy)]
pub(super) enum Scoping {
    Hiding,
    Divisible,
}

/// It leaves out those whose scopes are never captured, where it makes no difference.
pub(super) fn hiding(program: &Program, controls: &Controls) -> Map<HandlerId, Scoping> {
    let (mut captured, mut open, mut lifted) = (Set::default(), Set::default(), Set::default());
    let effects = &controls.effects;
    let has_own = |id: HandlerId, performs: &Performs| {
        performs.among(program, &program.handlers[id].labels).next().is_some()
    };
    for function in program.functions.values() {
        function.body.each_expr(|expr, _| {
            let Op::Under(scope, body, _) = expr.op else { return };
            if let Scope::Lift(label) = scope {
                lifted.insert(label);
            }
            for id in effects.handlers_of(program, expr) {
                let handler = &program.handlers[id];
                if has_own(id, &effects.function(body).outside(program, &handler.labels)) {
                    open.insert(id);
                }
                if controls.expr(program, expr) == Control::Captures
                    || handler.role == Role::Elaboration
                        && controls.function(body) == Control::Captures
                {
                    captured.insert(id);
                }
            }
        });
    }
    let scoping = |id: HandlerId| {
        let handler = &program.handlers[id];
        let forwards = |function: FuncId| has_own(id, effects.function(function));
        let only_answers = handler.clauses.iter().all(|clause| {
            matches!(clause.kind, ClauseKind::InPlace(outcome) if outcome.exit.is_none())
                && effects.function(clause.function).is_empty()
        });
        match handler.role {
            // The runtime also puts it around the arguments of its operations, in no scope of Core.
            Role::Elaboration => {
                (!lifted.contains(&handler.labels[0])).then_some(Scoping::Divisible)
            }
            Role::Port { .. } => None,
            Role::Handler if open.contains(&id) || handler.functions().any(forwards) => None,
            // The host may put it around any code.
            Role::Handler if program.host.types.contains(&program.handler_type(id)) => None,
            Role::Handler if only_answers && handler.state == Ty::UNIT => Some(Scoping::Divisible),
            Role::Handler => Some(Scoping::Hiding),
        }
    };
    captured.into_iter().filter_map(|id| Some((id, scoping(id)?))).collect()
}
