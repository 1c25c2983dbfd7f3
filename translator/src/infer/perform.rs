//! Performing effects in the row of the surroundings, and what to say when that has no room.

use super::Checker;
use super::store::{CLOSED, ERROR, Head, Node, OriginId};
use super::unify::Fault;
use crate::diagnostic::Diagnostic;
use crate::index::{Map, Set, Table};
use crate::resolve::{Definition, Namespace};
use crate::source::Span;
use crate::typed::{EffectId, TypeId, VarId};

/// The row of an expression's surroundings.
#[derive(Clone, Copy)]
pub struct Ambient {
    pub row: TypeId,
    pub limit: Limit,
}

impl Ambient {
    /// Allows anything, since the fault has been reported.
    pub const FAULTY: Self = Self { row: ERROR, limit: Limit::Inferred };
}

/// What bounds a row.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Limit {
    Inferred,
    TopLevel,
    Main,
    Annotation(Span),
    /// The type that is wanted of this function or handler.
    Wanted(Span),
    /// This handler, whose own row is closed or rigid.
    Handler(Span),
    /// The target of an elaboration.
    Target(Span),
    Lift(Span),
}

/// What performs a row.
#[derive(Clone, Copy)]
pub enum Cause {
    Call(Option<Definition>),
    /// The clauses of a handler, at `handle`.
    Handler,
    /// The target of an elaboration of this label, at `elab`.
    Elaboration(TypeId),
    Lift,
    Argument(VarId),
}

/// How a label came into a row.
#[derive(Clone, Copy, Default)]
struct Origin {
    /// The last expression that passed it on.
    site: Option<(Cause, Span)>,
    /// The operation that it began with, and where that is named.
    operation: Option<(usize, Span)>,
}

#[derive(Default)]
pub struct Performed {
    origins: Table<OriginId, Origin>,
    /// How often each effect has been performed so far.
    counts: Map<EffectId, usize>,
    /// The lowest level of a row's tail that has been performed under the handler being watched.
    lowest_tail: u32,
    reported: Set<(Limit, EffectId)>,
}

impl Performed {
    /// Notes something that may perform any effect.
    pub fn anything(&mut self) {
        self.lowest_tail = 0;
    }
}

impl Checker<'_> {
    pub fn fresh_ambient(&mut self) -> Ambient {
        Ambient { row: self.store.fresh_row(), limit: Limit::Inferred }
    }

    fn origin(&self, label: TypeId) -> Origin {
        match self.store.head(label) {
            Some(Head::Label(_, Some(origin))) => self.performed.origins[origin],
            _ => Origin::default(),
        }
    }

    pub fn site_of(&self, label: TypeId) -> Option<Span> {
        self.origin(label).site.map(|site| site.1).filter(|&span| !self.input.sources.is_std(span))
    }

    fn with_origin(&mut self, label: TypeId, origin: Origin) -> Node {
        match self.store.node(label) {
            Node::Apply(Head::Label(effect, _), parts) => {
                Node::Apply(Head::Label(effect, Some(self.performed.origins.push(origin))), parts)
            }
            other => other,
        }
    }

    pub fn performed_by_operation(&mut self, label: TypeId, index: usize, span: Span) -> TypeId {
        let node = self.with_origin(label, Origin { site: None, operation: Some((index, span)) });
        self.store.nodes.push(node)
    }

    /// The expression at `span` performs `row`.
    pub fn perform(&mut self, row: TypeId, cause: Cause, span: Span, at: Ambient) {
        let (mut labels, tail) = self.store.split_row(row);
        for label in &mut labels {
            if let Some(effect) = self.store.effect(*label) {
                *self.performed.counts.entry(effect).or_default() += 1;
                if self.program.effects[effect].higher_order {
                    self.performed.anything();
                }
            }
            let node = self
                .with_origin(*label, Origin { site: Some((cause, span)), ..self.origin(*label) });
            *label = self.store.nodes.push(node);
        }
        if let Node::Unknown(super::store::Unknown { level, .. }) | Node::Rigid(_, level) =
            self.store.node(tail)
        {
            self.performed.lowest_tail = self.performed.lowest_tail.min(level);
        }
        let row = self.store.row(&labels, tail);
        self.require(row, span, at);
    }

    /// Makes the surroundings hold a row, which is opened if it is closed.
    pub fn require(&mut self, row: TypeId, span: Span, at: Ambient) {
        let (mut labels, tail) = self.store.split_row(row);
        while !labels.is_empty() || tail != CLOSED {
            let row = self.store.row(&labels, tail);
            let opened = self.store.open_row(row);
            match self.store.unify(at.row, opened) {
                Ok(()) => return self.remember_operations(&labels, at),
                Err(Fault::Unexpected(label)) if labels.contains(&label) => {
                    self.report_forbidden(label, span, at);
                    labels.retain(|&other| other != label);
                }
                Err(fault) => return self.report_rows(fault, row, span, at),
            }
        }
    }

    /// Lets the labels of an annotation tell callers which operation they stand for.
    fn remember_operations(&mut self, labels: &[TypeId], at: Ambient) {
        if labels.is_empty() || !matches!(at.limit, Limit::Annotation(_)) {
            return;
        }
        for written in self.store.split_row(at.row).0 {
            let same =
                labels.iter().find(|&&it| self.store.effect(it) == self.store.effect(written));
            if let (None, Some(&same)) = (self.origin(written).operation, same) {
                self.store.nodes[written] = self.with_origin(written, self.origin(same));
            }
        }
    }

    /// Checks the body of a handler, and warns if that cannot perform any of the `handled` labels.
    pub fn watching<T>(
        &mut self,
        handled: &[TypeId],
        handler: Span,
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let effects: Vec<_> =
            handled.iter().filter_map(|&label| self.store.effect(label)).collect();
        let total = |this: &Self| {
            effects.iter().filter_map(|it| this.performed.counts.get(it)).sum::<usize>()
        };
        let (before, outer) =
            (total(self), std::mem::replace(&mut self.performed.lowest_tail, u32::MAX));
        let body = self.nested(check);
        if !effects.is_empty()
            && total(self) == before
            && self.performed.lowest_tail > self.store.level
        {
            let names: Vec<_> =
                effects.iter().map(|&it| self.program.effects[it].name.text.clone()).collect();
            let message = format!(
                "this handler is not needed: its body never performs `{}`",
                names.join("` or `")
            );
            self.warn(Diagnostic::warning(handler, message));
        }
        self.performed.lowest_tail = self.performed.lowest_tail.min(outer);
        body
    }

    /// Says which operation a label stands for, and shows where that is performed.
    pub fn trace_operation(&self, error: Diagnostic, label: TypeId) -> Diagnostic {
        let Some((effect, (index, span))) =
            self.store.effect(label).zip(self.origin(label).operation)
        else {
            return error;
        };
        let name = &self.program.effects[effect].operations[index].name.text;
        if span.file == error.span.file && span.start == error.span.start {
            error
        } else if self.input.sources.is_std(span) {
            error.note(format!("it comes from the operation `{name}`"))
        } else {
            error.related(span, format!("the operation `{name}` is performed here"))
        }
    }

    fn describe_cause(&self, cause: Option<Cause>, effect: &str) -> String {
        match cause {
            Some(Cause::Call(Some(it @ Definition::Operation(..)))) => {
                format!("`{}` is an operation of `{effect}`", self.name_of(it).text)
            }
            Some(Cause::Call(Some(it))) => {
                format!("`{}` performs `{effect}`", self.name_of(it).text)
            }
            Some(Cause::Handler) => format!("the clauses of this handler perform `{effect}`"),
            Some(Cause::Elaboration(label)) => {
                let source =
                    self.store.effect(label).map_or("", |it| &self.program.effects[it].name.text);
                format!("this elaborates `{source}` into `{effect}`")
            }
            Some(Cause::Lift) => format!("`lift` needs a handler of `{effect}` to skip"),
            Some(Cause::Argument(it)) => {
                format!(
                    "the argument `{}` may perform `{effect}`",
                    self.program.variables[it].name.text
                )
            }
            Some(Cause::Call(None)) | None => format!("this performs `{effect}`"),
        }
    }

    /// One error for each effect that one limit forbids.
    fn report_forbidden(&mut self, label: TypeId, span: Span, at: Ambient) {
        let Some(effect) = self.store.effect(label) else { return };
        let is_shared = !matches!(at.limit, Limit::Inferred | Limit::TopLevel);
        if self.is_quiet() || is_shared && !self.performed.reported.insert((at.limit, effect)) {
            self.faults += 1;
            return;
        }
        let (name, shown) =
            (self.program.effects[effect].name.text.clone(), self.show_label(label));
        let site = self.origin(label).site.filter(|site| !self.input.sources.is_std(site.1));
        let is_higher_order = self.program.effects[effect].higher_order;
        let message = match (at.limit, is_higher_order) {
            (Limit::TopLevel | Limit::Main, false) => {
                format!("the effect `{shown}` is not handled")
            }
            (Limit::TopLevel | Limit::Main, true) => {
                format!("the effect `{shown}` is not elaborated")
            }
            _ => format!("the effect `{shown}` is not allowed here"),
        };
        let error = Diagnostic::error(site.map_or(span, |site| site.1), message)
            .label(self.describe_cause(site.map(|site| site.0), &name));
        let error = self.trace_operation(error, label);
        let error = self.explain_limit(error, at, &shown);
        let error = self.distinguish_effect(error, effect, at.row);
        self.report(self.suggest_handling(error, effect, at.limit));
    }

    fn explain_limit(&mut self, error: Diagnostic, at: Ambient, effect: &str) -> Diagnostic {
        match at.limit {
            Limit::TopLevel => error.note("a top-level binding other than `main` must be pure"),
            Limit::Main => error
                .note("`main` may perform only the effects of `std::io`, each under one handler"),
            Limit::Annotation(span) => {
                error.related(span, "this annotation does not allow it").help(format!(
                    "add `{effect}` to the row of the annotation, as in `<{effect}> Int`"
                ))
            }
            Limit::Wanted(span) => {
                let row = self.show_row(at.row);
                error.related(span, format!("the type that is wanted of this allows only `{row}`"))
            }
            Limit::Handler(span) => {
                let row = self.show_row(at.row);
                error.related(span, format!("under this handler the row is exactly `{row}`")).note(
                    "a handler's row is fixed by its annotation, or by the type that it stores `resume` in",
                )
            }
            Limit::Target(span) => error
                .related(span, "the target of the elaboration does not have it")
                .help(format!("add `{effect}` to the target")),
            Limit::Lift(span) => {
                error.related(span, "this skips a handler, and the row that is left has no room")
            }
            Limit::Inferred => {
                let row = self.show_row(at.row);
                error
                    .note(format!("what comes before it has fixed the row here as `{row}`"))
                    .help(ANNOTATE)
            }
        }
    }

    /// Points out a different effect of the same name in a row.
    pub fn distinguish_effect(
        &self,
        error: Diagnostic,
        effect: EffectId,
        row: TypeId,
    ) -> Diagnostic {
        let name = &self.program.effects[effect].name;
        let mut others =
            self.store.split_row(row).0.into_iter().filter_map(|it| self.store.effect(it));
        match others.find(|&it| it != effect && self.program.effects[it].name.text == name.text) {
            Some(other) => self.note_namesakes(error, name, &self.program.effects[other].name),
            None => error,
        }
    }

    fn suggest_handling(&self, error: Diagnostic, effect: EffectId, limit: Limit) -> Diagnostic {
        let or = if error.help.is_empty() { "" } else { "or " };
        if self.program.effects[effect].higher_order {
            return error.help(format!("{or}put `elab` before an expression around it"));
        }
        if self.real_handler(effect).is_some() && limit != Limit::Main {
            let is_top_level = limit == Limit::TopLevel;
            return if is_top_level {
                error.help("do this in `main`, or in a function that it calls")
            } else {
                error
            };
        }
        let clause = match self.program.effects[effect].operations.first() {
            Some(first) => {
                let name = self.path_of(Namespace::Operation, Definition::Operation(effect, 0));
                format!("{name}({}) {{ .. }}", if first.params.is_empty() { "" } else { ".." })
            }
            None => String::new(),
        };
        error.help(format!("{or}handle it: `handle[handler {{ {clause} }}] ..`"))
    }

    /// Reports rows that disagree otherwise than by a label too many.
    fn report_rows(&mut self, fault: Fault, row: TypeId, span: Span, at: Ambient) {
        if self.is_quiet() {
            self.faults += 1;
            return;
        }
        let [allowed, performed] = self.show_rows([at.row, row]);
        let error = match fault {
            Fault::Instances(handled, label) => {
                let [handled, shown] = self.show_labels([handled, label]);
                let message =
                    format!("this performs `{shown}`, but the effect here is `{handled}`");
                let error = Diagnostic::error(self.site_of(label).unwrap_or(span), message)
                    .note("an operation goes to the nearest handler of its effect")
                    .help("to reach a handler further out, skip the nearest with `lift`");
                self.trace_operation(error, label)
            }
            Fault::Absent(label) => {
                let label = self.show_label(label);
                Diagnostic::error(
                    span,
                    format!("this has the row `{performed}`, but the row here is `{allowed}`"),
                )
                .note("only a closed row makes room for more effects")
                .help(format!(
                    "add `{label}` to its row, or hide the handler from it with `lift[{label}] ..`"
                ))
            }
            Fault::Tails(..) | Fault::Mismatch(..) | Fault::Unexpected(_) => {
                let message =
                    format!("this performs `{performed}`, but only `{allowed}` is allowed here");
                match at.limit {
                    Limit::Annotation(place) => Diagnostic::error(span, message)
                        .related(place, "this annotation says so")
                        .help(format!("give the annotation the row `{performed}`")),
                    Limit::Handler(place) | Limit::Wanted(place) | Limit::Target(place) => {
                        Diagnostic::error(span, message).related(place, "the row is fixed here")
                    }
                    _ => Diagnostic::error(span, message),
                }
            }
            _ => return self.report_fault(fault, Diagnostic::error(span, ""), None),
        };
        self.report(error);
    }
}

/// The cure for a row that inference has fixed too early.
pub const ANNOTATE: &str = "a parameter that is called at several rows needs an annotation, and so do \
    the parameters and the result of a function that calls itself under a handler";
