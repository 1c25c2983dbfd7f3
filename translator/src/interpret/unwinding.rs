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
use super::stack::{Delimiter, Frame, Pending, Top};
use super::types::Ground;
use super::value::{HandlerValue, Value};
use crate::source::Span;
use crate::typed::{Primitive, STRAY_UNWINDING};
use std::rc::Rc;

const OK: usize = 0;
const ERR: usize = 1;

#[derive(Clone)]
pub struct Unwinding<'p> {
    pub(super) handler: Rc<HandlerValue<'p>>,
    /// It reaches its handler as an operation of this label would, after so many others.
    label: Ground,
    skips: usize,
    pub(super) rest: Value<'p>,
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
            (Primitive::Unwind, Some(Value::Unwinding(it)), []) => {
                self.unwind(Rc::unwrap_or_clone(it), span)
            }
            (Primitive::GiveUp, Some(rest), [Value::Resumption(resumption), state @ ..]) => {
                let handler = resumption.handler.clone();
                self.stack.enter(Delimiter::Handle(
                    handler.clone(),
                    state.to_vec().into(),
                    resumption.origin,
                ));
                self.stack.restore(&resumption.rest);
                self.unwind(Unwinding { handler, label: resumption.label, skips: 0, rest }, span)
            }
            _ => Err(Stop::Stuck("an unwinding has the wrong operands", span)),
        }
    }

    /// `attempt(v)  ->  Ok(v)`
    pub(super) fn end_attempt(&self, value: Value<'p>) -> Control<'p> {
        Control::Return(Value::data(self.program.known.result, OK, vec![value]))
    }

    /// Drops frames and delimiters, up to the nearest `attempt` or the handler that is being left.
    fn unwind(&mut self, mut it: Unwinding<'p>, span: Span) -> Step<'p> {
        while let Some(top) = self.stack.pop() {
            self.spend(1)?;
            match top {
                Top::Frame(Frame { pending: Pending::Attempt, .. }) => {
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
                Top::Delimiter(Delimiter::Handle(handler, ..))
                    if handler.labels.contains(&it.label) =>
                {
                    match it.skips {
                        0 if handler.span == it.handler.span => {
                            return self.call(it.rest, Vec::new(), span);
                        }
                        0 => return Err(Stop::Error(STRAY_UNWINDING.to_owned(), handler.span)),
                        _ => it.skips -= 1,
                    }
                }
                Top::Frame(_) | Top::Delimiter(_) => {}
            }
        }
        let position = self.program.main.as_ref().map_or(span, |main| main.span);
        Err(Stop::Error(STRAY_UNWINDING.to_owned(), position))
    }
}
