//! Environments: what the local variables and the type variables stand for.

use super::types::TypeScope;
use super::value::Value;
use crate::typed::VarId;
use std::rc::Rc;

/// Top-level variables are not here: the machine holds them.
#[derive(Clone, Default)]
pub struct Env<'p> {
    pub(super) locals: Locals<'p>,
    pub(super) types: TypeScope,
}

/// A persistent list, newest first.
#[derive(Clone, Default)]
pub(super) struct Locals<'p>(pub(super) Option<Rc<Local<'p>>>);

pub(super) struct Local<'p> {
    variable: VarId,
    pub(super) value: Value<'p>,
    pub(super) older: Locals<'p>,
}

impl<'p> Env<'p> {
    pub fn get(&self, wanted: VarId) -> Option<&Value<'p>> {
        self.iter().find_map(|(variable, value)| (variable == wanted).then_some(value))
    }

    pub fn iter(&self) -> impl Iterator<Item = (VarId, &Value<'p>)> {
        std::iter::successors(self.locals.0.as_deref(), |local| local.older.0.as_deref())
            .map(|local| (local.variable, &local.value))
    }

    pub(super) fn bind(&mut self, variable: VarId, value: Value<'p>) {
        let older = std::mem::take(&mut self.locals);
        self.locals = Locals(Some(Rc::new(Local { variable, value, older })));
    }

    pub(super) fn with_types(&self, types: TypeScope) -> Self {
        Self { locals: self.locals.clone(), types }
    }

    /// Shares with this one all that is older than the oldest variable that it drops.
    pub(super) fn keeping(&self, is_needed: impl Fn(VarId) -> bool) -> Self {
        let (mut needed, mut rebuilt, mut shared) = (Vec::new(), 0, &self.locals);
        let mut next = &self.locals;
        while let Some(local) = &next.0 {
            next = &local.older;
            if is_needed(local.variable) {
                needed.push(local);
            } else {
                (rebuilt, shared) = (needed.len(), next);
            }
        }
        let mut kept = Self { locals: shared.clone(), types: self.types };
        needed[..rebuilt]
            .iter()
            .rev()
            .for_each(|local| kept.bind(local.variable, local.value.clone()));
        kept
    }
}
