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
        self.locals.iter().map(|local| (local.variable, &local.value))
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
        let mut shared = &self.locals;
        for local in self.locals.iter().filter(|local| !is_needed(local.variable)) {
            shared = &local.older;
        }
        // The copies are linked from the newest on, so each is filled in at the end of the last.
        let mut locals = Locals::default();
        let (mut end, mut next) = (&mut locals, &self.locals);
        while let Some(local) = next.0.as_ref().filter(|_| !std::ptr::eq(next, shared)) {
            next = &local.older;
            if is_needed(local.variable) {
                let (variable, value) = (local.variable, local.value.clone());
                let copy =
                    end.0.insert(Rc::new(Local { variable, value, older: Locals::default() }));
                end = &mut Rc::get_mut(copy).expect("the copy is new").older;
            }
        }
        *end = shared.clone();
        Self { locals, types: self.types }
    }
}

impl<'p> Locals<'p> {
    fn iter(&self) -> impl Iterator<Item = &Local<'p>> {
        std::iter::successors(self.0.as_deref(), |local| local.older.0.as_deref())
    }
}
