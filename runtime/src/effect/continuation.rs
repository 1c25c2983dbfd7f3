//! Continuations: persistent lists of frames, run by a loop.

use super::{Cx, Eff};
use crate::memory::{Closure, Erased};
use std::cell::Cell;

/// One caller's remaining work, and the link to the next frame.
#[derive(Clone)]
struct Frame(Closure<Link, Erased, Erased>);

/// Written only while one list holds the frame.
#[derive(Default)]
struct Link(Cell<Option<Frame>>);

/// A frame is cloned only to be called, when its link has been read already.
impl Clone for Link {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Frame {
    #[inline(always)]
    fn link(&self) -> &Cell<Option<Frame>> {
        &self.0.header().0
    }

    #[inline(always)]
    fn next(&self) -> Option<Frame> {
        let next = self.link().take();
        if !self.0.is_unique() {
            self.link().set(next.clone());
        }
        next
    }
}

/// The frames that a request has collected.
#[derive(Default)]
pub(super) struct Frames {
    /// The frames of the callers that it has left, outermost first.
    fresh: Option<Frame>,
    /// What the continuation that it last left had not run yet: the frames after `fresh`.
    unrun: Continuation,
}

impl Frames {
    #[inline(always)]
    pub(super) fn push<C: Clone + 'static>(
        &mut self,
        live: C,
        rest: impl Fn(Cx<'_>, C, Erased) -> Eff<Erased> + Copy + 'static,
    ) {
        if !self.unrun.is_empty() {
            self.nest();
        }
        self.fresh =
            Some(Frame(Closure::new::<0, _, _>(Link(Cell::new(self.fresh.take())), live, rest)));
    }

    /// Puts frames that exist already after these, without copying or wrapping them.
    #[inline]
    pub(super) fn extend(&mut self, rest: Continuation) {
        if !self.unrun.is_empty() {
            self.nest();
        }
        self.unrun = rest;
    }

    /// Makes room after `unrun`, which is shared and so cannot be extended.
    #[inline(never)]
    fn nest(&mut self) {
        let inside = std::mem::take(self).seal();
        self.fresh = Some(inside.into_frame(None));
    }

    /// Turns the new frames round, onto the unrun ones.
    #[inline]
    pub(super) fn seal(mut self) -> Continuation {
        let mut sealed = self.unrun.0;
        while let Some(frame) = self.fresh {
            self.fresh = frame.link().replace(sealed);
            sealed = Some(frame);
        }
        Continuation(sealed)
    }
}

/// Frames, innermost first.
#[derive(Clone, Default)]
pub(super) struct Continuation(Option<Frame>);

/// Marks a function that only runs the [`Continuation`] that it has captured.
pub(super) const ONLY_RUNS: u32 = u32::MAX;

/// Marks a frame that stands for a whole continuation.
const NESTED: u32 = 1;

impl Continuation {
    #[inline(always)]
    fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    fn into_frame(self, next: Option<Frame>) -> Frame {
        Frame(Closure::new::<NESTED, _, _>(Link(Cell::new(next)), self, |cx, inside, value| {
            inside.run(cx, value)
        }))
    }

    /// The body of a scope that is entered again. Its type does not depend on the scope's, which
    /// would have rustc instantiate the scope without end.
    #[inline(always)]
    pub(super) fn resumed_with<T: 'static>(self, value: Erased) -> impl FnOnce(Cx<'_>) -> Eff<T> {
        move |cx| self.run(cx, value).restore()
    }

    /// Gives `value` to the first frame, its result to the next, and so on. The last is a tail call.
    pub(super) fn run(self, cx: Cx<'_>, mut value: Erased) -> Eff<Erased> {
        let mut rest = self.0;
        while let Some(mut frame) = rest {
            rest = frame.next();
            // Rotating nested frames to the right keeps each suspension's cost to its new frames.
            while frame.0.tag() == NESTED {
                let Continuation(Some(first)) = frame.0.captures() else {
                    unreachable!("nested frames exist")
                };
                if let Some(others) = first.next() {
                    rest = if rest.is_none() {
                        Some(others)
                    } else {
                        Some(Self(Some(others)).into_frame(rest))
                    };
                }
                frame = first;
            }
            if rest.is_none() {
                return frame.0.call(cx, value);
            }
            match frame.0.call(cx.inner(), value).settle_erased(cx) {
                Eff::Pure(result) => value = result,
                Eff::Suspended(mut suspension) => {
                    if let Some(frames) = &mut suspension.request().frames {
                        frames.extend(Self(rest));
                    }
                    return Eff::Suspended(suspension);
                }
            }
        }
        Eff::Pure(value)
    }
}
