//! `match`, with its ports.

use super::coverage::Column;
use super::pattern::Bound;
use crate::diagnostic::{Diagnostic, Fix};
use crate::infer::draft::{self, Arm, Expr, ExprKind, NodeId, Pattern, Port, PortPattern};
use crate::infer::effects::perform::Ambient;
use crate::infer::errors::mismatch::Want;
use crate::infer::expressions::name::Role;
use crate::infer::types::store::{ERROR, Head};
use crate::infer::{Checker, count, quoted_list};
use crate::resolve::Definition;
use crate::source::Span;
use crate::syntax::{self, PatternKind, PortPatternKind};
use crate::typed::EffectId;

/// The body of an arm or a clause that a quick fix adds.
pub const UNWRITTEN: &str = "std::panic(\"not written yet\")";

/// What the patterns of one column take apart.
struct PortType {
    ty: NodeId,
    /// The labels that the port handles.
    handled: Vec<(EffectId, NodeId)>,
    /// Those, and the row of the `match`.
    row: NodeId,
    /// For each arm, the operation that it requests in this column.
    requests: Vec<Option<(EffectId, usize)>>,
}

impl Checker<'_> {
    pub fn matching(
        &mut self,
        values: &[syntax::Expr],
        arms: &[syntax::Arm],
        want: Want,
        span: Span,
        at: Ambient,
    ) -> Expr {
        let (mut ports, mut types) = (Vec::new(), Vec::new());
        let mut is_sound = true;
        for (column, value) in values.iter().enumerate() {
            let faults = self.faults;
            let port = self.port_type(arms, column, at);
            is_sound &= self.faults == faults;
            let value = self.expr(value, Want::from(port.ty), Ambient { row: port.row, ..at });
            let handled = port.handled.iter().map(|&(it, label)| self.tree_label(it, label));
            ports.push(Port { value, handled: handled.collect() });
            types.push(port);
        }
        let later = arms
            .first()
            .map_or(want, |it| self.like_first(want, &it.body, "the first arm has this type"));
        let arm = |(index, arm): (usize, &syntax::Arm)| {
            self.nested(|this| {
                let faults = this.faults;
                let patterns = this.arm_patterns(arm, index, &types);
                is_sound &= this.faults == faults;
                let guard = arm.guard.as_ref().map(|guard| this.condition(guard, at));
                Arm {
                    patterns,
                    guard,
                    body: this.expr(&arm.body, if index == 0 { want } else { later }, at),
                }
            })
        };
        let checked: Vec<_> = arms.iter().enumerate().map(arm).collect();
        if arms.is_empty() {
            self.check_no_arms(&types, span);
        } else if is_sound && !self.input.is_incomplete {
            self.check_arms(
                &types,
                &checked,
                arms,
                Span { end: values[values.len() - 1].span.end, ..span },
            );
        }
        Expr { kind: ExprKind::Match(ports, checked), ty: want.ty, span }
    }

    fn port_type(&mut self, arms: &[syntax::Arm], column: usize, at: Ambient) -> PortType {
        let faults = self.faults;
        let request = |arm: &syntax::Arm| match &arm.patterns.get(column)?.kind {
            PortPatternKind::Request { operation, params, .. } => {
                self.algebraic(operation, params.len())
            }
            _ => None,
        };
        let requests: Vec<_> = arms.iter().map(request).collect();
        let handled = self.labels_of(&requests);
        let labels: Vec<_> = handled.iter().map(|it| it.1).collect();
        let row = self.store.row(&labels, if self.faults == faults { at.row } else { ERROR });
        PortType { ty: self.store.fresh(), handled, row, requests }
    }

    fn arm_patterns(
        &mut self,
        arm: &syntax::Arm,
        index: usize,
        ports: &[PortType],
    ) -> Vec<PortPattern> {
        let mut bound = Bound::default();
        bound.is_arm = true;
        let faulty = PortType { ty: ERROR, handled: Vec::new(), row: ERROR, requests: Vec::new() };
        let fits = arm.patterns.len() == ports.len();
        if !fits {
            let (has, needs) =
                (count(arm.patterns.len(), "pattern"), count(ports.len(), "expression"));
            let message = format!("this arm has {has}, but its `match` has {needs}");
            let help = "give it one for each, or take a tuple apart with `(a, b)`";
            self.report(
                Diagnostic::error(arm.patterns.first().map_or(arm.span, |it| it.span), message)
                    .help(help),
            );
        }
        let pattern = |(column, pattern)| {
            self.port_pattern(
                pattern,
                if fits { &ports[column] } else { &faulty },
                index,
                &mut bound,
            )
        };
        let patterns = arm.patterns.iter().enumerate().map(pattern).collect();
        self.bring_all_into_scope(bound);
        patterns
    }

    fn port_pattern(
        &mut self,
        pattern: &syntax::PortPattern,
        port: &PortType,
        arm: usize,
        bound: &mut Bound,
    ) -> PortPattern {
        match &pattern.kind {
            PortPatternKind::Value(value) => {
                PortPattern::Value(self.pattern(value, port.ty, bound))
            }
            PortPatternKind::Either(name) => {
                PortPattern::Either(self.rest_of_port(name, &[], port, bound))
            }
            PortPatternKind::Request { operation, params, continuation } => {
                let Some(&Some(request @ (effect, index))) = port.requests.get(arm) else {
                    let kind =
                        self.faulty_pattern(params.iter().chain([continuation]), ERROR, bound);
                    return PortPattern::Value(Pattern { kind, ty: ERROR, span: pattern.span });
                };
                let label = port.handled.iter().find(|it| it.0 == effect).map_or(ERROR, |it| it.1);
                let (instance, generics) = self.received(request, label, operation, params.len());
                let params = self.patterns(params, &instance.function.params, bound);
                let continuation =
                    self.rest_of_port(continuation, &[instance.function.result], port, bound);
                PortPattern::Request {
                    label: self.tree_label(effect, label),
                    index,
                    generics,
                    params,
                    continuation,
                }
            }
        }
    }

    /// Binds a function that goes on with a port.
    fn rest_of_port(
        &mut self,
        pattern: &syntax::Pattern,
        params: &[NodeId],
        port: &PortType,
        bound: &mut Bound,
    ) -> Pattern {
        let mut ty = self.store.function(params, port.row, port.ty);
        if !matches!(
            pattern.kind,
            PatternKind::Name(_) | PatternKind::Wildcard | PatternKind::Error
        ) {
            let message = "the rest of a port is a function, so it takes a name or `_`";
            self.report(Diagnostic::error(pattern.span, message));
            ty = ERROR;
        }
        let pattern = self.pattern(pattern, ty, bound);
        if let draft::PatternKind::Bind(variable) = pattern.kind {
            self.locals[variable].role = Role::Continuation;
        }
        pattern
    }

    fn check_arms(
        &mut self,
        ports: &[PortType],
        checked: &[Arm],
        arms: &[syntax::Arm],
        head: Span,
    ) {
        let columns: Vec<Column> =
            ports.iter().map(|it| it.handled.iter().map(|it| it.0).collect()).collect();
        let rows: Vec<_> =
            checked.iter().map(|arm| (&arm.patterns[..], arm.guard.is_some())).collect();
        let Some(coverage) = self.coverage(&columns, &rows, head) else { return };
        for (arm, _) in arms.iter().zip(&coverage.reached).filter(|it| !it.1) {
            let span = arm.patterns[0].span.to(arm.patterns[arm.patterns.len() - 1].span);
            let mut warning = Diagnostic::warning(span, "this arm can never run")
                .note("the arms before it match all that it does");
            if let Some(name) = arms.iter().find_map(capitalised_name) {
                warning = warning.related(
                    name,
                    "this is a variable, since no constructor in scope has its name",
                );
            }
            self.warn(warning);
        }
        if coverage.missing.is_empty() {
            return;
        }
        let mut error = missing_arms(head, &coverage.missing);
        if rows.iter().any(|row| row.1) {
            error = error.note("an arm with an `if` covers nothing, since its condition may fail");
        }
        let last = &arms[arms.len() - 1];
        let separator = self.line_break_like(last.span);
        let arm = |missing| format!(",{separator}{missing} => {UNWRITTEN}");
        let replacement = coverage.missing.iter().map(arm).collect();
        let span = Span { start: last.body.span.end, ..last.body.span };
        self.report(error.fix(Fix { title: "Add the missing arms".to_owned(), span, replacement }));
    }

    /// `match e {}` needs a port whose type has no constructors.
    fn check_no_arms(&mut self, ports: &[PortType], span: Span) {
        let constructors = |port: &PortType| match self.store.head(port.ty) {
            Some(Head::Data(data)) => Some((data, &self.program.data[data].constructors)),
            _ => None,
        };
        let is_empty = |port: &PortType| {
            self.store.is_error(port.ty) || constructors(port).is_some_and(|it| it.1.is_empty())
        };
        if self.input.is_incomplete || ports.iter().any(is_empty) {
            return;
        }
        let missing = match (ports, constructors(&ports[0])) {
            ([_], Some((data, all))) => {
                let case = |(index, it): (usize, &draft::Constructor)| {
                    self.constructor_text(
                        Definition::Constructor(data, index),
                        &vec!["_".to_owned(); it.fields.len()],
                    )
                };
                all.iter().enumerate().map(case).collect()
            }
            _ => vec![vec!["_"; ports.len()].join(", ")],
        };
        let mut error = missing_arms(span, &missing);
        if ports.iter().any(|port| self.store.flexible(port.ty).is_some()) {
            error = error.help("if its type has no constructors, say so with an annotation");
        }
        let arms: Vec<_> =
            missing.iter().map(|missing| format!("{missing} => {UNWRITTEN}")).collect();
        let (end, replacement) = (span.end.saturating_sub(1), format!(" {} ", arms.join(", ")));
        let span = Span { start: end, end, ..span };
        self.report(error.fix(Fix { title: "Add the missing arms".to_owned(), span, replacement }));
    }

    /// What to put before a sibling of the item at `span`: a new line if that has one of its own.
    pub fn line_break_like(&self, span: Span) -> String {
        let before =
            self.input.sources.files[span.file].text.get(..span.start as usize).unwrap_or("");
        let code = before.trim_end_matches([' ', '\t']);
        if code.ends_with('\n') { format!("\n{}", &before[code.len()..]) } else { " ".to_owned() }
    }
}

fn missing_arms(span: Span, missing: &[String]) -> Diagnostic {
    let message = format!("this `match` does not cover {}", quoted_list(missing, "or"));
    Diagnostic::error(span, message).help(format!("add an arm: `{} => ..`", missing[0]))
}

fn capitalised_name(arm: &syntax::Arm) -> Option<Span> {
    arm.patterns.iter().find_map(|pattern| match &pattern.kind {
        PortPatternKind::Value(syntax::Pattern { kind: PatternKind::Name(name), span }) => {
            name.text.starts_with(char::is_uppercase).then_some(*span)
        }
        _ => None,
    })
}
