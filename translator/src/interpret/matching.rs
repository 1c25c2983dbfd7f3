//! Patterns, and the rules for `match` once its ports have stopped.

use super::Stop;
use super::compare::order;
use super::env::Env;
use super::machine::{Control, Machine, Step};
use super::observe::Rule;
use super::stack::Pending;
use super::value::Value;
use crate::source::Span;
use crate::typed::{Arm, Expr, ExprKind, Pattern, PatternKind, PortPattern, VarId};
use std::cmp::Ordering;

impl<'p> Machine<'p, '_> {
    /// Tries the arms from the one at `first` on. Each outcome is a value or a request.
    pub(super) fn choose_arm(
        &mut self,
        expr: &'p Expr,
        first: usize,
        outcomes: Vec<Value<'p>>,
        env: Env<'p>,
    ) -> Step<'p> {
        for (place, arm) in arms(expr).iter().enumerate().skip(first) {
            let Some(inner) = self.match_arm(arm, &outcomes, &env) else { continue };
            let Some(guard) = &arm.guard else {
                self.rule = Some(Rule::Match);
                return Ok(Control::Evaluate(&arm.body, inner));
            };
            self.rule = Some(Rule::Guard);
            self.stack.push(Pending::Guard(expr, place), outcomes, inner.clone());
            return Ok(Control::Evaluate(guard, inner));
        }
        Err(Stop::Stuck("no arm matches", expr.span))
    }

    /// The later arms cannot name the variables of this one, so they may be tried in its `env`.
    pub(super) fn end_guard(
        &mut self,
        expr: &'p Expr,
        place: usize,
        outcomes: Vec<Value<'p>>,
        verdict: Value<'p>,
        env: Env<'p>,
    ) -> Step<'p> {
        match verdict {
            Value::Bool(true) => {
                self.rule = Some(Rule::If);
                Ok(Control::Evaluate(&arms(expr)[place].body, env))
            }
            Value::Bool(false) => self.choose_arm(expr, place + 1, outcomes, env),
            _ => Err(Stop::Stuck("a guard is no `Bool`", expr.span)),
        }
    }

    fn match_arm(
        &mut self,
        arm: &'p Arm,
        outcomes: &[Value<'p>],
        env: &Env<'p>,
    ) -> Option<Env<'p>> {
        let mut env = env.clone();
        let mut columns = arm.patterns.iter().zip(outcomes);
        columns.all(|(pattern, outcome)| self.match_port(pattern, outcome, &mut env)).then_some(env)
    }

    fn match_port(
        &mut self,
        pattern: &'p PortPattern,
        outcome: &Value<'p>,
        env: &mut Env<'p>,
    ) -> bool {
        match (pattern, outcome) {
            (PortPattern::Either(name), _) => {
                bind(name, &Value::Replay(vec![outcome.clone()].into()), env)
            }
            (
                PortPattern::Request { label, index, generics, params, continuation },
                Value::Request(request),
            ) => {
                let operation = request.operation;
                if (label.effect, *index) != (operation.label.effect, operation.index) {
                    return false;
                }
                env.types =
                    self.types.instantiate(env.types, generics, &operation.types, request.types);
                bind_each(params, &request.arguments, env)
                    && bind(continuation, &Value::Continuation(request.clone()), env)
            }
            (PortPattern::Request { .. }, _) | (_, Value::Request(_)) => false,
            (PortPattern::Value(pattern), value) => bind(pattern, value, env),
        }
    }
}

fn arms(expr: &Expr) -> &[Arm] {
    match &expr.kind {
        ExprKind::Match(_, arms) => arms,
        _ => &[],
    }
}

/// Binds the variables of `pattern`, and tells whether `value` matches it.
fn bind<'p>(pattern: &Pattern, value: &Value<'p>, env: &mut Env<'p>) -> bool {
    match (&pattern.kind, value) {
        (PatternKind::Wildcard, _) => true,
        (PatternKind::Bind(variable), _) => {
            env.bind(*variable, value.clone());
            true
        }
        (PatternKind::Literal(literal), _) => {
            order(&literal.into(), value) == Ok(Some(Ordering::Equal))
        }
        (PatternKind::Or(all), _) => all.iter().any(|pattern| bind(pattern, value, env)),
        (PatternKind::Tuple(patterns), Value::Tuple(items)) => bind_each(patterns, items, env),
        (PatternKind::Constructor(_, wanted, patterns), Value::Data(_, found, fields)) => {
            *wanted == *found as usize && bind_each(patterns, fields, env)
        }
        _ => false,
    }
}

fn bind_each<'p>(patterns: &[Pattern], values: &[Value<'p>], env: &mut Env<'p>) -> bool {
    patterns.len() == values.len()
        && patterns.iter().zip(values).all(|(pattern, value)| bind(pattern, value, env))
}

/// For patterns that cover every case.
pub(super) fn bind_all<'p>(
    patterns: &[Pattern],
    values: &[Value<'p>],
    env: &mut Env<'p>,
    span: Span,
) -> Result<(), Stop> {
    if bind_each(patterns, values, env) { Ok(()) } else { Err(mismatch(span)) }
}

pub(super) fn mismatch(span: Span) -> Stop {
    Stop::Stuck("a value does not match its pattern", span)
}

/// The part of `whole` that `pattern` binds to `variable`.
pub(super) fn part<'p>(pattern: &Pattern, whole: &Value<'p>, variable: VarId) -> Option<Value<'p>> {
    let mut env = Env::default();
    bind(pattern, whole, &mut env).then(|| env.get(variable).cloned())?
}
