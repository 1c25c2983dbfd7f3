//! Makes each in-place clause return its result in a form that the runtime accepts.
//!
//! ```text
//! handler(n = 0) { get() { resume(n, n) } }
//!
//! fn on_get(n) { n }   =>   fn on_get_with_state(n) { (on_get(n), n) }
//! ```
//!
//! `in_place` leaves the state out of a clause's [`Outcome`] if the clause does not change it,
//! which suits fusion. But the runtime moves the state into the clause, and needs it back. Only a
//! clause that has no state and no exits, and can never be captured, may return just its result.

use super::{Control, Controls};
use crate::ir::*;

pub fn complete_outcomes(program: &mut Program) {
    let controls = Controls::of(program);
    for id in program.handlers.ids() {
        let Handler { role, state, clauses, .. } = program.handlers[id].clone();
        for (place, clause) in clauses.into_iter().enumerate().filter(|_| role == Role::Handler) {
            let ClauseKind::InPlace(partial @ Outcome { state: None, exit }) = clause.kind else {
                continue;
            };
            if state == Ty::UNIT
                && exit.is_none()
                && controls.function(clause.function) != Control::Captures
            {
                continue;
            }
            let (complete, result) =
                (Outcome { state: Some(state), exit }, program.operations[clause.operation].result);
            let Function { name, provenance, params, .. } =
                program.functions[clause.function].clone();
            let mut code = Builder::default();
            let given = code.call(program, clause.function, &atoms(&params));
            let before = *program.handlers[id].split(&params).state;
            let (value, state) =
                partial.open(program, &mut code, given, before.into(), |program, exit| {
                    complete.leave(program, result, exit)
                });
            let outcome = complete.succeed(program, &mut code, value, state);
            let function = program.add_function(
                &name,
                provenance.then(Step::WithState),
                params,
                program.type_of(outcome),
                code.end(End::Return(outcome)),
            );
            program.handlers[id].clauses[place] =
                Clause { function, kind: ClauseKind::InPlace(complete), ..clause };
        }
    }
}
