//! How a request passes the scopes that it is not for.
//!
//! The frames from inside a scope become one frame, which sets the scope up again around them. So a
//! continuation nests as deep as its scopes, and both capturing and resuming it take a step for each.
//! A recursion that opens a scope and suspends at every level would take quadratic time and memory.
//!
//! But most such scopes *hide* the others of their effect: nothing inside them gets past them. Frames
//! that are wrapped in one need not be wrapped in those further out:
//!
//! ```text
//! h1(h2(h3(a); b); c)   =>   h3(a); h2(b); h1(c)
//! ```
//!
//! Resuming that sets up `h3` alone, and the next request takes over the other two as they are.

use super::Effect;
use super::continuation::{Continuation, Frames};

/// A request wraps its frames in this many scopes, before it pays to leave any out.
const FEW: u8 = 8;

/// What the compiler has shown of a handler or an elaboration.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scoping {
    /// Operations of its effects may go on to the scopes outside it.
    Open,
    /// None does.
    Hiding,
    /// None does, and its clauses only give a value. To set it up around each part of its body is
    /// then the same as around the whole.
    Divisible,
}

/// The scopes that a request has passed.
#[derive(Default)]
pub(super) struct Passed {
    count: u8,
    /// Whether a frame finds a handler by its distance, so that every scope must be kept.
    is_exact: bool,
    /// The frames that come before those that the request holds itself.
    groups: Option<Box<Groups>>,
}

/// Innermost first. Each hides fewer effects than the one before it, and no others.
#[derive(Default)]
struct Groups(Vec<Group>);

struct Group {
    /// The addresses of the effects of which no operation leaves these frames.
    hidden: Vec<usize>,
    frames: Frames,
}

/// A scope that a request is leaving.
pub(super) struct Scope<'a> {
    pub(super) effects: &'a [&'static Effect],
    pub(super) hides: bool,
    pub(super) is_divisible: bool,
    /// Adds a frame that runs a part of the body in the scope. It is told if that is the last part.
    pub(super) wrap: &'a dyn Fn(&mut Frames, Continuation, bool),
}

impl Passed {
    /// Counts a scope, and says whether to pass it by [`Self::leave`].
    #[inline(always)]
    pub(super) fn are_many(&mut self) -> bool {
        self.count = self.count.saturating_add(1);
        self.count > FEW && !self.is_exact
    }

    pub(super) fn keep_all(&mut self) {
        self.is_exact = true;
    }

    /// All the frames so far, of which `last` are the request's own.
    #[inline(always)]
    pub(super) fn seal(&mut self, last: Frames) -> Continuation {
        match self.groups.take() {
            None => last.seal(),
            Some(groups) => joined(groups.0, last),
        }
    }

    /// Wraps in the scope only those frames that could reach it.
    #[cold]
    pub(super) fn leave(&mut self, last: Frames, scope: &Scope<'_>) {
        let groups = &mut self.groups.get_or_insert_default().0;
        let mut effects = Vec::new();
        for &effect in scope.effects {
            add(&mut effects, std::ptr::from_ref(effect).addr());
        }
        let is_clear = |group: &Group| effects.iter().all(|effect| group.hidden.contains(effect));
        let inside = groups.split_off(groups.partition_point(is_clear));
        let mut wrap = |mut hidden: Vec<usize>, part: Continuation, is_last: bool| {
            for &effect in effects.iter().filter(|_| scope.hides) {
                add(&mut hidden, effect);
            }
            if groups.last().is_none_or(|before| before.hidden.len() > hidden.len()) {
                groups.push(Group { hidden, frames: Frames::default() });
            }
            (scope.wrap)(&mut groups.last_mut().expect("there is one").frames, part, is_last);
        };
        if !scope.is_divisible {
            return wrap(Vec::new(), joined(inside, last), true);
        }
        for group in inside {
            wrap(group.hidden, group.frames.seal(), false);
        }
        wrap(Vec::new(), last.seal(), true);
    }
}

fn add(effects: &mut Vec<usize>, effect: usize) {
    if !effects.contains(&effect) {
        effects.push(effect);
    }
}

#[cold]
fn joined(groups: Vec<Group>, last: Frames) -> Continuation {
    let mut joined = last.seal();
    for mut group in groups.into_iter().rev() {
        group.frames.extend(joined);
        joined = group.frames.seal();
    }
    joined
}
