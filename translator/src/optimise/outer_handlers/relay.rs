//! Writes the two handlers that [`inward`](super::inward) makes of one, and the effect between them.

use super::handover::Handover;
use super::parts::{in_place, part};
use crate::index::Set;
use crate::ir::*;
use crate::lean::{Consume, PushAll};

/// An effect by which the inner handler speaks to the outer one.
pub(super) struct Relay {
    label: LabelId,
    /// Absent if the handler has no state.
    pub(super) handover: Option<Handover>,
    /// `leave(exit)`, if the handler has exits.
    leave: Option<OpId>,
}

impl Relay {
    pub(super) fn new(program: &mut Program, handler: &Handler) -> Relay {
        let Label { name, effect, arguments, .. } = &program.labels[handler.labels[0]];
        let label = program.labels.push(Label {
            name: format!("{name}Relay").into(),
            effect: *effect,
            arguments: arguments.clone(),
            higher_order: false,
            targets: Vec::new(),
            is_relay: true,
        });
        let Handler { state, span, on_exit, .. } = *handler;
        let exit = on_exit.map(|it| program.exit_type(it));
        let held = program.types.intern(Type::Data(program.types.maybe, [state].into()));
        let mut declare = |verb: &str, params: Vec<Ty>, result: Ty| {
            let name = format!("{verb}_{}", handler.name).into();
            program.operations.push(Operation { name, label, params, result, can_unwind: false })
        };
        let handover = (state != Ty::UNIT).then(|| Handover {
            take: declare("take", Vec::new(), state),
            put: declare("put", vec![state], Ty::UNIT),
            span,
            state,
            held,
        });
        let leave = exit.map(|exit| declare("leave", vec![exit], Ty::UNIT));
        Relay { label, handover, leave }
    }

    /// The old handler, which now also handles the relay.
    pub(super) fn outer(&self, program: &mut Program, old: Handler) -> Handler {
        let mut new = Handler { fusion: Fusion::Possible, ..old };
        if let Some(handover) = self.handover {
            handover.make_outer(program, &mut new);
        }
        if let Some(leave) = self.leave {
            let outcome = Outcome { state: None, exit: Some(program.operations[leave].params[0]) };
            let clause = in_place(program, &new, leave, outcome, &|program, _, params| {
                outcome.leave(program, Ty::UNIT, new.split(params).rest[0])
            });
            new.clauses.push(clause);
        }
        new.labels
            .push_all((self.handover.is_some() || self.leave.is_some()).then_some(self.label));
        new
    }

    /// The handler for a body whose result is a `value`. It passes on the operations of `forwarded`,
    /// and those that take control.
    pub(super) fn inner(
        &self,
        program: &mut Program,
        old: &Handler,
        value: Ty,
        forwarded: &[LabelId],
        watched: &Set<OpId>,
    ) -> Handler {
        // If it takes the state only when a clause needs it, a run of watched operations costs nothing.
        let lazy = self.handover.filter(|_| !forwarded.is_empty() || old.takes_control());
        let state = lazy.map_or(old.state, |it| it.held);
        let new =
            Handler { state, input: value, output: value, fusion: Fusion::Possible, ..old.clone() };
        let mut clauses = Vec::new();
        for clause in &old.clauses {
            clauses.push(match (clause.kind, lazy) {
                (ClauseKind::Control, _) => forwarding(program, &new, clause.operation, lazy),
                (_, Some(it)) => it.holding(program, &new, clause, Handover::take_unless_held),
                (_, None) => *clause,
            });
        }
        for operation in program.operations.ids() {
            if forwarded.contains(&program.operations[operation].label) {
                let handover = lazy.filter(|_| watched.contains(&operation));
                clauses.push(forwarding(program, &new, operation, handover));
            }
        }
        let on_return =
            part(program, &new, &[state, value], value, &|program, mut code, params| {
                let HandlerArgs { state, rest, .. } = new.split(params);
                self.handover.iter().each(|it| it.give_back(program, &mut code, *state));
                code.end(End::Return(rest[0]))
            });
        let on_exit = self.leave.map(|leave| {
            let exit = program.operations[leave].params[0];
            part(program, &new, &[exit], value, &|program, mut code, params| {
                code.bind(program, Ty::UNIT, Op::Perform(leave, old.span).of(params.last()));
                code.end(End::Unreachable)
            })
        });
        let labels = [&old.labels, forwarded].concat();
        Handler { labels, clauses, on_return: Some(on_return), on_exit, ..new }
    }
}

/// A clause that performs its operation again, after it has given back the state if it is told how.
fn forwarding(
    program: &mut Program,
    inner: &Handler,
    operation: OpId,
    handover: Option<Handover>,
) -> Clause {
    let outcome = Outcome { state: handover.map(|it| it.held), exit: None };
    in_place(program, inner, operation, outcome, &|program, mut code, params| {
        let HandlerArgs { state: &(mut state), rest, .. } = inner.split(params);
        if let Some(handover) = handover {
            handover.give_back(program, &mut code, state);
            state = handover.nothing(program, &mut code);
        }
        let result = program.operations[operation].result;
        let answer = code.bind(program, result, Op::Perform(operation, inner.span).of(rest));
        let given = outcome.succeed(program, &mut code, answer, state);
        code.end(End::Return(given))
    })
}
