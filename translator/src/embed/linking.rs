//! Decides which Rust items a program takes from its libraries, instead of declaring them again.
//!
//! ```text
//! library:  pub type Row { .. }    pub effect Db { get() Row }    type Cache { .. }
//! user:     pub fn first() <Db> Row { .. }       takes `Db` and `Row`, and has a `Cache` of its own
//! ```
//!
//! Only what Rust can see matters: a type that stays inside the user is laid out as suits the user.
//! Each declaration has a *key*, which is the same in every program that reads it, and each Rust item a
//! *number*. Two libraries may each have an item for one key, if it is a type of `std` such as
//! `Ordering`. The user then has to take the one that the rest of what it takes refers to.

use crate::diagnostic::Diagnostic;
use crate::index::{Map, Set};
use crate::ir::interface::{Declaration, Home};
use crate::ir::{DataId, Program, Ty, Type};
use crate::lean::{Consume, PushAll};
use crate::source::{Library, Sources, Span, library};
use crate::typed::{self, Name};

/// A declaration that Rust sees.
pub struct Declared {
    name: Name,
    key: u64,
    /// The data types that its Rust item refers to, directly or not.
    mentions: Vec<DataId>,
}

pub fn declarations(
    program: &Program,
    typed: &typed::Program,
    sources: &Sources,
) -> Map<Declaration, Declared> {
    let (types, interface) = (&program.types, &program.host.interface);
    let mut all = Map::default();
    let mut add = |declaration, name: &Name, roots: Vec<Ty>| {
        if let Some(key) = sources.key(&name.text, name.span) {
            let mentions = data_within(program, roots);
            all.insert(declaration, Declared { name: name.clone(), key, mentions });
        }
    };
    if sources.libraries.is_empty() && sources.own_id.is_none() {
        return all;
    }
    for id in data_within(program, program.host.types.iter().copied().collect_vec()) {
        if let Some(declared) = typed.data.values().nth(id.0 as usize) {
            let fields = types.data[id].constructors.iter().flat_map(|it| &it.fields);
            add(Declaration::Data(id), &declared.name, fields.copied().collect_vec());
        }
    }
    for (&id, effect) in interface.effects.iter().filter(|it| it.1.home == Home::Generated) {
        let operations = effect.operations.iter();
        let signatures = operations.flat_map(|it| it.params.iter().chain([&it.result]));
        add(Declaration::Effect(id), &effect.name, signatures.copied().collect_vec());
    }
    for (id, declared) in types.extern_types.iter() {
        add(Declaration::ExternType(id), &declared.name, Vec::new());
    }
    for (&id, (params, result)) in interface.externs.iter() {
        let signature = [params, &[*result][..]].concat();
        add(Declaration::ExternFn(id), &typed.extern_fns[id].name, signature);
    }
    all
}

/// The declared types that values of these types can hold, without those of the runtime.
fn data_within(program: &Program, mut unseen: Vec<Ty>) -> Vec<DataId> {
    let (types, mut seen, mut found) = (&program.types, Set::default(), Set::default());
    while let Some(ty) = unseen.pop() {
        if !seen.insert(ty) {
            continue;
        }
        unseen.push_all(types.get(ty).parts());
        if let Type::Data(id, _) = types.get(ty)
            && ![types.maybe, types.result, types.list].contains(&id)
            && found.insert(id)
        {
            unseen.extend(types.data[id].constructors.iter().flat_map(|it| &it.fields));
        }
    }
    found.into_iter().collect_vec()
}

/// The number of the item for each declaration that a library has one for.
pub fn imported(
    declarations: &Map<Declaration, Declared>,
    program: &Program,
    sources: &Sources,
) -> Result<Map<Declaration, u64>, Box<Diagnostic>> {
    let mut linker = Linker { declarations, sources, taken: Map::default() };
    let is_send = program.host.interface.is_send;
    for (&declaration, declared) in declarations.iter() {
        let home = sources.library_of(declared.name.span);
        let Some(home) = home.filter(|it| it.items.contains_key(&declared.key)) else { continue };
        // An opaque type is the host's, and the same under `send`.
        if home.is_send != is_send && !matches!(declaration, Declaration::ExternType(_)) {
            return Err(Box::new(linker.other_flavour(declared, home)));
        }
        if let Err(clash) = linker.take(declaration, home) {
            return Err(Box::new(linker.two_items(clash, home)));
        }
    }
    // What is left belongs to `std`, or is private to a library. It may stay the program's own.
    for (&declaration, declared) in declarations.iter() {
        let libraries = sources.libraries.iter().filter(|it| it.is_send == is_send);
        let mut holders = libraries.filter(|it| it.items.contains_key(&declared.key));
        _ = holders.any(|library| linker.take(declaration, library).is_ok());
    }
    Ok(linker.taken.into_iter().map(|(declaration, (item, _))| (declaration, item)).collect())
}

/// Numbers the items of the library `id`: all by their keys, and those that it defines itself.
pub fn number(
    id: &str,
    declarations: &Map<Declaration, Declared>,
    imported: &Map<Declaration, u64>,
) -> (Map<u64, u64>, Map<Declaration, u64>) {
    let (mut items, mut defined) = (Map::default(), Map::default());
    for (&declaration, &Declared { key, .. }) in declarations.iter() {
        let own = || *defined.entry(declaration).or_insert(library::number((id, key)));
        items.insert(key, imported.get(&declaration).copied().unwrap_or_else(own));
    }
    (items, defined)
}

struct Linker<'a> {
    declarations: &'a Map<Declaration, Declared>,
    sources: &'a Sources,
    /// Each with the library that it was first taken from.
    taken: Map<Declaration, (u64, &'a Library)>,
}

impl<'a> Linker<'a> {
    /// Takes a library's item with all that it mentions, or else nothing, and gives the obstacle.
    fn take(&mut self, declaration: Declaration, from: &'a Library) -> Result<(), Declaration> {
        let mentions = self.declarations[&declaration].mentions.iter();
        let parts = mentions.map(|&id| Declaration::Data(id)).chain([declaration]);
        let item = |part| Some((part, *from.items.get(&self.declarations.get(&part)?.key)?));
        let items = parts.filter_map(item).collect_vec();
        for (part, item) in &items {
            if self.taken.get(part).is_some_and(|(other, _)| other != item) {
                return Err(*part);
            }
        }
        for (part, item) in items {
            self.taken.entry(part).or_insert((item, from));
        }
        Ok(())
    }

    fn other_flavour(&self, declared: &Declared, library: &Library) -> Diagnostic {
        let (message, help) = match library.is_send {
            true => ("is `send`, and this program is not", "add `#![send]` to this program"),
            false => ("is not `send`, and this program is", "add `#![send]` to the library"),
        };
        let Name { text, span, .. } = &declared.name;
        Diagnostic::error(self.use_of(library), format!("the library {message}"))
            .related(*span, format!("they share `{text}` in Rust, whose types differ under `send`"))
            .help(help)
    }

    fn two_items(&self, clash: Declaration, second: &Library) -> Diagnostic {
        let name = &self.declarations[&clash].name.text;
        let message = format!("two libraries each have a Rust type of their own for `{name}`");
        Diagnostic::error(self.use_of(second), message)
            .related(self.use_of(self.taken[&clash].1), "this is the other")
            .help("have one of them use the other, or both use a third that exports the type")
    }

    /// The program's `use` that leads to a library.
    fn use_of(&self, library: &Library) -> Span {
        let place = self.sources.libraries.iter().position(|it| it.id == library.id);
        self.sources.uses[place.expect("it is one of the program's")]
    }
}
