//! The two warnings: an operation without a handler, and a handler without its operations.

use super::flow::{Cover, MixUp, Performed, Solution, Trail};
use super::graph::{Expansion, Graph, InnerHandler, Node};
use super::survey::Survey;
use crate::diagnostic::Diagnostic;
use crate::index::Set;
use crate::ir::{LabelId, Program};
use crate::lean::{Consume, PushAll};
use crate::source::Span;

/// Each operation that no row vouches for, and that gets past all of the program's handlers.
pub fn missing_handlers(
    survey: &Survey<'_>,
    solution: &Solution,
    mix_up: Option<MixUp>,
) -> Vec<Diagnostic> {
    let (core, host) = (survey.core, &survey.core.host);
    let outermost = survey.outermost.iter().map(|&it| (Node::Function(it, None), &[][..]));
    let exports = host.functions.iter().zip(&host.interface.functions);
    let exports = exports.map(|(&it, export)| (Node::Function(it, None), &export.row[..]));
    let held = host.types.iter().map(|&ty| (Node::Closures(ty, None), &[][..]));
    let (mut warnings, mut seen) = (Vec::new(), Set::default());
    for (node, row) in outermost.chain(exports).chain(held) {
        for (performed, trail) in solution.at(node) {
            let label = core.operations[performed.operation].label;
            if matches!(performed.cover, Cover::Missing(_)) && !performed.is_handled_by(label, row)
            {
                let warning = missing_handler(survey, *performed, trail, mix_up);
                if seen.insert(warning.span) {
                    warnings.push(warning);
                }
            }
        }
    }
    warnings
}

fn missing_handler(
    survey: &Survey<'_>,
    performed: Performed,
    trail: &Trail,
    mix_up: Option<MixUp>,
) -> Diagnostic {
    let core = survey.core;
    let operation = &core.operations[performed.operation];
    let (name, effect) = (&operation.name, show(core, operation.label));
    let needed = if core.is_higher_order(performed.operation) { "elaboration" } else { "handler" };
    let message = format!("the operation `{name}` may have no {needed}");
    let mut places = Vec::new();
    let (note, help) = match (trail.expansion.zip(trail.elab), mix_up) {
        (Some((expansion, elab)), _) if trail.captured.or(trail.lift).is_some() => {
            let called = &core.operations[expansion.operation].name;
            places.push((expansion.call, format!("this call of `{called}` performs `{name}`")));
            places.push((trail.performed, format!("its elaboration performs `{name}` here")));
            let note =
                format!("the row of a call of `{called}` does not show its use of `{effect}`");
            if let Some(captured) = trail.captured {
                let text = "this can pause the call, and keep the rest of it as a resumption";
                places.push((captured, text.into()));
                let text = format!("the resumption may run under this `elab`, without `{effect}`");
                places.push((elab, text));
                (note, format!("resume it under the same elaboration, or handle `{effect}` there"))
            } else {
                let text = format!("this `lift` makes `{name}` skip the handler around the `elab`");
                places.push_all(trail.lift.map(|lift| (lift, text)));
                (note, "put the `elab` inside the `lift`, or the call outside it".into())
            }
        }
        (_, Some(MixUp { label, scope, expansion })) => {
            let (mixed, plain) = (show(core, label), &core.labels[label].name);
            places.push_all(expansion.map(|Expansion { call, operation, .. }| {
                let called = &core.operations[operation].name;
                (call, format!("the elaboration of this `{called}` uses `{mixed}`"))
            }));
            places.push((scope, format!("this may be for a `{plain}` with other rows")));
            places.push((
                trail.performed,
                format!("so `{name}` may run where no row has `{effect}`"),
            ));
            (
                "effects whose arguments differ only in a row are the same effect at run time"
                    .into(),
                format!(
                    "give each `{plain}` the same rows, or wrap one argument in a type of its own"
                ),
            )
        }
        _ => {
            places.push((trail.performed, "it is performed here".into()));
            (
                "it passes through too many elaborations to be followed".into(),
                format!("handle `{effect}` nearer to the operation"),
            )
        }
    };
    warning(survey, message, places).note(note).help(help)
}

/// Each handler that a clause puts around an argument which uses the effect only at other types.
pub fn idle_handlers(survey: &Survey<'_>, graph: &Graph, solution: &Solution) -> Vec<Diagnostic> {
    let core = survey.core;
    let (mut warnings, mut seen) = (Vec::new(), Set::default());
    for InnerHandler { expansion, body, labels, span } in &graph.inner_handlers {
        let Expansion { call, operation, elaboration, .. } = graph.expansions[*expansion];
        let target = survey.target(elaboration);
        let label_of = |it: &Performed| core.operations[it.operation].label;
        for &handled in labels {
            let of_effect = solution.at(*body).filter(|(it, _)| {
                it.arguments > 0 && core.labels[label_of(it)].effect == core.labels[handled].effect
            });
            let of_effect = of_effect.collect_vec();
            if of_effect.iter().any(|(it, _)| labels.contains(&label_of(it))) {
                continue;
            }
            let Some((missed, trail)) = of_effect.into_iter().find(|(it, _)| it.is_plain) else {
                continue;
            };
            // The handler is the clause's own affair if the clause uses it, or expects the other type.
            let is_private = target.contains(&label_of(missed))
                || solution.at(*body).any(|(it, _)| label_of(it) == handled);
            if is_private && !target.contains(&handled) {
                continue;
            }
            let (called, name) =
                (&core.operations[operation].name, &core.operations[missed.operation].name);
            let (handled, used) = (show(core, handled), show(core, label_of(missed)));
            let places = vec![
                (call, format!("this puts a handler of `{handled}` around its argument")),
                (trail.performed, format!("this `{name}` is of `{used}`, and passes that handler")),
                (*span, "the elaboration installs the handler here".into()),
            ];
            let message = format!("`{called}` handles `{handled}`, but its argument uses `{used}`");
            let warning = warning(survey, message, places)
                .note("an operation only goes to a handler with the same type arguments")
                .help(format!("put the `elab` inside the handler of `{used}`"));
            if seen.insert(warning.span) {
                warnings.push(warning);
            }
        }
    }
    warnings
}

/// A warning at the first of the places that is in the user's code.
pub fn warning(
    survey: &Survey<'_>,
    message: String,
    mut places: Vec<(Span, String)>,
) -> Diagnostic {
    let first = places.iter().position(|(span, _)| !survey.sources.is_std(*span));
    let (span, label) = places.remove(first.unwrap_or(0));
    Diagnostic { related: places, ..Diagnostic::warning(span, message).label(label) }
}

fn show(core: &Program, label: LabelId) -> String {
    let label = &core.labels[label];
    let arguments = label.arguments.iter().map(|&ty| core.types.show(ty)).collect_vec();
    match arguments.is_empty() {
        true => label.name.to_string(),
        false => format!("{}[{}]", label.name, arguments.join(", ")),
    }
}
