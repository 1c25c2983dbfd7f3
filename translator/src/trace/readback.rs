//! Turns the interpreter's state back into the program that the reduction rules speak of.
//!
//! Local variables are replaced by their values, and the frames of the stack become the expressions
//! around the one that is being evaluated.
//! Top-level bindings, named functions and generalised bindings keep their names.

use std::ptr;

use crate::interpret::{
    Control, Delimiter, ElaborationValue, Env, Frame, HandlerValue, Pending, Request, Stack, Top,
    Value, display,
};
use crate::source::{Sources, Span};
use crate::typed::{Binding, BindingKind, Expr, ExprKind, Function, PatternKind, Program, VarId};

use super::sugar::Sugar;
use super::term::{Level, Term, text};
use super::{generator_of_for, is_real_handle};

/// How many values, expressions and frames one term shows. The rest is `…`.
const MAX_PARTS: usize = 2000;

pub struct Readback<'a> {
    pub(super) program: &'a Program,
    pub(super) sources: &'a Sources,
    pub(super) sugar: &'a Sugar,
    parts_left: usize,
}

/// The expression that a frame is the rest of.
pub fn code_of<'p>(frame: &Frame<'p>) -> Option<&'p Expr> {
    match frame.pending {
        Pending::Operand(expr) | Pending::Statement(expr, _) | Pending::Guard(expr, _) => {
            Some(expr)
        }
        Pending::Instantiate(_) | Pending::Instance(..) | Pending::Finish(_) | Pending::Attempt => {
            None
        }
    }
}

impl<'a> Readback<'a> {
    pub fn new(program: &'a Program, sources: &'a Sources, sugar: &'a Sugar) -> Self {
        Self { program, sources, sugar, parts_left: MAX_PARTS }
    }

    pub fn state(&mut self, control: &Control<'_>, stack: &Stack<'_>) -> Term {
        let focus = match control {
            Control::Evaluate(expr, env) => self.expr(expr, env),
            Control::Statements(block, place, env) => self.block(block, *place, None, env),
            Control::Repeat(request) => self.operation_call(request),
            Control::Unwind(it, _) => {
                let is_translated = matches!(&it.rest, Value::Closure(rest, _) if self.sugar.around(rest.body.span).is_some());
                let rest = if is_translated { Term::word("…") } else { self.value(&it.rest) };
                Term::word("unwind").call([rest])
            }
            Control::Return(value) => self.value(value),
        };
        self.plug(stack, focus)
    }

    /// The program, when translated code is about to run the statement at `span`.
    pub fn state_at(&mut self, span: Span, env: &Env<'_>, stack: &Stack<'_>) -> Term {
        let focus = self.statement(span, env).elided();
        self.plug_into(stack, focus, true)
    }

    /// Whether this part of a stack is the compiler's own. Nothing is said of one that is not shown.
    pub fn is_translated(&self, top: &Top<'_>) -> Option<bool> {
        match top {
            Top::Frame(frame) => Some(self.sugar.around(code_of(frame)?.span).is_some()),
            Top::Delimiter(Delimiter::Handle(.., origin)) => {
                Some(generator_of_for(origin.expr, self.program).is_some())
            }
            Top::Delimiter(Delimiter::Port(..)) => None,
            Top::Delimiter(_) => Some(false),
        }
    }

    /// Counts one part, and tells whether there is room for it.
    pub(super) fn has_room(&mut self) -> bool {
        self.parts_left = self.parts_left.saturating_sub(1);
        self.parts_left > 0
    }

    /// `X[term]`
    fn plug(&mut self, stack: &Stack<'_>, term: Term) -> Term {
        self.plug_into(stack, term, false)
    }

    /// Frames of translated code that follow each other are left out together.
    fn plug_into(&mut self, stack: &Stack<'_>, mut term: Term, mut is_elided: bool) -> Term {
        let mut stack = stack.clone();
        while let Some(top) = stack.pop() {
            if !self.has_room() {
                return Term::word("…").call([term]);
            }
            let Some(is_translated) = self.is_translated(&top) else { continue };
            let was_elided = std::mem::replace(&mut is_elided, is_translated);
            term = match top {
                _ if is_translated && was_elided => term,
                _ if is_translated => term.elided(),
                Top::Frame(frame) => self.frame(&frame, term),
                Top::Delimiter(delimiter) => self.delimiter(&delimiter, term),
            };
        }
        term
    }

    fn frame(&mut self, Frame { pending, values, env }: &Frame<'_>, hole: Term) -> Term {
        match *pending {
            Pending::Operand(expr) => {
                let mut operands = self.values(values);
                operands.push(hole);
                self.with_operands(expr, operands, env)
            }
            Pending::Statement(block, place) => self.block(block, place, Some(hole), env),
            Pending::Guard(expr, place) => {
                let ExprKind::Match(_, arms) = &expr.kind else { return hole };
                let (body, ports) = (self.expr(&arms[place].body, env), self.values(values));
                Term::conditional(hole, body, self.matching(ports, &arms[place + 1..], env))
            }
            Pending::Attempt => Term::word("attempt").call([hole]),
            Pending::Instantiate(_) | Pending::Instance(..) | Pending::Finish(_) => hole,
        }
    }

    fn delimiter(&mut self, delimiter: &Delimiter<'_>, body: Term) -> Term {
        match delimiter {
            Delimiter::Handle(.., origin)
                if is_real_handle(origin.expr, self.program, self.sources) =>
            {
                body
            }
            Delimiter::Handle(handler, params, _) => {
                let params = self.values(params);
                Term::delimited("handle", self.handler_value(handler, params), body)
            }
            Delimiter::Port(..) => body,
            Delimiter::Lift(label, _) => Term::delimited("lift", self.label(label), body),
            Delimiter::Elab(elaboration) => self.under(elaboration, body),
        }
    }

    /// `elab[e] body`
    fn under(&mut self, elaboration: &ElaborationValue<'_>, body: Term) -> Term {
        Term::delimited("elab", self.elaboration_value(elaboration), body)
    }

    fn values(&mut self, values: &[Value<'_>]) -> Vec<Term> {
        values.iter().map(|value| self.value(value)).collect()
    }

    pub(super) fn variable(&mut self, variable: VarId, env: &Env<'_>) -> Term {
        match env.get(variable) {
            None | Some(Value::Group(..) | Value::Generic(_)) => self.name(variable),
            Some(value) => self.value(value),
        }
    }

    pub(super) fn value(&mut self, value: &Value<'_>) -> Term {
        if !self.has_room() {
            return Term::word("…");
        }
        let y = || Term::word("y");
        match value {
            Value::Int(_)
            | Value::Float(_)
            | Value::Bool(_)
            | Value::String(_)
            | Value::Collection(_) => self.constant(value),
            Value::Tuple(items) => Term::tuple(self.values(items)),
            Value::Data(data, ..) if *data == self.program.known.list => self.list(value),
            Value::Data(data, place, fields) => {
                let fields = self.values(fields);
                self.constructed(*data, *place as usize, fields)
            }
            Value::Closure(function, env) => match self.function_name(function, env) {
                Some(variable) => self.name(variable),
                None => self.function("fn", function, env),
            },
            Value::Constructor(data, place) => self.constructor(*data, *place as usize),
            Value::Operation(operation, ..) => self.operation(&operation.label, operation.index),
            Value::Extern(function, _) => Term::word(&self.program.extern_fns[*function].name.text),
            Value::Handler(handler) => {
                let params = self.values(&handler.initial);
                self.handler_value(handler, params)
            }
            Value::Elaboration(elaboration) => self.elaboration_value(elaboration),
            Value::Resumption(resumption) => {
                let names = resumption.handler.code.params.iter().map(|(name, _)| self.name(*name));
                let names: Vec<_> = names.collect();
                let handler = self.handler_value(&resumption.handler, names.clone());
                let body = Term::delimited("handle", handler, self.plug(&resumption.rest, y()));
                Term::function("fn", [y()].into_iter().chain(names), body)
            }
            Value::Continuation(request) => {
                Term::function("fn", [y()], self.plug(&request.rest, y()))
            }
            Value::Unwinding(_) => Term::word("…"),
            Value::Replay(outcome) => Term::function("fn", [], self.replayed(&outcome[0])),
            Value::Request(request) => {
                let continuation = self.value(&Value::Continuation(request.clone()));
                Term::request(self.operation_call(request), continuation)
            }
            Value::Argument(argument) => {
                let body = self.expr(argument.code, &argument.env);
                self.under(&argument.elaboration, body)
            }
            Value::Group(..) | Value::Generic(_) => Term::word("…"),
        }
    }

    pub(super) fn constant(&self, value: &Value<'_>) -> Term {
        let shown = display(value, self.program);
        Term::new(if shown.starts_with('-') { Level::Prefix } else { Level::Atom }, text(shown))
    }

    fn list(&mut self, mut list: &Value<'_>) -> Term {
        let mut items = Vec::new();
        while let Value::Data(_, _, fields) = list
            && let [item, rest] = &**fields
        {
            items.push(self.value(item));
            if self.parts_left == 0 {
                break;
            }
            list = rest;
        }
        Term::list(items)
    }

    fn replayed(&mut self, outcome: &Value<'_>) -> Term {
        let Value::Request(request) = outcome else { return self.value(outcome) };
        let call = self.operation_call(request);
        self.plug(&request.rest, call)
    }

    fn operation_call(&mut self, request: &Request<'_>) -> Term {
        let operation = self.operation(&request.operation.label, request.operation.index);
        operation.call(self.values(&request.arguments))
    }

    fn handler_value(&mut self, handler: &HandlerValue<'_>, params: Vec<Term>) -> Term {
        let name = self.top_level_name(
            |expr| matches!(&expr.kind, ExprKind::Handler(code) if ptr::eq(&**code, handler.code)),
        );
        match name {
            Some(name) => self.with_params(self.name(name), handler.code, params),
            None => self.handler(handler.code, params, &handler.env),
        }
    }

    fn elaboration_value(&mut self, elaboration: &ElaborationValue<'_>) -> Term {
        match self.top_level_name(|expr| ptr::eq(expr, elaboration.code)) {
            Some(name) => self.name(name),
            None => self.expr(elaboration.code, &elaboration.env),
        }
    }

    /// The variable of the top-level `let` that has this right side.
    fn top_level_name(&self, is_wanted: impl Fn(&Expr) -> bool) -> Option<VarId> {
        self.program.bindings.iter().find_map(|binding| match &binding.kind {
            BindingKind::Value(pattern, value) if is_wanted(value) => match pattern.kind {
                PatternKind::Bind(variable) => Some(variable),
                _ => None,
            },
            _ => None,
        })
    }

    fn function_name(&self, function: &Function, env: &Env<'_>) -> Option<VarId> {
        let local = env.iter().filter_map(|(_, value)| match value {
            Value::Group(binding, _) => Some(*binding),
            _ => None,
        });
        let in_group = |binding: &Binding| match &binding.kind {
            BindingKind::Functions(group) => {
                group.iter().find(|(_, member)| ptr::eq(member, function)).map(|(name, _)| *name)
            }
            BindingKind::Value(..) => None,
        };
        local.chain(&self.program.bindings).find_map(in_group).or_else(|| {
            self.top_level_name(
                |expr| matches!(&expr.kind, ExprKind::Function(code) if ptr::eq(&**code, function)),
            )
        })
    }
}
