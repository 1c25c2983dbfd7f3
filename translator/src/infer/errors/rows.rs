//! What to say when the row that an expression performs does not fit the row of its surroundings.
//! The commonest case, an effect too many, is in `forbidden`.

use super::values::Suggestion;
use crate::diagnostic::{Diagnostic, Fix};
use crate::index::Set;
use crate::infer::Checker;
use crate::infer::draft::NodeId;
use crate::infer::effects::perform::{Ambient, Cause, Limit, Requirement, WrittenRow};
use crate::infer::expressions::name::Role;
use crate::infer::types::store::{CLOSED, Node};
use crate::infer::types::unify::Fault;
use crate::resolve::{Definition, Namespace};
use crate::source::Span;
use crate::typed::VarId;

/// The cure for a row that inference has fixed too early.
pub const ANNOTATE: &str = "a parameter that is called at several rows needs an annotation, and so \
    do the parameters and the result of a function that calls itself under a handler";

impl Checker<'_> {
    pub fn report_rows(&mut self, fault: Fault, need: Requirement) {
        if self.is_quiet() {
            return self.faults += 1;
        }
        let Requirement { row, span, at, .. } = need;
        let [allowed, performed] = self.show_rows([at.row, row]);
        let message = format!("this performs `{performed}`, but only `{allowed}` is allowed here");
        let error = self.note_namesakes(Diagnostic::error(span, message), &[at.row, row]);
        let error = match fault {
            Fault::Instances(handled, label) => self.explain_instances(handled, label, need),
            Fault::InfiniteRow(label) if self.is_from_continuation(label) => {
                let message =
                    format!("the effect `{}` is not handled here", self.show_label(label));
                self.at_site(label, span, message)
            }
            Fault::Absent(_) | Fault::Tails(..) | Fault::Mismatch(..) | Fault::Unexpected(_) => {
                match self.store.split_row(row).1 == self.store.split_row(at.row).1 {
                    true => {
                        let message = format!(
                            "this has the row `{performed}`, but the row here is `{allowed}`"
                        );
                        self.explain_absent(Diagnostic { message, ..error }, need)
                    }
                    false => self.explain_tails(error, row, at),
                }
            }
            Fault::RowInLabel(label) => {
                let error = self.suggest_lift(error, &[label], need, "call it");
                return self.report_fault(fault, error);
            }
            Fault::InfiniteRow(_) => {
                let error = self.suggest_annotating_callee(error, need);
                return self.report_fault(fault, error);
            }
            _ => return self.report_fault(fault, error),
        };
        self.report(error);
    }

    /// The nearest handler of the effect is for other type arguments.
    fn explain_instances(
        &mut self,
        handled: NodeId,
        label: NodeId,
        need: Requirement,
    ) -> Diagnostic {
        let [nearest, shown] = self.show_labels([handled, label]);
        let message = format!("this performs `{shown}`, but the effect here is `{nearest}`");
        let error = self.at_site(label, need.span, message);
        let error = self.note_namesakes(error, &[handled, label]);
        if self.is_higher_order(label) {
            return error
                .note("an operation goes to the nearest `elab` of its effect")
                .help("make the types agree");
        }
        let error = error.note("an operation goes to the nearest handler of its effect");
        match self.suggest_annotating_callee(error, need) {
            error if error.help.is_empty() => {
                error.help("make the types agree, or skip the nearest handler with `lift`")
            }
            error => error,
        }
    }

    /// Both rows end in one variable, and that of the surroundings has more labels before it.
    fn explain_absent(&mut self, error: Diagnostic, need: Requirement) -> Diagnostic {
        let mut absent = self.labels_beyond(need.at.row, need.row);
        absent.retain(|&label| !self.is_higher_order(label));
        let Some(&first) = absent.first() else { return error };
        let shown = self.show_label(first);
        let error = error
            .note("only a closed row makes room for more algebraic effects")
            .help(format!("if it is to use this `{shown}`, its row must have that too"));
        self.suggest_lift(error, &absent, need, "if not, call it")
    }

    /// Offers to make a call skip the nearest handlers of `labels`.
    fn suggest_lift(
        &self,
        error: Diagnostic,
        labels: &[NodeId],
        need: Requirement,
        lead: &str,
    ) -> Diagnostic {
        let lift = |&label: &NodeId| {
            let effect = self.write_effect(label).filter(|_| !self.is_higher_order(label))?;
            Some(format!("lift[{effect}] "))
        };
        let Some(lifts) = labels.iter().map(lift).collect::<Option<String>>() else { return error };
        let (sources, span) = (self.input.sources, need.span);
        let fix = match need.cause {
            Some(Cause::Call(Some(_))) if self.has_plain_arguments(span) => {
                // `lift` takes all that follows it.
                let is_last = sources.after(span).trim_start().starts_with([',', ';', ')', '}']);
                match is_last {
                    true => Fix::before(span, &lifts),
                    false => Fix::wrap(sources, span, &format!("({lifts}"), ")"),
                }
            }
            // The effects of computing the callee must not be lifted.
            Some(Cause::ComputedCall(callee)) => {
                let arguments = self.text(Span { start: callee.end, ..span });
                let arguments =
                    arguments.trim_start_matches(|c: char| c == ')' || c.is_whitespace());
                let is_free = |name: &&str| self.scopes.meanings(Namespace::Value, name).is_empty();
                let name = ["f", "callee", "lifted"].into_iter().find(is_free);
                let Some(name) = name.filter(|_| self.has_plain_arguments(span)) else {
                    return error.help(format!("{lead} under `{}`", lifts.trim_end()));
                };
                let text =
                    format!("{{ let {name} = {}; {lifts}{name}{arguments} }}", self.text(callee));
                let help = format!("{lead} under `{}`: `{text}`", lifts.trim_end());
                return error.offer(help, [Fix::replace(span, text)]);
            }
            _ => return error.help(format!("{lead} under `{}`", lifts.trim_end())),
        };
        error.offer(format!("{lead} under `{}`", lifts.trim_end()), [fix])
    }

    /// Whether the call at `span` has no call among its arguments, which a `lift` around it would
    /// send to another handler too.
    fn has_plain_arguments(&self, span: Span) -> bool {
        let inside = self.text(span).strip_suffix(')').and_then(|it| it.rsplit_once('('));
        inside.is_some_and(|(_, arguments)| !arguments.contains(')'))
    }

    /// The rows end differently.
    fn explain_tails(&mut self, error: Diagnostic, row: NodeId, at: Ambient) -> Diagnostic {
        let written = match at.limit {
            Limit::Annotation(written) => written,
            Limit::Handler(place)
            | Limit::Wanted(place)
            | Limit::Target(WrittenRow { place, .. }, _) => {
                return error.related(place, "the row is fixed here");
            }
            Limit::Inferred | Limit::TopLevel | Limit::Main | Limit::Lift => return error,
        };
        let error = error.related(written.place, "this annotation says so");
        if self.store.split_row(written.row).1 != CLOSED {
            return error.help("the two rows must end in the same variable");
        }
        // The handlers between the annotation and the expression supply some of its labels.
        let lacking = self.labels_beyond(row, at.row);
        let labels = [self.store.split_row(written.row).0, lacking].concat();
        let needed = self.store.row(&labels, self.store.split_row(row).1);
        let text = self.write_row(needed);
        let surplus = self.labels_beyond(at.row, row);
        match surplus.into_iter().find(|&label| !self.is_higher_order(label)) {
            None => error
                .offer(format!("give the annotation the row `{text}`"), [written.rewrite(&text)]),
            Some(label) => error.help(format!(
                "the annotation needs the row `{text}`, and this needs `{}` in its own row",
                self.show_label(label)
            )),
        }
    }

    /// The labels of `row` that are left when each of `other` has taken the first of its effect.
    fn labels_beyond(&self, row: NodeId, other: NodeId) -> Vec<NodeId> {
        let mut labels = self.store.split_row(row).0;
        for effect in self.store.split_row(other).0.into_iter().map(|it| self.store.effect(it)) {
            if let Some(at) = labels.iter().position(|&it| self.store.effect(it) == effect) {
                labels.remove(at);
            }
        }
        labels
    }

    fn suggest_annotating_callee(&mut self, error: Diagnostic, need: Requirement) -> Diagnostic {
        let Some(Cause::Call(Some(Definition::Variable(callee)))) = need.cause else {
            return error;
        };
        match self.annotate_parameter(callee, need.at.row) {
            Some((help, fix)) => error.offer(help, fix),
            None => error,
        }
    }

    /// A parameter without an annotation has one row at all its uses, whereas a closed row is opened
    /// afresh at each. Proposes the closed row of the effects that it has in common with `other`.
    pub(super) fn annotate_parameter(
        &mut self,
        variable: VarId,
        other: NodeId,
    ) -> Option<Suggestion> {
        matches!(self.locals[variable].role, Role::UnannotatedParameter).then_some(())?;
        let function = self.store.as_function(self.program.variables[variable].ty)?;
        let (own, tail) = self.store.split_row(function.row);
        matches!(self.store.node(tail), Node::Unknown(_)).then_some(())?;
        let others = self.store.split_row(other).0;
        let mut shared: Set<_> = others.iter().map(|&label| self.store.effect(label)).collect();
        let labels = own.into_iter().filter(|&label| shared.remove(&self.store.effect(label)));
        let effects: Vec<_> =
            labels.map(|label| self.write_effect(label)).collect::<Option<_>>()?;
        let params = vec!["_"; function.params.len()].join(", ");
        let annotation = format!(": fn({params}) <{}> _", effects.join(", "));
        let name = &self.program.variables[variable].name;
        let help = format!(
            "`{0}` is used at two rows, so it needs an annotation with just the effects that it \
             performs, such as `{0}{annotation}`",
            name.text
        );
        Some((help, Some(Fix::after(name.span, annotation))))
    }
}

impl WrittenRow {
    /// Writes `row` in place of this one.
    pub fn rewrite(self, row: &str) -> Fix {
        match self.span.start == self.span.end {
            true => Fix::before(self.span, format!("{row} ")),
            false => Fix::replace(self.span, row),
        }
    }
}
