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

    pub(super) fn keeping(&self, is_needed: impl Fn(VarId) -> bool) -> Self {
        let mut kept = Self { locals: Locals::default(), types: self.types };
        for (variable, value) in self.iter().filter(|&(variable, _)| is_needed(variable)) {
            kept.bind(variable, value.clone());
        }
        kept
    }
}
