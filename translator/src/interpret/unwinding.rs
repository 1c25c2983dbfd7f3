//! The rules for giving up a continuation.
//!
//! ```text
//! give_up(k, rest)                 ->  handle[h] X[unwind(rest)]     where k = fn(y) { handle[h] X[y] }
//! attempt(F[unwind(rest)])         ->  Err(rest)
//! handle[g] F[unwind(rest)]        ->  unwind(rest)                  g is not that h
//! handle[h] F[unwind(rest)]        ->  rest()
//! ```

use super::Stop;
use super::env::Env;
use super::machine::{Control, Machine, Step};
use super::observe::{Event, Rule};
use super::stack::{Delimiter, Frame, Pending, Top};
use super::types::Ground;
use super::value::{HandlerValue, Value};
use crate::source::Span;
use crate::typed::{BindingKind, Expr, ExprKind, Primitive, STRAY_UNWINDING, Statement};
use std::rc::Rc;

const OK: usize = 0;
const ERR: usize = 1;

#[derive(Clone)]
pub struct Unwinding<'p> {
    pub(super) handler: Rc<HandlerValue<'p>>,
    /// It reaches its handler as an operation of this label would, after so many others.
    label: Ground,
    skips: usize,
    /// The rest of the clause, as a function.
    pub rest: Value<'p>,
}

impl<'p> Machine<'p, '_> {
    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        mut values: Vec<Value<'p>>,
        span: Span,
    ) -> Step<'p> {
        match (primitive, values.pop(), &values[..]) {
            (Primitive::Attempt, Some(body), []) => {
                self.stack.push(Pending::Attempt, Vec::new(), Env::default());
                self.call(body, Vec::new(), span)
            }
            (Primitive::Unwind, Some(Value::Unwinding(it)), []) => Ok(Control::Unwind(it, span)),
            (Primitive::GiveUp, Some(rest), [Value::Resumption(resumption), state @ ..]) => {
                self.rule = Some(Rule::GiveUp);
                self.tell(Event::GiveUp { of: resumption.mark, rest: span });
                let handler = resumption.handler.clone();
                self.stack.enter(Delimiter::Handle(
                    handler.clone(),
                    state.to_vec().into(),
                    resumption.origin,
                ));
                self.stack.restore(&resumption.rest);
                let it = Unwinding { handler, label: resumption.label, skips: 0, rest };
                Ok(Control::Unwind(Rc::new(it), span))
            }
            _ => Err(Stop::Stuck("an unwinding has the wrong operands", span)),
        }
    }

    /// `attempt(v)  ->  Ok(v)`
    pub(super) fn end_attempt(&self, value: Value<'p>) -> Control<'p> {
        Control::Return(Value::data(self.program.known.result, OK, vec![value]))
    }

    /// Tells the observer if `code`, the statement after `earlier`, is the cleanup of a `defer`.
    pub(super) fn note_cleanup(&mut self, earlier: &[Statement], code: &'p Expr) {
        if let [Statement::Bind(binding)] = earlier
            && let BindingKind::Value(_, attempted) = &binding.kind
            && matches!(attempted.kind, ExprKind::Unwinding(Primitive::Attempt, _))
        {
            let mark = self.new_mark();
            self.tell_until_finished(mark, Event::Cleanup { mark, code });
        }
    }

    /// Drops frames and delimiters, up to the nearest `attempt` or `handle`.
    pub(super) fn unwind(&mut self, mut it: Unwinding<'p>, span: Span) -> Step<'p> {
        while let Some(top) = self.stack.pop() {
            self.spend(1)?;
            match top {
                Top::Frame(Frame { pending: Pending::Attempt, .. }) => {
                    self.rule = Some(Rule::Defer);
                    let stopped = vec![Value::Unwinding(Rc::new(it))];
                    return Ok(Control::Return(Value::data(
                        self.program.known.result,
                        ERR,
                        stopped,
                    )));
                }
                Top::Delimiter(Delimiter::Lift(_, label)) if label == it.label => it.skips += 1,
                Top::Delimiter(Delimiter::Port(labels, _)) if labels.contains(&it.label) => {
                    it.skips = it.skips.saturating_sub(1);
                }
                Top::Delimiter(Delimiter::Handle(handler, ..)) => {
                    match it.skips {
                        _ if !handler.labels.contains(&it.label) => {}
                        0 if handler.span == it.handler.span => {
                            let rest = self.call(it.rest, Vec::new(), span);
                            self.rule = Some(Rule::Recover);
                            return rest;
                        }
                        0 => return Err(Stop::Error(STRAY_UNWINDING.to_owned(), handler.span)),
                        _ => it.skips -= 1,
                    }
                    self.rule = Some(Rule::Unwind);
                    return Ok(Control::Unwind(Rc::new(it), span));
                }
                Top::Frame(_) | Top::Delimiter(_) => {}
            }
        }
        let position = self.program.main.as_ref().map_or(span, |main| main.span);
        Err(Stop::Error(STRAY_UNWINDING.to_owned(), position))
    }
}
