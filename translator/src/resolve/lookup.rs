//! From a path to its definition, and from a definition back to a path.
//!
//! In `std::list::map`, only `std` is looked for in the scope. Each later name is looked for among
//! the exports of the module before it. Every step is recorded as a [`Reference`], for editors.

use super::scope::EntryId;
use super::{Definition, Mark, ModuleId, Namespace, Scopes};
use crate::source::Span;
use crate::syntax::{Name, Path};

/// One name in the text, and what it turned out to mean.
#[derive(Clone, Copy, Debug)]
pub struct Reference {
    pub span: Span,
    pub namespace: Namespace,
    pub place: Place,
    pub definition: Option<Definition>,
}

/// Where a name is looked for.
#[derive(Clone, Copy, Debug)]
pub enum Place {
    Scope(Mark),
    Module(ModuleId),
}

/// The part of a path that does not mean exactly one thing.
#[derive(Clone, Copy, Debug)]
pub struct Failure<'a> {
    pub name: &'a Name,
    /// The path from its start to the end of `name`.
    pub span: Span,
    pub namespace: Namespace,
    pub place: Place,
}

impl Scopes {
    /// What a path means here. It counts as a use.
    pub fn resolve<'a>(
        &mut self,
        namespace: Namespace,
        path: &'a Path,
    ) -> Result<Definition, Failure<'a>> {
        let mut place = Place::Scope(self.mark());
        for name in &path.modules {
            if let Definition::Module(module) = self.step(place, Namespace::Module, name, path)? {
                place = Place::Module(module);
            }
        }
        self.step(place, namespace, &path.name, path)
    }

    /// What a path means here, without counting as a use.
    pub fn peek(&self, namespace: Namespace, path: &Path) -> Option<Definition> {
        let mut place = Place::Scope(self.mark());
        for name in &path.modules {
            if let Definition::Module(module) = self.find(place, Namespace::Module, &name.text)? {
                place = Place::Module(module);
            }
        }
        self.find(place, namespace, &path.name.text)
    }

    /// The shortest way to write a definition here, if there is one.
    pub fn path_to(&self, namespace: Namespace, name: &str, wanted: Definition) -> Option<String> {
        if self.find(Place::Scope(self.mark()), namespace, name) == Some(wanted) {
            return Some(name.to_owned());
        }
        let &home = self.homes.get(&wanted)?;
        (self.find(Place::Module(home), namespace, name)? == wanted).then_some(())?;
        Some(format!("{}::{name}", self.module_path(home)?))
    }

    /// Records a reference that needed no lookup, such as one to an `@` operation.
    pub fn refer(&mut self, span: Span, namespace: Namespace, definition: Option<Definition>) {
        self.record(Reference { span, namespace, place: Place::Scope(self.mark()), definition });
    }

    pub(super) fn module_path(&self, module: ModuleId) -> Option<String> {
        let name = &self.modules[module].name.text;
        self.path_to(Namespace::Module, name, Definition::Module(module))
    }

    /// What a name could mean at a place. More than one makes it ambiguous.
    pub(super) fn candidates(&self, place: Place, space: Namespace, name: &str) -> Vec<EntryId> {
        match place {
            Place::Scope(_) => self.distinct(self.strongest(self.named(space, name))),
            Place::Module(module) => self.public(self.members(module, space, name)),
        }
    }

    fn find(&self, place: Place, namespace: Namespace, name: &str) -> Option<Definition> {
        match self.candidates(place, namespace, name)[..] {
            [only] => Some(self.entries[only].definition),
            _ => None,
        }
    }

    fn step<'a>(
        &mut self,
        place: Place,
        namespace: Namespace,
        name: &'a Name,
        path: &Path,
    ) -> Result<Definition, Failure<'a>> {
        let definition = self.find(place, namespace, &name.text);
        self.record(Reference { span: name.span, namespace, place, definition });
        if let (Place::Scope(_), Some(definition), false) = (place, definition, self.in_std()) {
            self.note_use(namespace, &name.text, definition);
        }
        definition.ok_or(Failure {
            name,
            span: Span { end: name.span.end, ..path.span },
            namespace,
            place,
        })
    }

    fn record(&mut self, reference: Reference) {
        if !self.in_std() {
            self.references.push(reference);
        }
    }
}
