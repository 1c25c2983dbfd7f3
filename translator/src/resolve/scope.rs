//! What is in scope, and what each module exports.
//!
//! A scope is a linked list of *entries*, one for each name that has been declared or imported. An
//! entry links to the entry `below` it, and to the entry of the same name that it hides. A table
//! gives the newest entry of each name.
//!
//! ```text
//! let x = 1; let y = 2; let x = 3;        x(3) -> y(2) -> x(1)        and x(3) hides x(1)
//! ```
//!
//! Entries are never removed. To leave a scope only moves the top of the list and updates the table,
//! so an editor can still list any scope afterwards.

use super::{Definition, ModuleId, Namespace, PATH_ROOTS, Reference};
use crate::index::{Map, Set, Table, ids};
use crate::lean::{Consume, PushAll, Sort};
use crate::source::Span;
use crate::syntax::Path;
use crate::typed::Name;

ids!(Symbol, EntryId, ImportId);

type Key = (Namespace, Symbol);

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    key: Key,
    pub definition: Definition,
    /// The name in the declaration, or the path in the `use`.
    pub span: Span,
    pub is_public: bool,
    pub is_declared: bool,
    import: Option<ImportId>,
    pub is_from_std: bool,
    /// How many modules stand around it.
    depth: u32,
    hidden: Option<EntryId>,
    below: Option<EntryId>,
}

/// A scope at one moment.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mark(Option<EntryId>);

/// A place in the program, with all that decides what names mean there.
#[derive(Clone, Debug)]
pub struct Vantage {
    top: Mark,
    open: Vec<ModuleId>,
}

/// One name of a scope or a module.
#[derive(Clone, Copy, Debug)]
pub struct Visible<'a> {
    pub namespace: Namespace,
    pub name: &'a str,
    pub definition: Definition,
}

#[derive(Clone, Debug)]
pub struct Module {
    pub name: Name,
    pub parent: Option<ModuleId>,
    pub is_std: bool,
    start: Mark,
    /// Newest first, private ones included.
    members: Map<Key, Vec<EntryId>>,
    exports: Vec<EntryId>,
}

#[derive(Clone, Debug, Default)]
pub struct Scopes {
    pub modules: Table<ModuleId, Module>,
    /// Every name that has been looked up outside `std`.
    pub references: Vec<Reference>,
    pub(super) entries: Table<EntryId, Entry>,
    /// The module that declares each public thing.
    pub(super) homes: Map<Definition, ModuleId>,
    symbols: Map<String, Symbol>,
    spellings: Table<Symbol, String>,
    newest: Map<Key, EntryId>,
    top: Mark,
    /// `newest` and `top` as they last were on the other side of the border of `std`. The scopes on
    /// the two sides have little in common, so this saves rebuilding one at each crossing.
    other_side: (Map<Key, EntryId>, Mark),
    open: Vec<ModuleId>,
    /// Which module has imported which, and whether with `pub`. A second time changes nothing.
    imported: Set<(Option<ModuleId>, ModuleId, bool)>,
    /// The path of each `use` that nothing has needed yet.
    unused_imports: Table<ImportId, Option<Span>>,
}

impl Scopes {
    pub fn mark(&self) -> Mark {
        self.top
    }

    /// Takes out of scope all that has come in since `mark`.
    pub fn restore(&mut self, mark: Mark) {
        while let Some(id) = self.top.0.filter(|&id| Some(id) != mark.0) {
            let Entry { key, hidden, below, .. } = self.entries[id];
            match hidden {
                Some(hidden) => self.newest.insert(key, hidden),
                None => self.newest.remove(&key),
            };
            self.top = Mark(below);
        }
    }

    pub fn vantage(&self) -> Vantage {
        Vantage { top: self.top, open: self.open.clone() }
    }

    /// Whether this is in the module of `vantage`, or in one inside it.
    pub fn is_inside(&self, vantage: &Vantage) -> bool {
        self.open.starts_with(&vantage.open)
    }

    /// Makes the scope what it was at another place. Gives the place that it has left.
    pub fn move_to(&mut self, to: Vantage) -> Vantage {
        let (from, was_in_std) = (self.vantage(), self.in_std());
        self.open = to.open;
        if self.in_std() != was_in_std {
            std::mem::swap(&mut self.newest, &mut self.other_side.0);
            std::mem::swap(&mut self.top, &mut self.other_side.1);
        }
        // An entry is newer than all below it, so this finds the newest that both scopes have.
        let (mut common, mut wanted, mut missing) = (self.top.0, to.top.0, Vec::new());
        while common != wanted {
            match (common, wanted) {
                (Some(id), _) if common > wanted => common = self.entries[id].below,
                _ => missing.push_all(wanted.inspect(|&id| wanted = self.entries[id].below)),
            }
        }
        self.restore(Mark(common));
        self.newest.extend(missing.into_iter().rev().map(|id| (self.entries[id].key, id)));
        self.top = to.top;
        from
    }

    pub fn current_module(&self) -> Option<ModuleId> {
        self.open.last().copied()
    }

    pub fn in_std(&self) -> bool {
        self.current_module().is_some_and(|module| self.modules[module].is_std)
    }

    pub(super) fn is_prelude(&self, module: ModuleId) -> bool {
        self.modules[module].is_std && self.modules[module].name.text == "prelude"
    }

    pub fn open_module(&mut self, name: Name, is_std: bool) -> ModuleId {
        let (parent, start) = (self.current_module(), self.top);
        let (members, exports) = Default::default();
        let id = self.modules.push(Module { name, parent, is_std, start, members, exports });
        self.open.push(id);
        id
    }

    pub fn close_module(&mut self) {
        let Some(&id) = self.open.last() else { return };
        let start = self.modules[id].start;
        let mut members = Map::<Key, Vec<EntryId>>::default();
        for entry in self.below(self.top).take_while(|&entry| Some(entry) != start.0) {
            members.entry(self.entries[entry].key).or_default().push(entry);
        }
        let mut exports = members.values().flat_map(|all| self.public(all)).collect_vec();
        exports.order();
        (self.modules[id].members, self.modules[id].exports) = (members, exports);
        self.restore(start);
        self.open.pop();
    }

    /// Brings a name into scope, over any other.
    pub fn declare(&mut self, new: Visible, span: Span, is_public: bool) {
        if let (true, Some(&module)) = (is_public, self.open.last()) {
            self.homes.insert(new.definition, module);
        }
        let symbol = self.symbols.get(new.name).copied().unwrap_or_else(|| {
            let symbol = self.spellings.push(new.name.to_owned());
            self.symbols.insert(new.name.to_owned(), symbol);
            symbol
        });
        self.push(Entry {
            key: (new.namespace, symbol),
            definition: new.definition,
            span,
            is_public,
            is_declared: true,
            import: None,
            is_from_std: self.in_std(),
            depth: 0,
            hidden: None,
            below: None,
        });
    }

    /// Whether it was declared with `pub`.
    pub fn is_public(&self, definition: Definition) -> bool {
        self.homes.contains_key(&definition)
    }

    /// Where the module that is open has declared this name already.
    pub fn declared_here(&self, namespace: Namespace, name: &str) -> Option<Span> {
        let entries = self.named(namespace, name).map(|id| &self.entries[id]);
        let mut here = entries.take_while(|entry| entry.depth as usize == self.open.len());
        here.find(|entry| entry.is_declared).map(|entry| entry.span)
    }

    pub fn import(&mut self, module: ModuleId, span: Span, is_public: bool) {
        // A program starts with the prelude out of habit, so that is never called unused.
        let unused = (!is_public && !self.in_std() && !self.is_prelude(module)).then_some(span);
        let import = Some(self.unused_imports.push(unused));
        if !self.imported.insert((self.current_module(), module, is_public)) {
            return;
        }
        for id in self.modules[module].exports.clone() {
            self.push(Entry { span, is_public, is_declared: false, import, ..self.entries[id] });
        }
    }

    /// Like [`import`](Self::import), and also gives the module itself a name, if the path has one.
    pub fn import_library(&mut self, module: ModuleId, path: &Path, is_public: bool) {
        self.import(module, path.span, is_public);
        let definition = Definition::Module(module);
        self.refer(path.name.span, Namespace::Module, Some(definition));
        if PATH_ROOTS.contains(&&*path.name.text) {
            return;
        }
        let visible = Visible { namespace: Namespace::Module, name: &path.name.text, definition };
        self.declare(visible, path.span, false);
        let entry = &mut self.entries[self.top.0.expect("the name is in scope")];
        (entry.is_declared, entry.import) = (false, self.unused_imports.ids().last());
    }

    /// Exports again all that the module around this one has made public so far.
    pub fn export_surroundings(&mut self, span: Span) {
        let Some(&module) = self.open.last() else { return };
        let around =
            self.below(self.modules[module].start).filter(|&id| self.entries[id].is_public);
        for id in around.collect_vec().into_iter().rev() {
            self.push(Entry { span, is_declared: false, ..self.entries[id] });
        }
    }

    pub fn unused_imports(&self) -> impl Iterator<Item = Span> {
        self.unused_imports.values().flatten().copied()
    }

    /// What a bare name means: nothing, one thing, or several if it is ambiguous.
    pub fn meanings(&self, namespace: Namespace, name: &str) -> Vec<Definition> {
        let entries = self.distinct(self.strongest(self.named(namespace, name)));
        entries.into_iter().map(|id| self.entries[id].definition).collect_vec()
    }

    /// Records that the imports which bring `definition` under this name are needed.
    pub fn note_use(&mut self, namespace: Namespace, name: &str, definition: Definition) {
        for id in self.strongest(self.named(namespace, name)) {
            let entry = self.entries[id];
            if let Some(import) = entry.import.filter(|_| entry.definition == definition) {
                self.unused_imports[import] = None;
            }
        }
    }

    /// What a module declares or imports under this name, whether or not it is public.
    pub fn member(&self, module: ModuleId, namespace: Namespace, name: &str) -> Option<Definition> {
        let entries = self.strongest(self.members(module, namespace, name).iter().copied());
        entries.first().map(|&id| self.entries[id].definition)
    }

    /// What a module exports, in the order of its declarations.
    pub fn exports(&self, module: ModuleId) -> impl Iterator<Item = Visible<'_>> {
        self.modules[module].exports.iter().map(|&id| self.visible(id))
    }

    /// Everything in a scope, innermost first, hidden names included.
    pub fn visible_at(&self, mark: Mark) -> impl Iterator<Item = Visible<'_>> {
        self.below(mark).map(|id| self.visible(id))
    }

    /// The entries in scope with this name, newest first.
    pub(super) fn named(
        &self,
        namespace: Namespace,
        name: &str,
    ) -> impl Iterator<Item = EntryId> + use<'_> {
        let newest = self.symbols.get(name).and_then(|&name| self.newest.get(&(namespace, name)));
        std::iter::successors(newest.copied(), |&id| self.entries[id].hidden)
    }

    pub(super) fn members(&self, module: ModuleId, namespace: Namespace, name: &str) -> &[EntryId] {
        let members = &self.modules[module].members;
        let found = self.symbols.get(name).and_then(|&name| members.get(&(namespace, name)));
        found.map_or(&[], Vec::as_slice)
    }

    pub(super) fn public(&self, members: &[EntryId]) -> Vec<EntryId> {
        let public = members.iter().copied().filter(|&id| self.entries[id].is_public);
        self.distinct(self.strongest(public))
    }

    /// Of the entries of one name, newest first, those that no other shadows. A name from `std`
    /// yields to any other, then an outer one to an inner one, then an import to a declaration.
    pub(super) fn strongest(&self, entries: impl Iterator<Item = EntryId>) -> Vec<EntryId> {
        let mut best = None;
        let mut found = Vec::new();
        for id in entries {
            let entry = &self.entries[id];
            if entry.key.0 == Namespace::Elaboration {
                found.push(id);
                continue;
            }
            let yields = entry.is_from_std && !entry.is_declared && !self.in_std();
            let strength = Some((!yields, entry.depth, entry.is_declared));
            if strength > best {
                best = strength;
                found.clear();
            }
            if strength == best {
                found.push(id);
            }
            if entry.is_declared {
                break;
            }
        }
        found
    }

    pub(super) fn distinct(&self, mut entries: Vec<EntryId>) -> Vec<EntryId> {
        if entries.len() > 1 {
            let mut seen = Set::default();
            entries.retain(|&id| seen.insert(self.entries[id].definition));
        }
        entries
    }

    fn push(&mut self, entry: Entry) {
        let hidden = self.newest.insert(entry.key, self.entries.next_id());
        let depth = self.open.len() as u32;
        let id = self.entries.push(Entry { depth, hidden, below: self.top.0, ..entry });
        self.top = Mark(Some(id));
    }

    fn below(&self, mark: Mark) -> impl Iterator<Item = EntryId> {
        std::iter::successors(mark.0, |&id| self.entries[id].below)
    }

    fn visible(&self, id: EntryId) -> Visible<'_> {
        let Entry { key: (namespace, name), definition, .. } = self.entries[id];
        Visible { namespace, name: &self.spellings[name], definition }
    }
}
