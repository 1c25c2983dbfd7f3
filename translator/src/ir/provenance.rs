//! Where each function of Core comes from: a piece of Elab, and what the passes have done to it.
//!
//! No pass decides anything by this. `emit` makes the names and the comments of Rust functions from
//! it, so that a reader of the output, or of a profile, can find the way back to the source.

use super::{HandlerId, Program, Role, Ty};
use crate::source::Span;
use std::sync::Arc;

/// A long chain of copies remembers only its latest steps.
const MAX_STEPS: usize = 8;

#[derive(Clone)]
pub struct Provenance {
    pub source: Source,
    /// Oldest first.
    pub steps: Vec<Step>,
}

/// A piece of the Elab program.
#[derive(Clone, PartialEq, Eq)]
pub struct Source {
    /// A noun phrase, such as "the clause for `tick`".
    pub description: Arc<str>,
    /// Absent for code that serves a type, and so the whole program.
    pub span: Option<Span>,
}

/// One thing that a pass has done on the way from the source to a function.
#[derive(Clone, PartialEq, Eq)]
pub enum Step {
    /// Monomorphised at these types.
    Types(Arc<[Ty]>),
    /// Copied with the named handler fused in.
    Fused(Arc<str>, Source),
    /// Wrapped in code that does the work of installing the named handler.
    Under(Arc<str>, Source),
    /// Specialised for the named closure or handler as an argument.
    Given(Arc<str>, Source),
    /// Only the part after a call of the named function or operation, or else after a branch.
    After(Option<Arc<str>>),
    /// Only a branch of a clause that does not resume.
    Exit,
    /// Made to take or to give back the state of its handler.
    WithState,
    /// Merged with the functions that it tail-calls in a cycle.
    Merged,
    /// A loop, copied for arrays that nothing else holds.
    Unshared,
    /// A loop that hands its items to the next, instead of filling an array.
    Chained,
    /// Copied to read a part of an array where that lies.
    Viewing,
}

impl Provenance {
    pub fn at(description: &str, span: Span) -> Provenance {
        Source { description: description.into(), span: Some(span) }.into()
    }

    /// For a function that the compiler writes once for each type.
    pub fn for_type(description: &str, ty: Ty) -> Provenance {
        Provenance::from(Source { description: description.into(), span: None }).at_types(&[ty])
    }

    pub fn then(mut self, step: Step) -> Provenance {
        self.push(step);
        self
    }

    pub fn at_types(self, types: &[Ty]) -> Provenance {
        if types.is_empty() { self } else { self.then(Step::Types(types.into())) }
    }

    /// A step that repeats the last one tells a reader nothing, and is left out.
    pub fn push(&mut self, step: Step) {
        if self.steps.last() == Some(&step) {
            return;
        }
        if self.steps.len() == MAX_STEPS {
            self.steps.remove(0);
        }
        self.steps.push(step);
    }
}

impl From<Source> for Provenance {
    fn from(source: Source) -> Self {
        Provenance { source, steps: Vec::new() }
    }
}

impl Program {
    pub fn provenance(&self, function: super::FuncId) -> Provenance {
        self.functions[function].provenance.clone()
    }

    /// Records that the functions are instances at `types`.
    pub fn note_types(&mut self, functions: &[super::FuncId], types: &[Ty]) {
        for &function in functions {
            self.functions[function].provenance = self.provenance(function).at_types(types);
        }
    }

    /// For a function that is the `part` of a handler, such as "the exits".
    pub fn part_of(&self, part: &str, handler: &super::Handler) -> Provenance {
        let whole = self.handler_source(handler).description;
        Provenance::at(&format!("{part} of {whole}"), handler.span)
    }

    /// A step that names a handler: [`Step::Fused`], [`Step::Under`] or [`Step::Given`].
    pub fn handler_step(&self, step: fn(Arc<str>, Source) -> Step, handler: HandlerId) -> Step {
        let handler = &self.handlers[handler];
        step(handler.name.clone(), self.handler_source(handler))
    }

    pub fn handler_source(&self, handler: &super::Handler) -> Source {
        let role = match handler.role {
            Role::Handler => "handler",
            Role::Port { .. } => "port",
            Role::Elaboration => "elaboration",
        };
        let description = match handler.labels.first() {
            Some(&label) => format!("the `{}` {role}", self.labels[label].name),
            None => format!("the {role}"),
        };
        Source { description: description.into(), span: Some(handler.span) }
    }
}
