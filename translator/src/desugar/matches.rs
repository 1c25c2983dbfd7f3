//! `match`, and the guards that the core cannot express: those that assign or jump, and those that
//! must be tried once for each alternative of a pattern.

use super::Desugarer;
use super::code::{Code, Destination, Ended};
use super::escapes::is_imperative;
use crate::diagnostic::Diagnostic;
use crate::lean::Consume;
use crate::source::Span;
use crate::typed::*;

/// An arm is copied at most this many times.
const MAX_COPIES: usize = 64;

fn has_imperative_guard(arm: &mut Arm) -> bool {
    arm.guard.as_mut().is_some_and(is_imperative)
}

impl Desugarer<'_> {
    pub fn matching(
        &mut self,
        code: &mut Code,
        mut ports: Vec<Port>,
        mut arms: Vec<Arm>,
        (ty, span): (TypeId, Span),
        to: &Destination,
    ) -> Result<Expr, Ended> {
        self.split_guarded_alternatives(&mut arms);
        let guarded = arms.iter_mut().position(has_imperative_guard);
        if guarded.is_some()
            || ports.iter_mut().any(|it| it.handled.is_empty() && is_imperative(&mut it.value))
        {
            for port in &mut ports {
                self.run_first(code, port)?;
            }
        } else {
            ports.iter_mut().each(|port| self.apart(&mut port.value));
        }
        if let Some(place) = guarded {
            let split = self.split_after(place, ports, arms, ty, span);
            return self.finish(code, split, to);
        }
        for arm in &mut arms {
            arm.guard.iter_mut().each(|guard| self.rename(guard));
            arm.body = self.branch(self.take(&mut arm.body), to);
        }
        Ok(Expr { kind: ExprKind::Match(ports, arms), ty: self.answer, span })
    }

    /// Runs a port in a step of its own, and leaves one that gives the same outcome at any time.
    fn run_first(&mut self, code: &mut Code, port: &mut Port) -> Result<(), Ended> {
        let (ty, span) = (port.value.ty, port.value.span);
        // A guard may assign to the very variable that is matched, so even that needs a new name.
        let name = if port.handled.is_empty() {
            port.value = self.value(code, self.take(&mut port.value))?;
            self.new_variable("value", ty, span)
        } else {
            self.apart(&mut port.value);
            let thunk = self.function_type(Vec::new(), ty);
            self.new_variable("outcome", thunk, span)
        };
        code.push(self.outcome_as(name, port));
        Ok(())
    }

    /// `let name = port;`, or for one with requests `let name = match port { <m> => m };`. The port
    /// is left as `name` or `name()`.
    pub fn outcome_as(&mut self, name: VarId, port: &mut Port) -> Statement {
        let (ty, span, thunk) = (port.value.ty, port.value.span, self.variables[name].ty);
        let value = std::mem::replace(&mut port.value, self.mention(name, span));
        if port.handled.is_empty() {
            return Statement::bind(self.binder(name), value);
        }
        port.value =
            Expr { kind: ExprKind::Call(self.mention(name, span).into(), Vec::new()), ty, span };
        let outcome = self.new_variable("outcome", thunk, span);
        let patterns = vec![PortPattern::Either(self.binder(outcome))];
        let arm = Arm { patterns, guard: None, body: self.mention(outcome, span) };
        let kind = ExprKind::Match(vec![Port { value, handled: port.handled.clone() }], vec![arm]);
        Statement::bind(self.binder(name), Expr { kind, ty: thunk, span })
    }

    /// Moves the guard of the arm at `place` into its body:
    ///
    /// ```text
    /// match v { p if g => a, q => b }
    /// 'done: { match v { p => if g { break 'done a }, _ => () }; match v { q => b } }
    /// ```
    fn split_after(
        &mut self,
        place: usize,
        ports: Vec<Port>,
        mut arms: Vec<Arm>,
        ty: TypeId,
        span: Span,
    ) -> Expr {
        let (done, unit) = (self.new_variable("done", ty, span), self.unit);
        let later =
            Expr { kind: ExprKind::Match(ports.clone(), arms.split_off(place + 1)), ty, span };
        for arm in &mut arms {
            arm.body = Imperative::Jump(done, self.take(&mut arm.body)).at(unit, span);
        }
        let last = &mut arms[place];
        if let Some(guard) = last.guard.take() {
            let (yes, no) = (self.take(&mut last.body), self.unit(span));
            last.body.kind = ExprKind::If(guard.into(), yes.into(), no.into());
        }
        let anything = |port: &Port| match port.handled.is_empty() {
            true => {
                PortPattern::Value(Pattern { kind: PatternKind::Wildcard, ty: port.value.ty, span })
            }
            false => {
                let ty = self.function_type(Vec::new(), port.value.ty);
                PortPattern::Either(Pattern { kind: PatternKind::Wildcard, ty, span })
            }
        };
        let patterns = ports.iter().map(anything).collect_vec();
        arms.push(Arm { patterns, guard: None, body: self.unit(span) });
        let first = Expr { kind: ExprKind::Match(ports, arms), ty: unit, span };
        Imperative::Labelled(done, Expr::block(vec![Statement::Discard(first)], later)).at(ty, span)
    }

    /// A pattern commits to the first alternative that matches. But as in Rust, `(a, _) | (_, a) if
    /// a > 0` tries its guard with each, so such an arm becomes one arm for each.
    pub fn split_guarded_alternatives(&mut self, arms: &mut Vec<Arm>) {
        let mut place = 0;
        while place < arms.len() {
            let (mut done, mut pending) = (place, 1);
            while pending > 0 {
                let copies = copies_of(&mut arms[done]);
                pending += copies.len();
                pending -= 1;
                if copies.is_empty() {
                    done += 1;
                } else if done - place + pending <= MAX_COPIES {
                    arms.splice(done..=done, copies);
                } else {
                    let message = "this guard would be tried with too many alternatives";
                    let error = Diagnostic::error(arms[done].body.span, message);
                    return self.errors.push(error.help("write several arms, or a nested `match`"));
                }
            }
            place = done;
        }
    }
}

/// The arm with each alternative in turn of its first ambiguous pattern. Empty if it has none.
fn copies_of(arm: &mut Arm) -> Vec<Arm> {
    let alternatives = ambiguous_in(arm).map_or(Vec::new(), |it| it.children().to_vec());
    let copy = |alternative| {
        let mut copy = arm.clone();
        *ambiguous_in(&mut copy)? = alternative;
        Some(copy)
    };
    alternatives.into_iter().filter_map(copy).collect_vec()
}

fn ambiguous_in(arm: &mut Arm) -> Option<&mut Pattern> {
    arm.guard.as_ref()?;
    arm.patterns.iter_mut().find_map(|pattern| match pattern {
        PortPattern::Value(pattern) => ambiguous(pattern),
        PortPattern::Request { params, .. } => params.iter_mut().find_map(ambiguous),
        PortPattern::Either(_) => None,
    })
}

/// The first pattern in this one whose alternatives bind names, and can match the same value.
fn ambiguous(pattern: &mut Pattern) -> Option<&mut Pattern> {
    if let PatternKind::Or(all) = &pattern.kind
        && !pattern.variables().is_empty()
        && (0..all.len()).any(|at| all[..at].iter().any(|earlier| may_overlap(earlier, &all[at])))
    {
        return Some(pattern);
    }
    match &mut pattern.kind {
        PatternKind::Tuple(parts)
        | PatternKind::Constructor(_, _, parts)
        | PatternKind::Or(parts) => parts.iter_mut().find_map(ambiguous),
        PatternKind::Wildcard | PatternKind::Bind(_) | PatternKind::Literal(_) => None,
    }
}

fn may_overlap(a: &Pattern, b: &Pattern) -> bool {
    let parts_may = || a.children().iter().zip(b.children()).all(|(a, b)| may_overlap(a, b));
    match (&a.kind, &b.kind) {
        (PatternKind::Literal(a), PatternKind::Literal(b)) => a == b,
        (PatternKind::Constructor(_, a, _), PatternKind::Constructor(_, b, _)) => {
            a == b && parts_may()
        }
        (PatternKind::Tuple(_), PatternKind::Tuple(_)) => parts_may(),
        _ => true,
    }
}
