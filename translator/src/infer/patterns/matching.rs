//! `match`, with its ports.

use super::coverage::Column;
use super::pattern::Bound;
use crate::infer::Checker;
use crate::infer::draft::{self, Arm, Expr, ExprKind, NodeId, Pattern, Port, PortPattern};
use crate::infer::effects::perform::Ambient;
use crate::infer::expressions::name::Role;
use crate::infer::imperative::flow::Barrier;
use crate::infer::types::store::{ERROR, Head};
use crate::infer::types::want::Want;
use crate::lean::Consume;
use crate::resolve::Definition;
use crate::source::Span;
use crate::syntax::{self, PatternKind, PortPatternKind};
use crate::typed::EffectId;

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
            let check = |this: &mut Self| {
                this.expr(value, Want::from(port.ty), Ambient { row: port.row, ..at })
            };
            let value = match port.handled.is_empty() {
                true => check(self),
                false => self.behind(Barrier::Port, value.span, check),
            };
            let handled = port.handled.iter().map(|&(it, label)| self.tree_label(it, label));
            ports.push(Port { value, handled: handled.collect_vec() });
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
        let checked = arms.iter().enumerate().map(arm).collect_vec();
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
        let requests = arms.iter().map(request).collect_vec();
        let handled = self.labels_of(&requests);
        let labels = handled.iter().map(|it| it.1).collect_vec();
        let row = self.store.row(&labels, if self.faults == faults { at.row } else { ERROR });
        PortType { ty: self.store.fresh(), handled, row, requests }
    }

    fn arm_patterns(
        &mut self,
        arm: &syntax::Arm,
        index: usize,
        ports: &[PortType],
    ) -> Vec<PortPattern> {
        let mut bound = Bound::of_arm();
        let faulty = PortType { ty: ERROR, handled: Vec::new(), row: ERROR, requests: Vec::new() };
        let fits = arm.patterns.len() == ports.len();
        if !fits {
            self.report_arm_width(arm, ports.len());
        }
        let pattern = |(column, pattern)| {
            self.port_pattern(
                pattern,
                if fits { &ports[column] } else { &faulty },
                index,
                &mut bound,
            )
        };
        let patterns = arm.patterns.iter().enumerate().map(pattern).collect_vec();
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
            self.report_continuation_pattern(pattern.span);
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
            ports.iter().map(|it| it.handled.iter().map(|it| it.0).collect_vec()).collect_vec();
        let rows = checked.iter().map(|arm| (&arm.patterns[..], arm.guard.is_some())).collect_vec();
        let Some(coverage) = self.coverage(&columns, &rows, head) else { return };
        for (arm, _) in arms.iter().zip(&coverage.reached).filter(|it| !it.1) {
            self.warn_of_unreachable_arm(arm, arms);
        }
        if !coverage.missing.is_empty() {
            self.report_missing_arms(&coverage.missing, arms, head);
        }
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
                all.iter().enumerate().map(case).collect_vec()
            }
            _ => vec![vec!["_"; ports.len()].join(", ")],
        };
        let is_undecided = ports.iter().any(|port| self.store.flexible(port.ty).is_some());
        self.report_no_arms(&missing, is_undecided, span);
    }
}
