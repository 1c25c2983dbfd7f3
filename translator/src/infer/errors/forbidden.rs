//! What to say when the row of the surroundings has no room for an effect: which operation it is,
//! where that is performed, what forbids it, and what to do.

use super::rows::ANNOTATE;
use crate::diagnostic::Diagnostic;
use crate::infer::Checker;
use crate::infer::draft::NodeId;
use crate::infer::effects::perform::{Ambient, Cause, Limit, WrittenRow};
use crate::infer::expressions::name::Role;
use crate::infer::types::store::{CLOSED, Node};
use crate::resolve::{Definition, Namespace};
use crate::source::Span;
use crate::typed::EffectId;

impl Checker<'_> {
    /// One error for each effect that one limit forbids.
    pub fn report_forbidden(&mut self, label: NodeId, span: Span, at: Ambient) {
        let Some(effect) = self.store.effect(label) else { return };
        let is_shared = !matches!(at.limit, Limit::Inferred | Limit::TopLevel | Limit::Lift);
        if self.is_quiet() || is_shared && !self.performed.reported.insert((at.limit, effect)) {
            self.faults += 1;
            return;
        }
        let verdict = match (at.limit, self.program.effects[effect].higher_order) {
            (Limit::TopLevel | Limit::Main, false) => "not handled",
            (Limit::TopLevel | Limit::Main, true) => "not elaborated",
            _ => "not allowed here",
        };
        let message = format!("the effect `{}` is {verdict}", self.show_label(label));
        let error = self.at_site(label, span, message);
        let error = self.explain_limit(error, at, label);
        let error = match self.note_namesakes(error.clone(), &[label, at.row]) {
            noted if noted != error => noted,
            _ => self.explain_near_miss(error, effect),
        };
        self.report(self.suggest_handling(error, effect, at.limit));
    }

    /// Says which operation a label stands for, and shows where that is performed.
    pub fn trace_operation(&self, error: Diagnostic, label: NodeId) -> Diagnostic {
        let origin = self.store.effect(label).zip(self.origin(label).operation);
        let Some((effect, (index, span))) = origin else { return error };
        let name = &self.program.effects[effect].operations[index].name.text;
        if (span.file, span.start) == (error.span.file, error.span.start) && error.label.is_some() {
            error
        } else if self.input.sources.is_std(span) {
            error.note(format!("it comes from the operation `{name}`"))
        } else {
            error.related(span, format!("the operation `{name}` is performed here"))
        }
    }

    /// The recovery of `std`'s `catch!` is pure, which few expect.
    pub fn suggest_rescue(&mut self, recovery: Span) {
        let is_forbidden =
            |error: &&mut Diagnostic| error.related.iter().any(|it| it.0 == recovery);
        if let Some(error) = self.errors.last_mut().filter(is_forbidden) {
            error.help = vec!["for a recovery with effects, write `rescue!(body, otherwise)`, and read the reason with `caught()`".to_owned()];
        }
    }

    /// An error at the expression that performs a label, or else at `span`.
    pub(super) fn at_site(&self, label: NodeId, span: Span, message: String) -> Diagnostic {
        let site = self.site_of(label);
        let cause = self.origin(label).site.filter(|_| site.is_some()).map(|site| site.0);
        let error = Diagnostic::error(site.unwrap_or(span), message);
        let error = error.label(self.describe(cause.unwrap_or(Cause::Call(None)), label));
        if !self.is_from_continuation(label) {
            return self.trace_operation(error, label);
        }
        error
            .note("a `match` handles one request: the rest of a port runs without it")
            .help("go on in a port again, usually by calling the function that holds the `match`")
    }

    pub(super) fn is_from_continuation(&self, label: NodeId) -> bool {
        matches!(self.origin(label).site, Some((Cause::Call(Some(Definition::Variable(callee))), _))
            if matches!(self.locals[callee].role, Role::Continuation))
    }

    pub(super) fn effect_name(&self, label: NodeId) -> &str {
        self.store.effect(label).map_or("_", |effect| &self.program.effects[effect].name.text)
    }

    fn describe(&self, cause: Cause, label: NodeId) -> String {
        let effect = self.effect_name(label);
        let name = |definition| &self.name_of(definition).text;
        match cause {
            Cause::Call(Some(it @ Definition::Operation(..))) => {
                format!("`{}` is an operation of `{effect}`", name(it))
            }
            Cause::Call(Some(it)) => format!("`{}` performs `{effect}`", name(it)),
            Cause::Call(None) | Cause::ComputedCall(_) => format!("this performs `{effect}`"),
            Cause::Handler => format!("the clauses of this handler perform `{effect}`"),
            Cause::Elaboration(source) => {
                format!("this elaborates `{}` into `{effect}`", self.effect_name(source))
            }
            Cause::Lift => format!("`lift` needs a handler of `{effect}` to skip"),
            Cause::Argument(it) => {
                format!("the argument `{}` may perform `{effect}`", name(Definition::Variable(it)))
            }
        }
    }

    fn explain_limit(&mut self, error: Diagnostic, at: Ambient, label: NodeId) -> Diagnostic {
        let row = self.show_row(at.row);
        match at.limit {
            Limit::TopLevel => error.note("a top-level binding other than `main` must be pure"),
            Limit::Main => error.note("`main` may perform only the effects of `std::io`"),
            Limit::Annotation(written) => {
                let error = error.related(written.place, "this annotation does not allow it");
                let Some(row) = self.extended(written, label) else { return error };
                let help = match written.span.start == written.span.end {
                    true => format!("write `{row}` before the type"),
                    false => format!("write the row as `{row}`"),
                };
                let error = match self.store.split_row(written.row).1 {
                    CLOSED => error,
                    _ => error.note("a parameter whose row ends in the same variable needs the same algebraic effects"),
                };
                error.offer(help, [written.rewrite(&row)])
            }
            Limit::Wanted(span) => {
                error.related(span, format!("the type that is wanted of this allows only `{row}`"))
            }
            Limit::Handler(span) => {
                error.related(span, format!("under this handler the row is exactly `{row}`")).note(
                    "a handler's row is fixed by an annotation, or by a type that stores `resume`",
                )
            }
            Limit::Target(written, source) => {
                let error =
                    error.related(written.place, "the target of the elaboration does not have it");
                if self.store.effect(label) == Some(source) {
                    return error.note("an effect cannot be elaborated into itself");
                }
                let Some(row) = self.extended(written, label) else { return error };
                let help = format!("add `{}` to the target", self.effect_name(label));
                error.offer(help, [written.rewrite(&row)])
            }
            Limit::Lift => error.note(format!("under the `lift`, the row is `{row}`")),
            Limit::Inferred => error
                .note(format!("what comes before has fixed the row here as `{row}`"))
                .help(ANNOTATE),
        }
    }

    /// The text of a row with one label more, if that would help. It would not if the label holds a
    /// type that only a clause knows, or comes from the rest of a port, whose row grows with this one.
    fn extended(&mut self, written: WrittenRow, label: NodeId) -> Option<String> {
        let is_rigid = |&it: &NodeId| matches!(self.store.node(it), Node::Rigid(..));
        if self.is_from_continuation(label)
            || self.store.variables(label).ok()?.iter().any(is_rigid)
        {
            return None;
        }
        let (mut labels, tail) = self.store.split_row(written.row);
        labels.push(label);
        let row = self.store.row(&labels, tail);
        Some(self.write_row(row))
    }

    /// Points out a handler that seems to be for an effect, and is not.
    fn explain_near_miss(&self, error: Diagnostic, effect: EffectId) -> Diagnostic {
        let name = &self.program.effects[effect].name;
        let is_around = |lift: &&(Span, EffectId)| lift.1 == effect && lift.0.contains(error.span);
        let handled = self.performed.handled.iter().map(|&it| &self.program.effects[it].name);
        let namesakes = handled.filter(|other| other.text == name.text && other.span != name.span);
        match (self.performed.lifts.iter().rfind(is_around), namesakes.min_by_key(|it| it.span)) {
            (Some(_), _) => error.note("it stands under a `lift`, so it skips the nearest handler"),
            (None, Some(other)) => self.note_two_declarations(error, name, other),
            (None, None) => error,
        }
    }

    fn suggest_handling(&self, error: Diagnostic, effect: EffectId, limit: Limit) -> Diagnostic {
        let or = if error.help.is_empty() { "" } else { "or " };
        if self.program.effects[effect].higher_order {
            return error.help(format!("{or}put `elab` before an expression around it"));
        }
        match (self.real_handler(effect), limit, self.program.effects[effect].operations.first()) {
            (Some(_), Limit::TopLevel, _) => {
                error.help("do this in `main`, or in a function that it calls")
            }
            (Some(_), ..) | (_, Limit::Handler(_), _) | (.., None) => error,
            (None, _, Some(first)) => {
                let name = self.path_of(Namespace::Operation, Definition::Operation(effect, 0));
                let params = if first.params.is_empty() { "" } else { ".." };
                error.help(format!(
                    "{or}handle it: `handle[handler {{ {name}({params}) {{ .. }} }}] ..`"
                ))
            }
        }
    }
}
