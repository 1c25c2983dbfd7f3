//! The machine's loop, and the rules for expressions that involve no effects.

use super::env::Env;
use super::mentions::Mentions;
use super::observe::{Event, Mark, Rule};
use super::primitive::on_integers;
use super::stack::{Delimiter, Frame, Pending, Stack, Top};
use super::types::Types;
use super::unwinding::Unwinding;
use super::value::{Request, Value};
use super::{Settings, Stop, matching};
use crate::index::Table;
use crate::source::Span;
use crate::typed::{Expr, ExprKind, Function, Literal, Program, Type, VarId};
use std::rc::Rc;
use std::sync::atomic::Ordering;

/// About what a frame takes, with the variables that it keeps alive.
const BYTES_PER_FRAME: usize = 192;

/// What is in the hole of the evaluation context.
pub enum Control<'p> {
    Evaluate(&'p Expr, Env<'p>),
    /// A block, from the statement at this place on.
    Statements(&'p Expr, usize, Env<'p>),
    /// The operation of a request, to be performed again.
    Repeat(Rc<Request<'p>>),
    /// What a continuation that was given up gets in place of a value.
    Unwind(Rc<Unwinding<'p>>, Span),
    Return(Value<'p>),
}

/// One transition.
pub(super) type Step<'p> = Result<Control<'p>, Stop>;

pub struct Machine<'p, 's> {
    pub(super) program: &'p Program,
    pub(super) settings: Settings<'s>,
    pub(super) stack: Stack<'p>,
    pub(super) globals: Table<VarId, Option<Value<'p>>>,
    pub(super) types: Types<'p>,
    pub(super) mentions: Mentions<'p>,
    /// The rule that this transition applies. The others only look for the next redex.
    pub(super) rule: Option<Rule>,
    /// Of the expression that was last begun.
    span: Option<Span>,
    marks: u64,
}

/// The operands of an expression are evaluated, left to right, before its rule applies.
pub fn operand(expr: &Expr, place: usize) -> Option<&Expr> {
    match &expr.kind {
        ExprKind::Tuple(items) | ExprKind::List { items, .. } | ExprKind::Unwinding(_, items) => {
            items.get(place)
        }
        ExprKind::Call(callee, _) if place == 0 => Some(callee),
        ExprKind::Call(_, arguments) => arguments.get(place - 1),
        ExprKind::Binary(_, _, left, right) => [&**left, right].get(place).copied(),
        ExprKind::Match(ports, _) => ports.get(place).map(|port| &port.value),
        ExprKind::Handler(handler) => handler.params.get(place).map(|(_, initial)| initial),
        ExprKind::Negate(first)
        | ExprKind::Not(first)
        | ExprKind::If(first, ..)
        | ExprKind::Handle(first, _)
        | ExprKind::Elab(first, _) => (place == 0).then_some(first),
        _ => None,
    }
}

/// Whether nothing of `expr` is left to evaluate once it has its operands.
fn is_strict(expr: &Expr) -> bool {
    use ExprKind::{Binary, Call, List, Negate, Not, Tuple, Unwinding};
    matches!(
        expr.kind,
        Tuple(_) | List { .. } | Call(..) | Binary(..) | Negate(_) | Not(_) | Unwinding(..)
    )
}

impl<'p, 's> Machine<'p, 's> {
    pub fn new(program: &'p Program, settings: Settings<'s>) -> Self {
        Self {
            program,
            settings,
            stack: Stack::default(),
            globals: program.variables.ids().map(|_| None).collect(),
            types: Types::new(program),
            mentions: Mentions::new(program),
            rule: None,
            span: None,
            marks: 0,
        }
    }

    /// Once the bindings are defined, gives the text of `main`'s value unless that is `()`.
    pub fn run_main(&mut self) -> Result<Option<String>, Stop> {
        let value = self.main_value()?;
        (!value.is_unit()).then(|| self.show(&value)).transpose()
    }

    /// Likewise, but gives the value itself. That of a library is `()`.
    pub fn main_value(&mut self) -> Result<Value<'p>, Stop> {
        let Some(main) = &self.program.main else { return Ok(Value::unit()) };
        if let Some(observer) = &mut self.settings.observer {
            observer.begin(None);
        }
        self.run(Control::Evaluate(main, Env::default()))
    }

    /// Goes on until the stack is empty.
    pub(super) fn run(&mut self, mut control: Control<'p>) -> Result<Value<'p>, Stop> {
        loop {
            self.check_limits()?;
            control = match control {
                Control::Evaluate(expr, env) => self.evaluate(expr, env)?,
                Control::Statements(block, place, env) => self.statements(block, place, env)?,
                Control::Repeat(request) => {
                    let Request { operation, types, ref arguments, span, .. } = *request;
                    self.perform(operation, types, arguments.clone(), span)?
                }
                Control::Unwind(it, span) => self.unwind(Rc::unwrap_or_clone(it), span)?,
                Control::Return(value) => match self.stack.pop() {
                    Some(Top::Frame(frame)) => self.fill(frame, value)?,
                    Some(Top::Delimiter(delimiter)) => self.leave(delimiter, value)?,
                    None => return Ok(value),
                },
            };
            if let (Some(rule), Some(observer)) = (self.rule.take(), &mut self.settings.observer) {
                observer.reduced(rule, &control, &self.stack);
            }
        }
    }

    pub(super) fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        let budget = &mut self.settings.budget;
        *budget = budget.checked_sub(steps as u64).ok_or(Stop::OutOfBudget)?;
        Ok(())
    }

    fn check_limits(&mut self) -> Result<(), Stop> {
        self.spend(1)?;
        let Settings { interrupt, stack_limit_mb, .. } = self.settings;
        if interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Stop::Interrupted);
        }
        match self.span {
            Some(span) if self.stack.depth() / ((1 << 20) / BYTES_PER_FRAME) >= stack_limit_mb => {
                Err(Stop::StackLimit(stack_limit_mb, span))
            }
            _ => Ok(()),
        }
    }

    fn evaluate(&mut self, expr: &'p Expr, env: Env<'p>) -> Step<'p> {
        self.span = Some(expr.span);
        if let Some(value) = self.immediate(expr, &env) {
            return Ok(Control::Return(value));
        }
        match &expr.kind {
            ExprKind::Variable(variable, types) => self.instance(*variable, types, &env, expr.span),
            ExprKind::Argument(variable) => self.run_argument(expr, *variable, &env),
            ExprKind::CallByName(operation, arguments) => {
                self.elaborate(expr, operation, arguments, &env)
            }
            ExprKind::Block(..) => self.statements(expr, 0, env),
            ExprKind::Lift(label, body) => {
                self.stack.enter(Delimiter::Lift(label, self.types.label(label, env.types)));
                Ok(Control::Evaluate(body, env))
            }
            _ => self.operands(expr, Vec::new(), env),
        }
    }

    /// The value of an expression that takes no step.
    fn immediate(&mut self, expr: &'p Expr, env: &Env<'p>) -> Option<Value<'p>> {
        Some(match &expr.kind {
            ExprKind::Literal(literal) => literal.into(),
            ExprKind::Variable(variable, types) => self.variable(*variable, types, env)?,
            ExprKind::Constructor(data, place) => Value::Constructor(*data, *place as u32),
            ExprKind::Operation(operation) => Value::Operation(operation, expr.span, env.types),
            ExprKind::Extern(function, types) => {
                self.extern_value(*function, types, env.types, expr.span)
            }
            ExprKind::Function(function) => {
                Value::Closure(function, self.mentions.captured(expr, env))
            }
            ExprKind::Elaboration(label, clauses) => self.elaboration(expr, label, clauses, env),
            _ => return None,
        })
    }

    /// The value of an operator on two integers that take no step, such as `n - 1`. It spares the
    /// frame that would wait for it. An observer is shown the step instead.
    fn shortcut(&self, expr: &Expr, env: &Env<'p>) -> Option<Value<'p>> {
        let ExprKind::Binary(operator, _, left, right) = &expr.kind else { return None };
        let integer = |operand: &Expr| match operand.kind {
            ExprKind::Literal(Literal::Int(number)) => Some(number),
            ExprKind::Variable(variable, _) => match env.get(variable)? {
                Value::Int(number) => Some(*number),
                _ => None,
            },
            _ => None,
        };
        let is_unobserved = self.settings.observer.is_none();
        is_unobserved.then(|| on_integers(*operator, integer(left)?, integer(right)?))?
    }

    /// Evaluates the operands of `expr` that come after `values`, and then applies its rule.
    fn operands(&mut self, expr: &'p Expr, mut values: Vec<Value<'p>>, env: Env<'p>) -> Step<'p> {
        while let Some(next) = operand(expr, values.len()) {
            if let Some(value) = self.immediate(next, &env).or_else(|| self.shortcut(next, &env)) {
                values.push(value);
                continue;
            }
            let place = values.len();
            let is_last = is_strict(expr) && operand(expr, place + 1).is_none();
            let kept = if is_last { Env::default() } else { self.mentions.kept_during(next, &env) };
            self.stack.push(Pending::Operand(expr), values, kept);
            if let ExprKind::Match(ports, _) = &expr.kind {
                self.open_port(&ports[place], &env);
            }
            return Ok(Control::Evaluate(next, env));
        }
        if is_strict(expr) {
            drop(env);
            self.reduce_strict(expr, values)
        } else {
            self.reduce(expr, values, env)
        }
    }

    fn reduce_strict(&mut self, expr: &'p Expr, mut values: Vec<Value<'p>>) -> Step<'p> {
        let value = match (&expr.kind, &self.program.types[expr.ty]) {
            (ExprKind::Call(..), _) => {
                self.tell(Event::Call(expr.span));
                return self.call(values.remove(0), values, expr.span);
            }
            (ExprKind::Unwinding(primitive, _), _) => {
                return self.primitive(*primitive, values, expr.span);
            }
            (ExprKind::Tuple(_), _) => Value::tuple(values),
            (ExprKind::List { cons, nil, .. }, Type::Data(data, _)) => {
                Value::list(*data, *cons, *nil, values)
            }
            _ => {
                self.rule = Some(Rule::Primitive);
                self.operate(expr, values)?
            }
        };
        Ok(Control::Return(value))
    }

    fn reduce(&mut self, expr: &'p Expr, values: Vec<Value<'p>>, env: Env<'p>) -> Step<'p> {
        match (&expr.kind, values.as_slice()) {
            (ExprKind::If(_, then, otherwise), [Value::Bool(truth)]) => {
                self.rule = Some(Rule::If);
                Ok(Control::Evaluate(if *truth { then } else { otherwise }, env))
            }
            (ExprKind::Match(..), _) => self.choose_arm(expr, 0, values, env),
            (ExprKind::Handler(code), _) => {
                Ok(Control::Return(self.handler(code, expr.span, values, &env)))
            }
            (ExprKind::Handle(_, body), [Value::Handler(handler)]) => {
                let handler = handler.clone();
                drop(values);
                self.install(expr, handler);
                Ok(Control::Evaluate(body, env))
            }
            (ExprKind::Elab(_, body), [Value::Elaboration(elaboration)]) => {
                self.stack.enter(Delimiter::Elab(elaboration.clone()));
                Ok(Control::Evaluate(body, env))
            }
            _ => Err(Stop::Stuck("an operand has the wrong type", expr.span)),
        }
    }

    /// Puts a value in the hole of a frame.
    fn fill(&mut self, frame: Frame<'p>, value: Value<'p>) -> Step<'p> {
        let Frame { pending, mut values, env } = frame;
        match pending {
            Pending::Operand(expr) => {
                values.push(value);
                self.operands(expr, values, env)
            }
            Pending::Statement(block, place) => self.end_statement(block, place, value, env),
            Pending::Guard(expr, place) => self.end_guard(expr, place, values, value, env),
            Pending::Instantiate(types) => Ok(self.evaluate_instance(values, types, None)),
            Pending::Instance(types, wanted) => self.end_instance(&values, types, wanted, value),
            Pending::Attempt => Ok(self.end_attempt(value)),
            Pending::Finish(mark) => {
                self.tell(Event::Finish { mark, value: &value });
                Ok(Control::Return(value))
            }
        }
    }

    pub(super) fn call(
        &mut self,
        callee: Value<'p>,
        arguments: Vec<Value<'p>>,
        span: Span,
    ) -> Step<'p> {
        match callee {
            Value::Closure(function, env) => {
                self.rule = Some(Rule::Call);
                enter(function, &arguments, env, span)
            }
            Value::Constructor(data, place) => {
                Ok(Control::Return(Value::Data(data, place, arguments.into())))
            }
            Value::Extern(function, named) => {
                self.rule = Some(Rule::Primitive);
                self.call_extern(function, arguments, named).map(Control::Return)
            }
            Value::Operation(operation, named, types) => {
                self.perform(operation, types, arguments.into(), named)
            }
            Value::Resumption(resumption) => self.resume(&resumption, arguments, span),
            Value::Continuation(request) => self.continue_port(&request, arguments, span),
            Value::Replay(outcome) => self.replay(&outcome[0]),
            _ => Err(Stop::Stuck("what is called is no function", span)),
        }
    }

    pub(super) fn new_mark(&mut self) -> Mark {
        self.marks += 1;
        Mark(self.marks)
    }

    /// Passes an event to the observer, if that wants it.
    pub(super) fn tell(&mut self, event: Event<'_, 'p>) -> bool {
        let observer = self.settings.observer.as_mut().filter(|it| it.wants_events());
        observer.map(|observer| observer.event(event)).is_some()
    }

    /// Also arranges for the `Finish` of the event, which has this mark.
    pub(super) fn tell_until_finished(&mut self, mark: Mark, event: Event<'_, 'p>) {
        if self.tell(event) {
            self.stack.push(Pending::Finish(mark), Vec::new(), Env::default());
        }
    }
}

/// `fn(p..) { body }(v..)  ->  body[p.. := v..]`. It pushes nothing, so a tail call takes no space.
pub(super) fn enter<'p>(
    function: &'p Function,
    arguments: &[Value<'p>],
    mut env: Env<'p>,
    span: Span,
) -> Step<'p> {
    matching::bind_all(&function.params, arguments, &mut env, span)?;
    Ok(Control::Evaluate(&function.body, env))
}
