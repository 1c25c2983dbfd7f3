//! Shows the whole program after each reduction, beside the name of the rule.
//!
//! The reductions of translated code mean nothing to the reader. A body with assignments or loops
//! has a step for each statement that it begins, and other sugar has only the step that ends it.

use std::ops::ControlFlow;

use crate::interpret::{Control, Env, Observer, Rule, Stack, Top};
use crate::source::{Sources, Span};
use crate::typed::{Binding, BindingKind, Expr, ExprKind, Program, Statement};

use super::Limit;
use super::readback::{Readback, code_of};
use super::sugar::Sugar;
use super::term::{Term, text};

const WIDTH: usize = 100;
/// Holds an arrow and the longest name of a rule.
const MARGIN: usize = 15;
/// So many reductions in a row that are not shown count as a step, so that the limit stops `loop {}`.
const HIDDEN_PER_STEP: usize = 100;

pub struct Stepper<'a> {
    program: &'a Program,
    sources: &'a Sources,
    sugar: &'a Sugar,
    limit: &'a Limit<'a>,
    show: &'a mut dyn FnMut(&str) -> ControlFlow<()>,
    /// The binding as it was written, to be printed if it takes a step.
    opening: Option<String>,
    /// Whether the binding that is being evaluated is the user's.
    is_shown: bool,
    has_printed: bool,
    /// The last reduction was in translated code, so any code of `std` is what that has called.
    is_stepping_over: bool,
    /// The statement that the last step has shown, if it has shown one.
    statement: Option<Span>,
    /// How many reductions there have been since the last step.
    hidden: usize,
    /// An unwinding has stopped, and the next step is the `defer` that it has come to, if any.
    has_unwound: bool,
}

/// What a reduction has led to.
enum Reached<'e, 'p> {
    WrittenCode,
    Statement(Span, &'e Env<'p>),
    Internals,
}

/// The span of what a block does next, from the statement at `place` on.
fn next_span(expr: &Expr, place: usize) -> Span {
    let ExprKind::Block(statements, value) = &expr.kind else { return expr.span };
    match statements.get(place) {
        Some(Statement::Bind(binding)) => binding.span,
        Some(Statement::Discard(first)) => next_span(first, 0),
        None => next_span(value, 0),
    }
}

impl<'a> Stepper<'a> {
    pub fn new(
        program: &'a Program,
        sources: &'a Sources,
        sugar: &'a Sugar,
        limit: &'a Limit<'a>,
        show: &'a mut dyn FnMut(&str) -> ControlFlow<()>,
    ) -> Self {
        let (opening, is_shown, has_printed, is_stepping_over, statement) = Default::default();
        Self {
            program,
            sources,
            sugar,
            limit,
            show,
            opening,
            is_shown,
            has_printed,
            is_stepping_over,
            statement,
            hidden: 0,
            has_unwound: false,
        }
    }

    fn readback(&self) -> Readback<'a> {
        Readback::new(self.program, self.sources, self.sugar)
    }

    fn is_internal(&self, span: Span) -> bool {
        self.sugar.around(span).is_some() || self.is_stepping_over && self.sources.is_std(span)
    }

    /// Whether a value that is returned now goes to translated code.
    fn is_awaited_by_internals(&self, stack: &Stack<'_>) -> bool {
        let (readback, mut stack) = (self.readback(), stack.clone());
        let awaits = std::iter::from_fn(|| stack.pop()).find_map(|top| match &top {
            Top::Frame(frame) => Some(self.is_internal(code_of(frame)?.span)),
            Top::Delimiter(_) => readback.is_translated(&top),
        });
        awaits == Some(true)
    }

    fn reached<'e, 'p>(
        &self,
        rule: Rule,
        control: &'e Control<'p>,
        stack: &Stack<'p>,
    ) -> Reached<'e, 'p> {
        let (expr, place, env) = match control {
            Control::Evaluate(expr, env) => (expr, 0, env),
            Control::Statements(block, place, env) => (block, *place, env),
            Control::Unwind(..) => return Reached::WrittenCode,
            Control::Return(_) if rule == Rule::Defer => return Reached::Internals,
            Control::Return(_) if self.is_awaited_by_internals(stack) => return Reached::Internals,
            Control::Return(_) | Control::Repeat(_) => return Reached::WrittenCode,
        };
        // A function whose whole body is one piece of sugar is still seen to be called.
        let is_quoted_whole = rule == Rule::Call
            && !self.sources.is_std(expr.span)
            && self.sugar.around(expr.span).is_some_and(|it| !it.is_body && it.span == expr.span);
        if is_quoted_whole || !self.is_internal(expr.span) {
            return Reached::WrittenCode;
        }
        let next = next_span(expr, place);
        let is_in_body =
            !self.sources.is_std(next) && self.sugar.around(next).is_some_and(|it| it.is_body);
        match self.sugar.statement_at(next).filter(|&it| is_in_body && self.statement != Some(it)) {
            Some(statement) => Reached::Statement(statement, env),
            None => Reached::Internals,
        }
    }

    fn print(&mut self, lines: &str) {
        self.has_printed = true;
        if (self.show)(lines).is_break() {
            self.limit.stop_program();
        }
    }
}

fn layout(margin: &str, term: Term) -> String {
    let margin = text(format!("{:MARGIN$}", format!("{margin} ")));
    margin.append(term.doc.nest(MARGIN as isize)).pretty(WIDTH).to_string()
}

impl Observer for Stepper<'_> {
    fn begin(&mut self, binding: Option<&Binding>) {
        let start = match binding {
            Some(Binding { kind: BindingKind::Value(pattern, value), span, .. })
                if !self.sources.is_std(*span) =>
            {
                Some((self.readback().pattern(pattern).doc.pretty(WIDTH).to_string(), value))
            }
            Some(_) => None,
            None => self.program.main.as_ref().map(|main| ("main".to_owned(), main)),
        };
        self.is_shown = start.is_some();
        let gap = if self.has_printed { "\n" } else { "" };
        self.opening = start.map(|(name, value)| {
            let term = self.readback().expr(value, &Env::default());
            format!("{gap}{}", layout(&format!("{name} ="), term))
        });
    }

    fn reduced<'p>(&mut self, rule: Rule, control: &Control<'p>, stack: &Stack<'p>) {
        if !self.is_shown {
            return;
        }
        if rule == Rule::Defer {
            (self.has_unwound, self.statement) = (true, None);
        }
        let reached = self.reached(rule, control, stack);
        self.is_stepping_over = !matches!(reached, Reached::WrittenCode);
        if matches!(reached, Reached::Internals) {
            self.hidden += 1;
            if self.hidden.is_multiple_of(HIDDEN_PER_STEP) {
                self.limit.allows_another();
            }
            return;
        }
        self.hidden = 0;
        if !self.limit.allows_another() {
            return;
        }
        if let Some(opening) = self.opening.take() {
            self.print(&opening);
        }
        let has_unwound = std::mem::take(&mut self.has_unwound);
        let (margin, term) = match reached {
            Reached::Statement(span, env) => {
                self.statement = Some(span);
                let is_cleanup = has_unwound && self.sources.text(span).starts_with("defer");
                let margin = if is_cleanup {
                    format!("→ {}", Rule::Defer.name())
                } else {
                    "· at".to_owned()
                };
                (margin, self.readback().state_at(span, env, stack))
            }
            _ => {
                self.statement = None;
                (format!("→ {}", rule.name()), self.readback().state(control, stack))
            }
        };
        self.print(&layout(&margin, term));
    }
}
