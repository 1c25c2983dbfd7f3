//! Follows the code that holds a continuation, a clause or an arm, until that is used or given up.
//!
//! ```text
//! ask() {                              ask() {
//!     if a { log(resume(1)) }              let mut used = false;
//!     if b { resume(f()) }        =>       if a { used = true; log(resume(1)) }
//!     else { 0 }                           if b { resume(f() or else, unless used, give up and unwind) }
//! }                                        else { if !used { give up }; 0 }
//!                                      }
//! ```
//!
//! The flag is left out where it is known at each point whether the continuation has been used, as it
//! nearly always is. A tail call of `resume` stays one.

use super::liveness::{Liveness, any_inside, may_perform, performs_itself};
use super::one_operation;
use crate::desugar::Desugarer;
use crate::desugar::code::is_inert;
use crate::desugar::escapes::{Escapes, Part, each_part, each_part_of_binding};
use crate::index::Map;
use crate::lean::{Consume, PushAll};
use crate::source::Span;
use crate::typed::*;

#[derive(Clone, Copy)]
pub struct Held<'h> {
    pub continuation: VarId,
    pub release: Release<'h>,
}

/// How a continuation is given up.
#[derive(Clone, Copy)]
pub enum Release<'h> {
    /// The rest of the clause runs after the unwinding. These are its handler's parameters.
    Clause(&'h [VarId]),
    /// This expression unwinds it, and then gives `()`.
    By(&'h Expr),
}

/// Whether the continuation has been used or given up, at some point of the code.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Used {
    No,
    Yes,
    Maybe,
    Unreached,
}

impl Used {
    fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::Unreached, only) | (only, Self::Unreached) => only,
            _ if self == other => self,
            _ => Self::Maybe,
        }
    }
}

struct Holder<'h, 'd, 'p> {
    to: &'d mut Desugarer<'p>,
    release: Release<'h>,
    live: Liveness,
    used: Used,
    /// What the jumps so far bring to each label.
    arriving: Map<VarId, Used>,
    flag: Option<VarId>,
    needs_flag: bool,
    /// How many loops and other regions stand around. The rest of a clause cannot be made a closure
    /// from inside one, and only a handler around the whole clause can capture it.
    regions: usize,
    needs_handler: bool,
    /// Where an unwinding goes that passes through before the continuation is used.
    abandoned: Option<VarId>,
    gives_up: bool,
}

impl Desugarer<'_> {
    /// Rewrites `body`, and tells whether it may give the continuation up.
    pub(super) fn hold(&mut self, held: Held, body: &mut Expr) -> bool {
        let original = body.clone();
        let first = Holder::new(self, held, None).rewrite(body);
        if !first.needs_flag && !first.needs_handler {
            return first.gives_up;
        }
        let (needs_flag, needs_handler, span) = (first.needs_flag, first.needs_handler, body.span);
        *body = original;
        let flag = needs_flag.then(|| self.new_variable("used", self.boolean, span));
        let (Release::Clause(state), true) = (held.release, needs_handler) else {
            return Holder::new(self, held, flag).rewrite(body).gives_up;
        };
        let (request, handler) = self.capturing_the_rest(held.continuation, state, body.ty, span);
        Holder::new(self, Held { release: Release::By(&request), ..held }, flag).rewrite(body);
        body.kind = ExprKind::Handle(handler.into(), Box::new(body.clone()));
        true
    }

    /// A call of a new operation, and a handler that gives up `outer` when that is performed.
    fn capturing_the_rest(
        &mut self,
        outer: VarId,
        state: &[VarId],
        ty: TypeId,
        span: Span,
    ) -> (Expr, Expr) {
        let name = |text: &str| Name { text: text.to_owned(), span, docs: Vec::new() };
        let effect = self.effects.push(one_operation(
            name("GiveUp"),
            name("give_up"),
            Vec::new(),
            self.unit,
        ));
        let label = Label { effect, arguments: Vec::new() };
        let operation =
            ExprKind::Operation(OperationUse { label: label.clone(), index: 0, types: Vec::new() });
        let operation =
            Expr { kind: operation, ty: self.function_type(Vec::new(), self.unit), span };
        let request =
            Expr { kind: ExprKind::Call(operation.into(), Vec::new()), ty: self.unit, span };

        let resume = self.function_type(vec![self.unit], ty);
        let resume = self.new_variable("rest", resume, span);
        let rest = ExprKind::Call(self.mention(resume, span).into(), vec![self.unit(span)]);
        let rest = self.thunk(Expr { kind: rest, ty, span });
        let body = self.give_up(outer, self.latest(state, span), rest, ty);
        let clause = Clause {
            label: label.clone(),
            index: 0,
            generics: Vec::new(),
            params: Vec::new(),
            resume: Some(resume),
            body,
            span,
        };
        let handler = Handler {
            handled: vec![label],
            params: Vec::new(),
            on_return: None,
            clauses: vec![clause],
        };
        (request, self.handler_value(handler, ty, ty, span))
    }
}

impl<'h, 'd, 'p> Holder<'h, 'd, 'p> {
    fn new(to: &'d mut Desugarer<'p>, held: Held<'h>, flag: Option<VarId>) -> Self {
        Self {
            to,
            release: held.release,
            live: Liveness { variable: held.continuation, labels: Map::default() },
            used: Used::No,
            arriving: Map::default(),
            flag,
            needs_flag: false,
            regions: 0,
            needs_handler: false,
            abandoned: None,
            gives_up: false,
        }
    }

    fn rewrite(mut self, body: &mut Expr) -> Self {
        let (ty, span) = (body.ty, body.span);
        self.walk(body, false);
        // 'done: { let u = 'abandoned: { break 'done body }; give up; unwind(u) }
        if let Some(abandoned) = self.abandoned {
            let (done, unwinding) =
                (self.to.new_variable("done", ty, span), self.to.variables[abandoned].ty);
            let finished = Imperative::Jump(done, self.to.take(body)).at(unwinding, span);
            let caught = self.to.new_variable("unwinding", unwinding, span);
            let stopped = Imperative::Labelled(abandoned, finished).at(unwinding, span);
            let steps = vec![
                Statement::bind(self.to.binder(caught), stopped),
                Statement::Discard(self.release(span)),
            ];
            let go_on = Primitive::Unwind.of(vec![self.to.mention(caught, span)], ty, span);
            *body = Imperative::Labelled(done, Expr::block(steps, go_on)).at(ty, span);
        }
        if let Some(flag) = self.flag {
            let first = Statement::bind(self.to.binder(flag), self.truth(false, span));
            *body = Expr::block(vec![first], self.to.take(body));
        }
        self
    }

    fn truth(&self, truth: bool, span: Span) -> Expr {
        Expr { kind: ExprKind::Literal(Literal::Bool(truth)), ty: self.to.boolean, span }
    }

    fn release(&mut self, span: Span) -> Expr {
        self.gives_up = true;
        match self.release {
            Release::Clause(state) => {
                Imperative::GiveUp(self.live.variable, state.to_vec()).at(self.to.unit, span)
            }
            Release::By(expr) => expr.clone(),
        }
    }

    /// `if used { yes } else { no }`, where that is not known.
    fn unless_used(&mut self, yes: Expr, no: Expr) -> Expr {
        self.needs_flag |= self.used == Used::Maybe;
        let Some(flag) = self.flag.filter(|_| self.used == Used::Maybe) else { return no };
        let (ty, span) = (no.ty, no.span);
        Expr {
            kind: ExprKind::If(self.to.mention(flag, span).into(), yes.into(), no.into()),
            ty,
            span,
        }
    }

    /// The step, if it takes one, that records a use.
    fn note_use(&mut self, span: Span) -> Option<Statement> {
        self.used = Used::Yes;
        Some(Statement::Discard(
            Imperative::Assign(self.flag?, self.truth(true, span)).at(self.to.unit, span),
        ))
    }

    fn give_up(&mut self, span: Span) -> Vec<Statement> {
        let release = self.release(span);
        let release = Statement::Discard(self.unless_used(self.to.unit(span), release));
        [release].into_iter().chain(self.note_use(span)).collect_vec()
    }

    fn is_held(&self) -> bool {
        matches!(self.used, Used::No | Used::Maybe)
    }

    fn is_in_region(&self) -> bool {
        self.regions > 0 && matches!(self.release, Release::Clause(_))
    }

    fn prefix(&mut self, steps: impl IntoIterator<Item = Statement>, expr: &mut Expr) {
        *expr = Expr::block(steps.into_iter().collect_vec(), self.to.take(expr));
    }

    /// `after` is whether the continuation may still be named after `expr`.
    fn walk(&mut self, expr: &mut Expr, after: bool) {
        let span = expr.span;
        if self.is_held() && !self.live.before(expr, after) {
            // Code that calls nothing cannot tell whether the unwinding comes before it or after.
            let calls = any_inside(expr, |kind| {
                matches!(
                    kind,
                    ExprKind::Call(..) | ExprKind::CallByName(..) | ExprKind::Argument(_)
                )
            });
            if calls || !self.is_in_region() {
                self.needs_handler |= self.is_in_region();
                let steps = self.give_up(span);
                self.pass_over(expr);
                return self.prefix(steps, expr);
            }
        }
        if !self.is_held() {
            return self.pass_over(expr);
        }
        let Escapes { assigned, jumps, .. } = Escapes::of(expr);
        if assigned.is_empty() && jumps.is_empty() && !self.live.is_named_in(expr) {
            return self.guard(expr);
        }
        self.descend(expr, after);
        if self.is_held() && !after && !self.is_in_region() {
            let value = self.to.new_variable("value", expr.ty, span);
            let mut steps = vec![Statement::bind(self.to.binder(value), self.to.take(expr))];
            steps.push_all(self.give_up(span));
            *expr = Expr::block(steps, self.to.mention(value, span));
        }
    }

    fn pass_over(&mut self, expr: &mut Expr) {
        Escapes::of(expr).jumps.into_iter().each(|label| self.arrive(label));
    }

    fn arrive(&mut self, label: VarId) {
        let arriving = self.arriving.entry(label).or_insert(Used::Unreached);
        *arriving = arriving.or(self.used);
    }

    /// If an unwinding can come out of `expr`, stops that until the continuation is given up too.
    fn guard(&mut self, expr: &mut Expr) {
        if !may_perform(expr, &self.to.pure_functions) {
            return;
        }
        let (ty, span, unwinding) = (expr.ty, expr.span, self.to.unwinding().ty);
        let abandoned =
            self.abandoned.unwrap_or_else(|| self.to.new_variable("abandoned", unwinding, span));
        self.abandoned = Some(abandoned);
        let caught = self.to.new_variable("unwinding", unwinding, span);
        let go_on = Primitive::Unwind.of(vec![self.to.mention(caught, span)], ty, span);
        let leave = Imperative::Jump(abandoned, self.to.mention(caught, span)).at(ty, span);
        let (then, attempted) =
            (self.unless_used(go_on, leave), self.to.attempt(self.to.take(expr)));
        *expr = self.to.or_else(attempted, ty, |to, it| {
            Expr::block(vec![Statement::bind(to.binder(caught), it)], then)
        });
    }

    fn in_region(&mut self, expr: &mut Expr, after: bool) {
        self.regions += 1;
        self.walk(expr, after);
        self.regions -= 1;
    }

    fn descend(&mut self, expr: &mut Expr, after: bool) {
        // These capture the continuation before any part of them that is followed here runs.
        let captures = match &expr.kind {
            ExprKind::Variable(..) => true,
            ExprKind::Match(ports, _) => {
                ports.iter().any(|it| !it.handled.is_empty() && self.live.is_named_in(&it.value))
            }
            ExprKind::Imperative(form) => match &**form {
                Imperative::Each(Each { generator: apart, .. }) | Imperative::Defer(apart, _) => {
                    self.live.is_named_in(apart)
                }
                _ => false,
            },
            _ => false,
        };
        if captures {
            let step = self.note_use(expr.span);
            self.pass_over(expr);
            return self.prefix(step, expr);
        }
        match &mut expr.kind {
            ExprKind::Block(statements, value) => self.block(statements, value, after),
            ExprKind::If(condition, yes, no) => {
                let later = self.live.before(yes, after) | self.live.before(no, after);
                self.walk(condition, later);
                let start = self.used;
                self.walk(yes, after);
                let first = std::mem::replace(&mut self.used, start);
                self.walk(no, after);
                self.used = self.used.or(first);
            }
            ExprKind::Match(ports, arms) => self.matching(ports, arms, after),
            ExprKind::Elab(elaboration, body) => {
                let later = self.live.before(body, after);
                self.walk(elaboration, later);
                self.in_region(body, after);
            }
            ExprKind::Lift(_, body) => self.in_region(body, after),
            ExprKind::Imperative(form) => self.imperative(form, after),
            _ => self.strict(expr, after),
        }
    }

    fn imperative(&mut self, form: &mut Imperative, after: bool) {
        match form {
            Imperative::Assign(_, inner) | Imperative::WithSelf(_, inner) => {
                self.walk(inner, after)
            }
            Imperative::Defer(_, body) => self.in_region(body, after),
            Imperative::Labelled(label, body) => {
                self.live.labels.insert(*label, after);
                self.walk(body, after);
                self.used = self.used.or(self.arriving.remove(label).unwrap_or(Used::Unreached));
            }
            Imperative::Jump(label, value) => {
                self.walk(value, self.live.labels.get(label) == Some(&true));
                self.arrive(*label);
                self.used = Used::Unreached;
            }
            Imperative::Loop(body) => {
                self.repeat(body, false);
                self.used = Used::Unreached;
            }
            Imperative::Each(each) => self.repeat(&mut each.body, after),
            Imperative::GiveUp(..) => unreachable!("only another clause has one"),
        }
    }

    fn repeat(&mut self, body: &mut Expr, after: bool) {
        if self.live.is_named_in(body) {
            self.used = Used::Maybe;
        }
        let (start, again) = (self.used, after | self.live.before(body, after));
        self.in_region(body, again);
        self.used = self.used.or(start);
    }

    /// Whether the continuation is live after each of these parts, which run in order.
    fn live_after_each(&mut self, parts: &mut [(&mut Expr, Part)], mut after: bool) -> Vec<bool> {
        let mut all = vec![false; parts.len()];
        for (place, (part, how)) in parts.iter_mut().enumerate().rev() {
            all[place] = after;
            after = match how {
                Part::Inline => self.live.before(part, after),
                Part::Apart => after || self.live.is_named_in(part),
            };
        }
        all
    }

    fn block(&mut self, statements: &mut Vec<Statement>, value: &mut Expr, after: bool) {
        let (mut parts, mut places, mut uses) = (Vec::new(), Vec::new(), Vec::new());
        for (place, statement) in statements.iter_mut().enumerate() {
            match statement {
                Statement::Bind(binding) => {
                    each_part_of_binding(binding, &mut |part, how| parts.push((part, how)))
                }
                Statement::Discard(expr) => parts.push((expr, Part::Inline)),
            }
            places.resize(parts.len(), place);
        }
        let last = self.live.before(value, after);
        let afters = self.live_after_each(&mut parts, last);
        for (((part, how), after), place) in parts.into_iter().zip(afters).zip(places) {
            match how {
                Part::Inline => self.walk(part, after),
                Part::Apart if self.is_held() && self.live.is_named_in(part) => {
                    uses.push_all(self.note_use(part.span).map(|step| (place, step)));
                }
                Part::Apart => {}
            }
        }
        uses.into_iter().rev().each(|(place, step)| statements.insert(place, step));
        self.walk(value, after);
    }

    fn matching(&mut self, ports: &mut [Port], arms: &mut [Arm], after: bool) {
        let plain = ports.iter_mut().filter(|port| port.handled.is_empty());
        let mut parts = plain.map(|port| (&mut port.value, Part::Inline)).collect_vec();
        let last = self.live.before_arms(arms, after);
        let afters = self.live_after_each(&mut parts, last);
        parts.into_iter().zip(afters).each(|((value, _), after)| self.walk(value, after));
        let (mut trying, mut ended) = (self.used, Used::Unreached);
        for place in 0..arms.len() {
            let Some((arm, later)) = arms[place..].split_first_mut() else { break };
            self.used = trying;
            if let Some(guard) = &mut arm.guard {
                let next =
                    self.live.before(&mut arm.body, after) | self.live.before_arms(later, after);
                self.walk(guard, next);
                trying = trying.or(self.used);
            }
            self.walk(&mut arm.body, after);
            ended = ended.or(self.used);
        }
        self.used = ended;
    }

    /// An expression that evaluates its operands, and then acts. A call uses the continuation only then.
    fn strict(&mut self, expr: &mut Expr, after: bool) {
        let (span, performs) = (expr.span, performs_itself(&expr.kind, &self.to.pure_functions));
        let is_call = matches!(&expr.kind, ExprKind::Call(callee, _) if is_inert(callee));
        let mut parts = Vec::new();
        each_part(expr, &mut |part, how| parts.push((part, how)));
        let callee = is_call.then(|| parts.remove(0).0);
        let (apart, mut operands): (Vec<_>, Vec<_>) =
            parts.into_iter().partition(|it| it.1 == Part::Apart);
        let is_use = callee
            .into_iter()
            .chain(apart.into_iter().map(|it| it.0))
            .any(|it| self.live.is_named_in(it));
        let afters = self.live_after_each(&mut operands, after || is_use);
        operands.iter_mut().zip(afters).each(|((operand, _), after)| self.walk(operand, after));
        let needs_step = if is_use { self.flag.is_some() } else { performs };
        if !self.is_held() || !needs_step {
            self.used = if is_use && self.is_held() { Used::Yes } else { self.used };
            return;
        }
        let mut steps = Vec::new();
        for (operand, _) in operands {
            let name = self.to.new_variable("value", operand.ty, span);
            steps.push(Statement::bind(
                self.to.binder(name),
                std::mem::replace(operand, self.to.mention(name, span)),
            ));
        }
        if is_use {
            steps.push_all(self.note_use(span));
        } else if after {
            self.guard(expr);
        } else {
            self.needs_handler |= self.is_in_region();
            steps.push_all(self.give_up(span));
        }
        self.prefix(steps, expr);
    }
}
