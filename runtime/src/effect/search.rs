//! Finds the clause for an operation, by walking the evidence from the innermost scope outwards.
//!
//! Each `lift` of the operation's effect on the way makes the search skip one more handler.
//!
//! A recursion that installs a handler at each level would make every search for an outer effect
//! longer. So a long search leaves *shortcuts* in the evidence that it passed, as path compression does
//! in union-find. Later searches jump along them, which makes the cost constant on average.
#![allow(unsafe_code)]

use super::Effect;
use super::evidence::{Entry, Evidence, Role};
use super::operation::Identity;
use crate::failure::fail;
use std::ptr::{self, NonNull};

/// A search that takes more steps than this leaves shortcuts.
const SHORT: usize = 3;

pub(super) type Found<'a> = (&'a Evidence<'a>, &'a Entry<()>);

/// A jump from one evidence to one further out, for effects that nothing in between concerns.
#[derive(Clone, Copy, Default)]
pub(super) struct Shortcut {
    /// Untyped, since a cell with a lifetime would keep an inner scope from pointing to an outer one.
    to: Option<NonNull<()>>,
    /// A Bloom filter of the effects that are handled or lifted in between, which must not jump.
    effects: u64,
}

fn bit(effect: &Effect) -> u64 {
    1 << (ptr::from_ref(effect).addr() / size_of::<Effect>() % 64)
}

impl<'a> Evidence<'a> {
    #[inline(always)]
    fn entry(&self, operation: &Identity) -> Option<&'a Entry<()>> {
        self.entries.iter().find(|entry| ptr::eq(entry.operation, operation))
    }

    #[inline(always)]
    fn shortcut_for(&self, effect: &Effect) -> Option<&'a Evidence<'a>> {
        let Shortcut { to, effects } = self.shortcut.get();
        // SAFETY: a shortcut leads to evidence that `outer` leads to as well, and so lives as long.
        to.filter(|_| effects & bit(effect) == 0).map(|to| unsafe { to.cast().as_ref() })
    }

    fn effects(&self) -> u64 {
        let lifted = if let Role::Lift(effect) = self.role { bit(effect) } else { 0 };
        self.entries.iter().fold(lifted, |all, entry| all | bit(entry.operation.effect))
    }
}

/// Tries only the first two clauses of the innermost handler. That is what nearly every search
/// finds, and it is short enough to be inlined at each operation.
#[inline(always)]
pub(super) fn find_nearest<'a>(
    nearest: Option<&'a Evidence<'a>>,
    operation: &Identity,
) -> Option<Found<'a>> {
    let evidence = nearest?;
    match evidence.entries {
        [first, ..] if ptr::eq(first.operation, operation) => Some((evidence, first)),
        [_, second, ..] if ptr::eq(second.operation, operation) => Some((evidence, second)),
        _ => None,
    }
}

/// The whole search. If nothing handles the operation, that is a run-time error at `position`.
#[inline(always)]
pub(super) fn find<'a>(
    nearest: Option<&'a Evidence<'a>>,
    operation: &Identity,
    position: &'static str,
) -> Found<'a> {
    let (mut next, mut lifts, mut steps) = (nearest, 0_usize, 0);
    while let Some(evidence) = next {
        match evidence.entry(operation) {
            Some(entry) if lifts == 0 => {
                if steps > SHORT {
                    leave_shortcuts(nearest, evidence, operation.effect);
                }
                return (evidence, entry);
            }
            Some(_) => lifts -= 1,
            None => {
                lifts += usize::from(
                    matches!(evidence.role, Role::Lift(effect) if ptr::eq(effect, operation.effect)),
                )
            }
        }
        next = evidence.shortcut_for(operation.effect).or(evidence.outer);
        steps += 1;
    }
    let missing = if operation.name.ends_with('!') { "elaboration" } else { "handler" };
    fail(&format!("no {missing} for the operation `{}`", operation.name), position)
}

#[inline(never)]
fn leave_shortcuts<'a>(nearest: Option<&'a Evidence<'a>>, found: &Evidence<'a>, effect: &Effect) {
    let way = || {
        let steps = std::iter::successors(nearest, |evidence| {
            evidence.shortcut_for(effect).or(evidence.outer)
        });
        steps.take_while(|&evidence| !ptr::eq(evidence, found))
    };
    let passed = |evidence: &Evidence<'_>| {
        evidence
            .shortcut_for(effect)
            .map_or(evidence.effects(), |_| evidence.shortcut.get().effects)
    };
    let shortcut = Shortcut {
        to: Some(NonNull::from_ref(found).cast()),
        effects: way().map(passed).fold(0, |all, some| all | some),
    };
    // An older shortcut that this search could take is kept. It skips less, so more effects can use it.
    way()
        .filter(|evidence| evidence.shortcut_for(effect).is_none())
        .for_each(|evidence| evidence.shortcut.set(shortcut));
}
