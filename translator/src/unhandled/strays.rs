//! Unwindings that may be stored on their way, and resumed away from the handler that began them.
//!
//! ```text
//! let rest = handle[h] handle[hStream] { defer yield(1); stop() };     `h` gives `stop` up
//! handle[other] next(rest)                                             the unwinding meets `other`
//! ```
//!
//! That takes a handler which keeps its resumption, for an operation that a cleanup performs. An
//! unwinding travels as its operation did, so each operation that can be given up is followed
//! outwards twice: from that handler's `handle`, and from where the resumption is called. It is
//! safe if one and the same handler is at the end of both ways.

use super::flow::{FAR, Solution};
use super::graph::{Graph, Installed, Node, Step};
use super::report::warning;
use super::survey::Survey;
use crate::diagnostic::Diagnostic;
use crate::index::{Map, Set};
use crate::ir::{Clause, ClauseKind, FuncId, LabelId, OpId};
use crate::lean::{Consume, MapEach, PushAll};
use crate::source::Span;

struct Strays<'a> {
    survey: &'a Survey<'a>,
    graph: &'a Graph,
    /// Where the handlers that each `handle` may install are written.
    handlers_at: Map<Span, Set<Span>>,
}

pub fn stray_unwindings(
    survey: &Survey<'_>,
    graph: &Graph,
    solution: &Solution,
) -> Vec<Diagnostic> {
    let core = survey.core;
    let performed = solution.operations_by_function();
    let in_cleanups = in_cleanups(survey, &performed);
    let mut strays = Strays { survey, graph, handlers_at: Map::default() };
    for Installed { handler, span, .. } in &graph.installed {
        strays.handlers_at.entry(*span).or_default().insert(core.handlers[*handler].span);
    }
    let (mut warnings, mut seen) = (Vec::new(), Set::default());
    for &Installed { handler, body, around, span } in &graph.installed {
        let handler = &core.handlers[handler];
        let pauses = |clause: &&Clause| {
            clause.kind == ClauseKind::Control
                && in_cleanups.contains_key(&clause.operation)
                && !survey.called_on_the_spot.contains(&core.continuation(clause))
                && solution.at(body).any(|(it, _)| it.operation == clause.operation)
        };
        for clause in handler.clauses.iter().filter(pauses) {
            let resumptions =
                Node::Closures(core.vars[core.continuation(clause)].ty, body.context());
            let passing = solution.at(resumptions).map(|(it, _)| it);
            for it in passing.filter(|it| core.operations[it.operation].can_unwind) {
                let label = core.operations[it.operation].label;
                let [began, ends] =
                    [around, resumptions].map_each(|from| strays.ends(from, label, it.reach));
                let mut pairs =
                    began.iter().flatten().flat_map(|&a| ends.iter().map(move |&b| (a, b)));
                let Some((began, other)) = pairs.find(|&(a, b)| Some(a) != b) else { continue };
                let names =
                    [it.operation, clause.operation].map_each(|it| &*core.operations[it].name);
                let warning =
                    report(survey, names, in_cleanups[&clause.operation], span, began, other);
                if seen.insert(warning.span) {
                    warnings.push(warning);
                }
            }
        }
    }
    warnings
}

fn report(
    survey: &Survey<'_>,
    [given_up, pausing]: [&str; 2],
    cleanup: Span,
    stored: Span,
    began: Span,
    other: Option<Span>,
) -> Diagnostic {
    let mut places = vec![
        (cleanup, format!("this cleanup may perform `{pausing}` during the unwinding")),
        (stored, "this can then keep the rest of the unwinding as a resumption".to_owned()),
        (began, format!("the unwinding begins if this handler gives up `{given_up}`")),
    ];
    places
        .push_all(other.map(|it| (it, "the resumption may run under this one instead".to_owned())));
    warning(survey, format!("the unwinding from `{given_up}` may have no handler"), places)
        .note("an unwinding can end only at the handler that began it")
        .help(format!("handle `{given_up}` inside the handler of `{pausing}`, or resume under the same handler"))
}

/// The operations that may be performed during an unwinding, each with a cleanup that leads to it.
fn in_cleanups(survey: &Survey<'_>, performed: &Map<FuncId, Set<OpId>>) -> Map<OpId, Span> {
    let clauses = survey.handlers.iter().flat_map(|&id| &survey.core.handlers[id].clauses);
    let mut serving: Map<OpId, Vec<FuncId>> = Map::default();
    clauses.each(|it| serving.entry(it.operation).or_default().push(it.function));
    let (mut found, mut unseen) = (Map::default(), survey.core.cleanups.clone());
    while let Some((function, cleanup)) = unseen.pop() {
        for &operation in performed.get(&function).into_iter().flatten() {
            if !found.contains_key(&operation) {
                found.insert(operation, cleanup);
                unseen.push_all(
                    serving.get(&operation).into_iter().flatten().map(|&it| (it, cleanup)),
                );
            }
        }
    }
    found
}

impl Strays<'_> {
    /// The handlers at which an operation of `from` may arrive. `None` is the outside of the program.
    fn ends(&self, from: Node, label: LabelId, reach: u8) -> Set<Option<Span>> {
        let core = self.survey.core;
        let (mut ends, mut seen, mut unseen) =
            (Set::default(), Set::default(), vec![(from, reach)]);
        while let Some((node, reach)) = unseen.pop() {
            if !seen.insert((node, reach)) {
                continue;
            }
            match node {
                Node::Function(it, _) if core.host.functions.contains(&it) => _ = ends.insert(None),
                Node::Closures(ty, _) if core.host.types.contains(&ty) => _ = ends.insert(None),
                _ => {}
            }
            for (steps, to) in self.graph.edges.get(&node).into_iter().flatten() {
                let passed = steps.iter().try_fold(reach, |reach, step| match step {
                    Step::Lift(lifted, _) if *lifted == label => Some(FAR.min(reach + 1)),
                    Step::Handle(labels, span) if labels.contains(&label) => {
                        if reach == 1 || reach == FAR {
                            let handlers = self.handlers_at.get(span).into_iter().flatten();
                            ends.extend(handlers.map(|&it| Some(it)));
                        }
                        (reach > 1).then_some(reach - u8::from(reach < FAR))
                    }
                    _ => Some(reach),
                });
                unseen.push_all(passed.map(|reach| (*to, reach)));
            }
        }
        ends
    }
}
