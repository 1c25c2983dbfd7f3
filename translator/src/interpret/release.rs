//! Freeing without recursion.
//!
//! Every chain of values passes through fields, collections, local variables or frames. When the last owner of one
//! of those goes, a loop takes it apart, along with everything that only it kept alive.

use super::env::{Env, Locals};
use super::stack::{Delimiter, Frames, Item, Stack};
use super::value::{Fields, Value};
use std::mem::replace;
use std::rc::Rc;

impl Drop for Fields<'_> {
    #[inline]
    fn drop(&mut self) {
        if is_last(&self.0) {
            release(|garbage| garbage.fields(self));
        }
    }
}

impl Drop for Locals<'_> {
    #[inline]
    fn drop(&mut self) {
        if is_last(&self.0) {
            release(|garbage| garbage.locals(self));
        }
    }
}

impl Drop for Frames<'_> {
    #[inline]
    fn drop(&mut self) {
        if is_last(&self.0) {
            release(|garbage| garbage.frames(self));
        }
    }
}

/// Any other owner only lowers a count when it goes.
fn is_last<T: ?Sized>(owner: &Option<Rc<T>>) -> bool {
    owner.as_ref().is_some_and(|it| Rc::strong_count(it) == 1)
}

#[inline(never)]
fn release<'p>(begin: impl FnOnce(&mut Garbage<'p>)) {
    let mut garbage = Garbage { values: Vec::new(), frames: Vec::new() };
    begin(&mut garbage);
    loop {
        if let Some(value) = garbage.values.pop() {
            garbage.open(value);
        } else if let Some(mut frames) = garbage.frames.pop() {
            garbage.frames(&mut frames);
        } else {
            return;
        }
    }
}

/// What is still to be taken apart.
struct Garbage<'p> {
    values: Vec<Value<'p>>,
    frames: Vec<Frames<'p>>,
}

impl<'p> Garbage<'p> {
    fn add(&mut self, value: Value<'p>) {
        let may_free_others = match &value {
            Value::Int(_) | Value::Float(_) | Value::Bool(_) | Value::String(_) => false,
            Value::Tuple(fields) | Value::Data(_, _, fields) => is_last(&fields.0),
            Value::Closure(_, env) | Value::Group(_, env) => is_last(&env.locals.0),
            _ => true,
        };
        if may_free_others {
            self.values.push(value);
        }
    }

    fn fields(&mut self, fields: &mut Fields<'p>) {
        for value in fields.0.take().as_mut().and_then(Rc::get_mut).into_iter().flatten() {
            self.add(replace(value, Value::Int(0)));
        }
    }

    fn locals(&mut self, locals: &mut Locals<'p>) {
        while let Some(mut local) = locals.0.take().and_then(Rc::into_inner) {
            self.add(local.value);
            locals.0 = local.older.0.take();
        }
    }

    fn env(&mut self, mut env: Env<'p>) {
        self.locals(&mut env.locals);
    }

    fn frames(&mut self, frames: &mut Frames<'p>) {
        while let Some(mut link) = frames.0.take().and_then(Rc::into_inner) {
            match link.item {
                Item::One(frame) => {
                    frame.values.into_iter().for_each(|value| self.add(value));
                    self.env(frame.env);
                }
                Item::Many(inner) => self.frames.push(inner),
            }
            frames.0 = link.outer.0.take();
        }
    }

    fn stack(&mut self, stack: Stack<'p>) {
        self.frames.push(stack.frames);
        for segment in stack.segments {
            self.frames.push(segment.outer);
            match segment.delimiter {
                Delimiter::Handle(handler, mut params, _) => {
                    self.add(Value::Handler(handler));
                    self.fields(&mut params);
                }
                Delimiter::Elab(elaboration) => self.add(Value::Elaboration(elaboration)),
                Delimiter::Port(..) | Delimiter::Lift(..) => {}
            }
        }
    }

    /// Gives `None` if the value has another owner, and so stays whole.
    fn open(&mut self, value: Value<'p>) -> Option<()> {
        match value {
            Value::Int(_) | Value::Float(_) | Value::Bool(_) | Value::String(_) => {}
            Value::Constructor(..) | Value::Operation(..) | Value::Extern(..) => {}
            Value::Tuple(mut fields)
            | Value::Data(_, _, mut fields)
            | Value::Replay(mut fields) => {
                self.fields(&mut fields);
            }
            Value::Collection(collection) => collection.release(|item| self.add(item)),
            Value::Closure(_, env) | Value::Group(_, env) => self.env(env),
            Value::Handler(handler) => {
                let mut handler = Rc::into_inner(handler)?;
                self.fields(&mut handler.initial);
                self.env(handler.env);
            }
            Value::Elaboration(elaboration) => self.env(Rc::into_inner(elaboration)?.env),
            Value::Resumption(resumption) => {
                let resumption = Rc::into_inner(resumption)?;
                self.add(Value::Handler(resumption.handler));
                self.stack(resumption.rest);
            }
            Value::Continuation(request) | Value::Request(request) => {
                let mut request = Rc::into_inner(request)?;
                self.fields(&mut request.arguments);
                self.stack(request.rest);
            }
            Value::Unwinding(unwinding) => {
                let unwinding = Rc::into_inner(unwinding)?;
                self.add(Value::Handler(unwinding.handler));
                self.add(unwinding.rest);
            }
            Value::Argument(argument) => {
                let argument = Rc::into_inner(argument)?;
                self.add(Value::Elaboration(argument.elaboration));
                self.env(argument.env);
            }
            Value::Generic(generic) => {
                let generic = Rc::into_inner(generic)?;
                let instances = generic.instances.into_inner();
                self.values.extend(instances.into_iter().map(|(_, value)| value));
                self.env(generic.env);
            }
        }
        Some(())
    }
}
