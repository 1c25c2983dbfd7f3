//! The rules for handlers, `lift`, ports and elaborations.

use super::env::Env;
use super::machine::{Control, Machine, Step, enter};
use super::observe::{Event, Origin, Rule};
use super::stack::Delimiter;
use super::types::{Ground, TypeScope};
use super::value::{Argument, ElaborationValue, Fields, HandlerValue, Request, Resumption, Value};
use super::{Stop, matching};
use crate::source::Span;
use crate::typed::{Clause, Expr, Handler, Label, OperationUse, Port, VarId};
use std::rc::Rc;

impl<'p> Machine<'p, '_> {
    pub(super) fn handler(
        &mut self,
        code: &'p Handler,
        span: Span,
        initial: Vec<Value<'p>>,
        env: &Env<'p>,
    ) -> Value<'p> {
        let labels = self.types.labels(&code.handled, env.types);
        let env = self.mentions.captured(&code.clauses, env);
        Value::Handler(Rc::new(HandlerValue { code, span, env, initial: initial.into(), labels }))
    }

    pub(super) fn elaboration(
        &mut self,
        code: &'p Expr,
        label: &Label,
        clauses: &'p [Clause],
        env: &Env<'p>,
    ) -> Value<'p> {
        let label = self.types.label(label, env.types);
        let env = self.mentions.captured(code, env);
        Value::Elaboration(Rc::new(ElaborationValue { code, env, clauses, label }))
    }

    pub(super) fn install(&mut self, expr: &'p Expr, mut handler: Rc<HandlerValue<'p>>) {
        let mark = self.new_mark();
        self.tell_until_finished(mark, Event::Handle { mark, expr });
        let origin = Origin { mark, expr };
        // A handler that is used only here gives its parameters up, so that they can change in place.
        let params = match Rc::get_mut(&mut handler).filter(|_| self.settings.observer.is_none()) {
            Some(only) => std::mem::take(&mut only.initial),
            None => handler.initial.clone(),
        };
        self.stack.enter(Delimiter::Handle(handler, params, origin));
    }

    pub(super) fn open_port(&mut self, port: &'p Port, env: &Env<'p>) {
        if !port.handled.is_empty() {
            let labels = self.types.labels(&port.handled, env.types);
            let mark = self.new_mark();
            self.tell_until_finished(mark, Event::Port { mark, expr: &port.value });
            self.stack.enter(Delimiter::Port(labels, mark));
        }
    }

    /// `handle[h] v  ->  ret[x := v]`, `lift[E] v  ->  v` and `elab[e] v  ->  v`
    pub(super) fn leave(&mut self, delimiter: Delimiter<'p>, value: Value<'p>) -> Step<'p> {
        match delimiter {
            Delimiter::Handle(handler, params, Origin { mark: to, .. }) => {
                self.rule = Some(Rule::Return);
                self.tell(Event::Return { to, value: &value, handler: &handler });
                if let Some(clause) = &handler.code.on_return {
                    return enter(clause, &[value], clause_env(&handler, &params), handler.span);
                }
            }
            Delimiter::Lift(..) => self.rule = Some(Rule::Lift),
            Delimiter::Elab(_) => self.rule = Some(Rule::ElabReturn),
            Delimiter::Port(..) => {}
        }
        Ok(Control::Return(value))
    }

    /// The place of the nearest handler or port for `label`, less one for each `lift` on the way.
    fn reach(&self, label: Ground) -> Option<usize> {
        let mut lifts = 0;
        for (place, delimiter) in self.stack.delimiters() {
            let handled = match delimiter {
                Delimiter::Handle(handler, ..) => &handler.labels,
                Delimiter::Port(labels, _) => labels,
                Delimiter::Lift(_, lifted) => {
                    lifts += usize::from(*lifted == label);
                    continue;
                }
                Delimiter::Elab(_) => continue,
            };
            match lifts {
                _ if !handled.contains(&label) => {}
                0 => return Some(place),
                _ => lifts -= 1,
            }
        }
        None
    }

    /// `handle[h] X[op(v..)]  ->  body[x.. := v.., resume := fn(y) { handle[h] X[y] }]`, and in a
    /// port, `X[op(v..)]  ->  <op(v..) -> fn(y) { X[y] }>`
    pub(super) fn perform(
        &mut self,
        operation: &'p OperationUse,
        types: TypeScope,
        arguments: Fields<'p>,
        span: Span,
    ) -> Step<'p> {
        let label = self.types.label(&operation.label, types);
        let mark = self.new_mark();
        let event =
            |reached| Event::Perform { mark, operation, arguments: &arguments, span, reached };
        match self.reach(label).and_then(|place| self.stack.capture(place)) {
            Some((Delimiter::Handle(handler, params, origin), rest)) => {
                self.rule = Some(Rule::Handle);
                self.tell(event(origin.mark));
                let mut env = clause_env(&handler, &params);
                let clauses = &handler.code.clauses;
                let clause =
                    self.enter_clause(clauses, operation, types, &arguments, &mut env, span)?;
                if let Some(resume) = clause.resume {
                    let resumption = Resumption { handler, rest, origin, label, mark };
                    env.bind(resume, Value::Resumption(Rc::new(resumption)));
                }
                Ok(Control::Evaluate(&clause.body, env))
            }
            Some((Delimiter::Port(_, port), rest)) => {
                self.rule = Some(Rule::Request);
                self.tell(event(port));
                let request = Request { operation, span, arguments, rest, types, mark };
                Ok(Control::Return(Value::Request(Rc::new(request))))
            }
            _ => Err(self.missing("handler", operation, span)),
        }
    }

    /// `(fn(y) { handle[h] X[y] })(v)  ->  handle[h] X[v]`. The other arguments are `h`'s parameters.
    pub(super) fn resume(
        &mut self,
        resumption: &Resumption<'p>,
        mut arguments: Vec<Value<'p>>,
        span: Span,
    ) -> Step<'p> {
        let Resumption { handler, rest, origin, mark: of, .. } = resumption;
        if arguments.len() != 1 + handler.code.params.len() {
            return Err(Stop::Stuck("`resume` has the wrong number of arguments", span));
        }
        self.rule = Some(Rule::Resume);
        let mark = self.new_mark();
        self.tell_until_finished(
            mark,
            Event::Resume { mark, of: *of, arguments: &arguments, span },
        );
        let value = arguments.remove(0);
        self.stack.enter(Delimiter::Handle(handler.clone(), arguments.into(), *origin));
        self.stack.restore(rest);
        Ok(Control::Return(value))
    }

    /// `(fn(y) { X[y] })(v)  ->  X[v]`
    pub(super) fn continue_port(
        &mut self,
        request: &Request<'p>,
        mut arguments: Vec<Value<'p>>,
        span: Span,
    ) -> Step<'p> {
        self.rule = Some(Rule::Continue);
        let (mark, of) = (self.new_mark(), request.mark);
        self.tell_until_finished(mark, Event::Resume { mark, of, arguments: &arguments, span });
        self.stack.restore(&request.rest);
        arguments.pop().map(Control::Return).ok_or(matching::mismatch(span))
    }

    /// `m()  ->  v` after a value, and `m()  ->  X[op(v..)]` after a request.
    pub(super) fn replay(&mut self, outcome: &Value<'p>) -> Step<'p> {
        self.rule = Some(Rule::Replay);
        let Value::Request(request) = outcome else { return Ok(Control::Return(outcome.clone())) };
        self.stack.restore(&request.rest);
        Ok(Control::Repeat(request.clone()))
    }

    /// `elab[e] X[op!(a..)]  ->  elab[e] X[body[x.. := elab[e] a..]]`
    pub(super) fn elaborate(
        &mut self,
        call: &'p Expr,
        operation: &'p OperationUse,
        arguments: &'p [Expr],
        env: &Env<'p>,
    ) -> Step<'p> {
        let label = self.types.label(&operation.label, env.types);
        let nearest = self.stack.delimiters().find_map(|(_, delimiter)| match delimiter {
            Delimiter::Elab(elaboration) if elaboration.label == label => Some(elaboration.clone()),
            _ => None,
        });
        let elaboration =
            nearest.ok_or_else(|| self.missing("elaboration", operation, call.span))?;
        self.rule = Some(Rule::Elaborate);
        let mark = self.new_mark();
        self.tell_until_finished(mark, Event::Elaborate { mark, call, elaboration: &elaboration });
        let delay = |code| {
            let env = self.mentions.captured(code, env);
            Value::Argument(Rc::new(Argument { code, env, elaboration: elaboration.clone() }))
        };
        let delayed: Vec<_> = arguments.iter().map(delay).collect();
        let (clauses, mut inner) = (elaboration.clauses, elaboration.env.clone());
        let clause =
            self.enter_clause(clauses, operation, env.types, &delayed, &mut inner, call.span)?;
        Ok(Control::Evaluate(&clause.body, inner))
    }

    /// A clause's parameter stands for `elab[e] a`.
    pub(super) fn run_argument(
        &mut self,
        name: &'p Expr,
        variable: VarId,
        env: &Env<'p>,
    ) -> Step<'p> {
        let Some(Value::Argument(argument)) = env.get(variable) else {
            return Err(Stop::Stuck("an argument has no expression", name.span));
        };
        let Argument { code, env, elaboration } = &**argument;
        let mark = self.new_mark();
        self.tell_until_finished(mark, Event::Argument { mark, name, code });
        // An observer is shown the rule to the letter.
        if self.settings.observer.is_some() || !self.is_under(elaboration) {
            self.stack.enter(Delimiter::Elab(elaboration.clone()));
        }
        Ok(Control::Evaluate(code, env.clone()))
    }

    /// Whether another `elab` of this elaboration would change nothing, so that an argument in tail
    /// position need take no space. A handler or port in between could part the two.
    fn is_under(&self, elaboration: &Rc<ElaborationValue<'p>>) -> bool {
        let verdict = self.stack.delimiters().find_map(|(_, delimiter)| match delimiter {
            Delimiter::Elab(other) if other.label == elaboration.label => {
                Some(Rc::ptr_eq(other, elaboration))
            }
            Delimiter::Elab(_) | Delimiter::Lift(..) => None,
            Delimiter::Handle(..) | Delimiter::Port(..) => Some(false),
        });
        verdict == Some(true)
    }

    /// Finds the clause for an operation that is named in the scope `at`, and binds its parameters
    /// and its type variables.
    fn enter_clause(
        &mut self,
        clauses: &'p [Clause],
        operation: &'p OperationUse,
        at: TypeScope,
        arguments: &[Value<'p>],
        env: &mut Env<'p>,
        span: Span,
    ) -> Result<&'p Clause, Stop> {
        let wanted = (operation.label.effect, operation.index);
        let clause = clauses.iter().find(|clause| (clause.label.effect, clause.index) == wanted);
        let clause = clause.ok_or(Stop::Stuck("an operation has no clause", span))?;
        env.types = self.types.instantiate(env.types, &clause.generics, &operation.types, at);
        matching::bind_all(&clause.params, arguments, env, span)?;
        Ok(clause)
    }

    fn missing(&self, what: &str, operation: &OperationUse, span: Span) -> Stop {
        let name = &self.program.effects[operation.label.effect].operations[operation.index].name;
        Stop::Error(format!("no {what} for the operation `{}`", name.text), span)
    }
}

/// What every clause of a handler sees.
fn clause_env<'p>(handler: &HandlerValue<'p>, params: &[Value<'p>]) -> Env<'p> {
    let mut env = handler.env.clone();
    for ((variable, _), value) in handler.code.params.iter().zip(params) {
        env.bind(*variable, value.clone());
    }
    env
}
