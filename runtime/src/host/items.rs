//! Generators that are under way, whether they are state machines or are stepped.

use super::flavour::Marker;
use super::flavour::memory::Portable;
use crate::{Computation, Continuation, Effects, Generates, Step};

/// What a [`Generator`](crate::Generator) of this flavour holds.
pub struct Running<E>(pub(crate) Box<dyn Items<E>>);

impl<E> Clone for Running<E> {
    fn clone(&self) -> Self {
        Self(self.0.duplicate())
    }
}

/// A generator that is under way. `E` is unbounded so that any computation can name this trait.
pub(crate) trait Items<E>: Portable {
    fn next(&mut self) -> Option<E::Item>
    where
        E: Generates;

    fn duplicate(&self) -> Box<dyn Items<E>>;
}

/// A generator without a state machine, which is stepped like any computation.
pub(crate) enum Stepped<E: Effects, T: 'static> {
    AtStart(Computation<E, T>),
    AfterItem(Continuation<(), Computation<E, T>>),
    Over,
}

impl<E: Generates<Flavour = Marker>, T> Items<E> for Stepped<E, T> {
    fn next(&mut self) -> Option<E::Item> {
        let step = match std::mem::replace(self, Self::Over) {
            Self::AtStart(computation) => computation.step(),
            Self::AfterItem(rest) => rest.resume(()),
            Self::Over => return None,
        };
        let Step::Request(request) = step else { return None };
        let (item, rest) = E::split(request);
        *self = Self::AfterItem(rest);
        Some(item)
    }

    fn duplicate(&self) -> Box<dyn Items<E>> {
        Box::new(match self {
            Self::AtStart(computation) => Self::AtStart(computation.clone()),
            Self::AfterItem(rest) => Self::AfterItem(rest.clone()),
            Self::Over => Self::Over,
        })
    }
}
