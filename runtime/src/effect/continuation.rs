//! Continuations: linked lists of frames on the heap, which a loop runs one after another.
//!
//! A *frame* is a closure for the rest of one caller's work. Its argument and result are [`Erased`], so
//! that frames of all types fit in one list. A frame does not hold its handlers: it gets the evidence
//! that is in scope when it runs.
//!
//! A continuation can be resumed many times, because lists are shared and never changed once they are
//! complete. Running a frame that nothing else holds consumes it, and running a shared one clones its
//! variables. So resuming once copies nothing.
//!
//! A request collects its frames in [`Frames`], which is *sealed* into a [`Continuation`] when the
//! request reaches its handler.

use super::flavour::memory::{Closure, Erased, Portable};
use super::{Cx, Eff};

/// One caller's remaining work, and the link to the next frame.
#[derive(Clone)]
struct Frame(Closure<Link, Erased, Erased>);

/// The next frame. It is changed only while a single list holds this one.
#[derive(Default)]
struct Link(Option<Frame>);

/// Gives an empty link. A frame is cloned only to be called, after its link has been read.
impl Clone for Link {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Frame {
    /// The next frame: moved out if this one is about to be consumed, and shared otherwise.
    #[inline(always)]
    fn next(&mut self) -> Option<Frame> {
        match self.0.unshared_header() {
            Some(link) => link.0.take(),
            None => self.0.header().0.clone(),
        }
    }
}

/// The frames that a request has collected.
#[derive(Default)]
pub(super) struct Frames {
    /// The frames of the callers that it has left, outermost first.
    fresh: Option<Frame>,
    /// If the request came out of a running continuation, the frames that had not run yet. They
    /// come after `fresh`.
    unrun: Continuation,
}

impl Frames {
    #[inline(always)]
    pub(super) fn push<C: Clone + Portable + 'static>(
        &mut self,
        live: C,
        rest: impl Fn(Cx<'_>, C, Erased) -> Eff<Erased> + Copy + Portable + 'static,
    ) {
        if !self.unrun.is_empty() {
            self.nest();
        }
        self.fresh = Some(Frame(Closure::new::<0, _, _>(Link(self.fresh.take()), live, rest)));
    }

    /// Adds a frame that calls `restore`, which is to run `inside` in the scope.
    #[inline(always)]
    pub(super) fn push_scope<C: Clone + Portable + 'static>(
        &mut self,
        scope: C,
        inside: Continuation,
        restore: impl Fn(Cx<'_>, C, Continuation, Erased) -> Eff<Erased> + Copy + Portable + 'static,
    ) {
        self.push((scope, inside), move |cx, (scope, inside), value| {
            restore(cx, scope, inside, value)
        });
    }

    /// Puts frames that exist already after these, without copying or wrapping them.
    #[inline]
    pub(super) fn extend(&mut self, rest: Continuation) {
        if !self.unrun.is_empty() {
            self.nest();
        }
        self.unrun = rest;
    }

    /// Wraps all the frames so far in a single one. Another can then follow them, which `unrun`
    /// itself does not allow, since it may be shared.
    #[inline(never)]
    fn nest(&mut self) {
        let inside = std::mem::take(self).seal();
        self.fresh = Some(inside.into_frame(None));
    }

    /// Reverses the fresh frames, so that the innermost comes first, and puts them before `unrun`.
    #[inline]
    pub(super) fn seal(mut self) -> Continuation {
        let mut sealed = self.unrun.0;
        while let Some(mut frame) = self.fresh {
            let link = frame.0.unshared_header().expect("only the request holds a fresh frame");
            self.fresh = std::mem::replace(&mut link.0, sealed);
            sealed = Some(frame);
        }
        Continuation(sealed)
    }
}

/// Frames, innermost first.
#[derive(Clone, Default)]
pub(super) struct Continuation(Option<Frame>);

/// The tag of a function that only runs the [`Continuation`] that it has captured.
pub(super) const ONLY_RUNS: u32 = u32::MAX;

/// The tag of a frame that stands for a whole continuation.
const NESTED: u32 = 1;

impl Continuation {
    #[inline(always)]
    fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    fn into_frame(self, next: Option<Frame>) -> Frame {
        Frame(Closure::new::<NESTED, _, _>(Link(next), self, |cx, inside, value| {
            inside.run(cx, value)
        }))
    }

    /// This continuation as the body of a handler that is entered again. A closure written inside the
    /// handler's own generic function would get a new type at each level, and rustc would never finish.
    #[inline(always)]
    pub(super) fn resumed_with<T: 'static>(self, value: Erased) -> impl FnOnce(Cx<'_>) -> Eff<T> {
        move |cx| self.run(cx, value).restore()
    }

    /// Gives `value` to the first frame, its result to the next, and so on. The last is a tail call.
    pub(super) fn run(self, cx: Cx<'_>, mut value: Erased) -> Eff<Erased> {
        let mut rest = self.0;
        while let Some(mut frame) = rest {
            rest = frame.next();
            // Turns `((a, b), c)` into `(a, (b, c))`. Running `a` inside the nested frame would make
            // every later request pass through all the levels of nesting again.
            while frame.0.tag() == NESTED {
                let Continuation(Some(mut first)) = frame.0.captures() else {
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
