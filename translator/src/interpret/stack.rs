//! The continuation: the evaluation context `X` of the rules, inside out.
//!
//! It is cut at each `handle`, port, `lift` and `elab`. The frames between two cuts are a persistent
//! list, so capturing or restoring a part costs time in its delimiters, never in its frames.

use super::env::Env;
use super::observe::{Mark, Origin};
use super::types::{Ground, TypeScope};
use super::value::{ElaborationValue, Fields, HandlerValue, Value};
use crate::typed::{Expr, Label, VarId};
use std::mem::take;
use std::rc::Rc;

/// One expression with a hole.
#[derive(Clone)]
pub struct Frame<'p> {
    pub pending: Pending<'p>,
    pub values: Vec<Value<'p>>,
    pub env: Env<'p>,
}

/// What a frame is waiting for.
#[derive(Clone, Copy)]
pub enum Pending<'p> {
    /// The operand of this expression that comes after those in `values`.
    Operand(&'p Expr),
    /// The statement at this place in this block.
    Statement(&'p Expr, usize),
    /// The guard of the arm at this place in this `match`, whose ports gave `values`.
    Guard(&'p Expr, usize),
    /// Its turn to evaluate the generalised `let` in `values` at these types.
    Instantiate(TypeScope),
    /// The value of that `let` at these types, and perhaps of one of its names.
    Instance(TypeScope, Option<VarId>),
    /// The body of an `attempt`, which stops an unwinding too.
    Attempt,
    /// The end of something that an observer follows.
    Finish(Mark),
}

#[derive(Clone)]
pub enum Delimiter<'p> {
    /// With the present values of its parameters.
    Handle(Rc<HandlerValue<'p>>, Fields<'p>, Origin<'p>),
    Port(Vec<Ground>, Mark),
    Lift(&'p Label, Ground),
    Elab(Rc<ElaborationValue<'p>>),
}

/// A persistent list of frames, innermost first.
#[derive(Clone, Default)]
pub(super) struct Frames<'p>(pub(super) Option<Rc<Link<'p>>>);

#[derive(Clone)]
pub(super) struct Link<'p> {
    pub(super) item: Item<'p>,
    pub(super) outer: Frames<'p>,
    depth: usize,
}

#[derive(Clone)]
pub(super) enum Item<'p> {
    One(Frame<'p>),
    /// A list within the list, which joins two without copying either.
    Many(Frames<'p>),
}

impl<'p> Frames<'p> {
    fn depth(&self) -> usize {
        self.0.as_ref().map_or(0, |link| link.depth)
    }

    fn link(&mut self, item: Item<'p>, size: usize) {
        let depth = self.depth() + size;
        self.0 = Some(Rc::new(Link { item, outer: take(self), depth }));
    }

    fn extend(&mut self, inner: Self) {
        match (self.depth(), inner.depth()) {
            (_, 0) => {}
            (0, _) => *self = inner,
            (_, size) => self.link(Item::Many(inner), size),
        }
    }

    fn pop(&mut self) -> Option<Frame<'p>> {
        let mut link = Rc::unwrap_or_clone(self.0.take()?);
        *self = link.outer;
        let mut item = link.item;
        loop {
            match item {
                Item::One(frame) => return Some(frame),
                Item::Many(mut inner) => link = Rc::unwrap_or_clone(inner.0.take()?),
            }
            self.extend(link.outer);
            item = link.item;
        }
    }
}

/// A delimiter, and the frames between it and the next one further out.
#[derive(Clone)]
pub(super) struct Segment<'p> {
    pub(super) delimiter: Delimiter<'p>,
    pub(super) outer: Frames<'p>,
}

/// A whole continuation, or a captured part of one.
#[derive(Clone, Default)]
pub struct Stack<'p> {
    /// Those inside the innermost delimiter.
    pub(super) frames: Frames<'p>,
    /// Outermost first.
    pub(super) segments: Vec<Segment<'p>>,
    segments_depth: usize,
}

/// What is innermost in a stack.
pub enum Top<'p> {
    Frame(Frame<'p>),
    Delimiter(Delimiter<'p>),
}

impl<'p> Stack<'p> {
    /// The number of frames and delimiters.
    pub fn depth(&self) -> usize {
        self.frames.depth() + self.segments_depth
    }

    pub fn pop(&mut self) -> Option<Top<'p>> {
        match self.frames.pop() {
            Some(frame) => Some(Top::Frame(frame)),
            None => self.leave().map(Top::Delimiter),
        }
    }

    pub(super) fn push(&mut self, pending: Pending<'p>, values: Vec<Value<'p>>, env: Env<'p>) {
        self.frames.link(Item::One(Frame { pending, values, env }), 1);
    }

    pub(super) fn enter(&mut self, delimiter: Delimiter<'p>) {
        let outer = take(&mut self.frames);
        self.segments_depth += outer.depth() + 1;
        self.segments.push(Segment { delimiter, outer });
    }

    /// Takes off the innermost delimiter, which has no frames inside it.
    fn leave(&mut self) -> Option<Delimiter<'p>> {
        let Segment { delimiter, outer } = self.segments.pop()?;
        self.segments_depth -= outer.depth() + 1;
        self.frames = outer;
        Some(delimiter)
    }

    /// The delimiters with their places, innermost first.
    pub(super) fn delimiters(&self) -> impl Iterator<Item = (usize, &Delimiter<'p>)> {
        self.segments.iter().map(|segment| &segment.delimiter).enumerate().rev()
    }

    /// Takes off the delimiter at `place`, and gives it with everything that was inside it.
    pub(super) fn capture(&mut self, place: usize) -> Option<(Delimiter<'p>, Self)> {
        let segments = self.segments.split_off(place + 1);
        let segments_depth = segments.iter().map(|segment| segment.outer.depth() + 1).sum();
        self.segments_depth -= segments_depth;
        let inside = Self { frames: take(&mut self.frames), segments, segments_depth };
        Some((self.leave()?, inside))
    }

    /// Puts a captured part on top.
    pub(super) fn restore(&mut self, inside: &Self) {
        for segment in &inside.segments {
            self.frames.extend(segment.outer.clone());
            self.enter(segment.delimiter.clone());
        }
        self.frames.extend(inside.frames.clone());
    }
}
