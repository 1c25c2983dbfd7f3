//! Follows `use crate::db;` and `use a_dependency;` for the command and the language server.
//!
//! In a build, rustc resolves those paths. Here there is no rustc, so `metadata` asks Cargo where the
//! crates are, `outline` reads their modules, `use`s and invocations of the macros, and `paths` walks
//! those. Nothing is expanded, so a library that a `macro_rules!` writes is not found.

mod lexer;
mod metadata;
mod outline;
mod paths;

use crate::index::Map;
use crate::resolve::PATH_ROOTS;
use crate::source::library::{MARKER, is_marked};
use crate::source::{Found, Import, Library, Loaded, Loader, Tokens};
use outline::{Invocation, ModuleId};
use paths::{Crates, Place};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Gives the text of a file, or why there is none.
pub type Read<'a> = &'a dyn Fn(&Path) -> Result<String, String>;

/// The loader for a file on disk, which may belong to a Cargo package.
pub struct Files<'a> {
    entry: &'a Path,
    read: Read<'a>,
    /// Every Elab file that was asked for, whether or not there is one.
    pub asked: Vec<PathBuf>,
    /// The crates, and the module that includes the entry. They are looked for when first needed.
    crates: Option<Result<(Crates<'a>, ModuleId), String>>,
    /// By its id, the module that each library stands in, and the folder of its `mod m;`.
    homes: Map<String, (ModuleId, PathBuf)>,
}

impl<'a> Files<'a> {
    pub fn new(entry: &'a Path, read: Read<'a>) -> Self {
        Self { entry, read, asked: vec![entry.to_owned()], crates: None, homes: Map::default() }
    }

    fn loaded(&mut self, path: PathBuf) -> Loaded {
        let loaded = Loaded { name: path.display().to_string(), text: (self.read)(&path) };
        self.asked.push(path);
        loaded
    }

    /// The library among the invocations of a module, and the folder of its `mod m;`.
    fn library_in(&mut self, invocations: Vec<Invocation>) -> Option<(Tokens, PathBuf)> {
        invocations.into_iter().find_map(|invocation| match invocation {
            Invocation::Inline { entry, folder, is_library } => {
                is_library.then_some((entry, folder))
            }
            Invocation::File(path) => {
                let folder = path.parent()?.to_owned();
                let Loaded { name, text } = self.loaded(path);
                let text = text.ok().filter(|text| is_marked(text))?;
                Some((Tokens { name, text, ..Tokens::default() }, folder))
            }
        })
    }
}

impl Loader for Files<'_> {
    fn load(&mut self, path: &str) -> Loaded {
        self.loaded(self.entry.parent().unwrap_or(self.entry).join(path))
    }

    fn load_in(&mut self, library: &Library, path: &str) -> Loaded {
        self.loaded(self.homes[&library.id].1.join(path))
    }

    fn find(&mut self, user: Option<&Library>, path: &[String]) -> Found {
        let written = path.join("::");
        let is_rusts = path.first().is_some_and(|it| it.is_empty() || PATH_ROOTS.contains(&&**it));
        let found = self.crates.get_or_insert_with(|| Crates::around(self.entry, self.read));
        let (crates, home) = match found {
            Ok(found) => found,
            Err(_) if !is_rusts => return Found::Nothing,
            Err(reason) => {
                let help = "a path from `crate`, `self`, `super` or `::` leads to a Rust module";
                return Found::Fault(format!("cannot follow `{written}`: {reason}"), help.into());
            }
        };
        let home = user.map_or(*home, |library| self.homes[&library.id].0);
        let Place { module, inner } = match crates.resolve(home, path) {
            Ok(place) => place,
            Err(0) if !is_rusts => return crates.why_unknown(&path[0]),
            Err(at) => {
                let name = path.get(at).map_or("", String::as_str);
                let help = "a library is named by the Rust path of the module that it stands in";
                return Found::Fault(
                    format!("could not find `{name}` in `{written}`"),
                    help.into(),
                );
            }
        };
        let holders = crates.holders(module).into_iter();
        let holders = Vec::from_iter(holders.map(|it| (it, crates.modules[it].clone())));
        for (id, outline::Module { name, invocations, .. }) in holders {
            if let Some((entry, folder)) = self.library_in(invocations) {
                let library = Library { id: id.0.to_string(), name, entry, ..Library::default() };
                self.homes.insert(library.id.clone(), (id, folder));
                return Found::Import(Import { library: Arc::new(library), module: inner });
            }
        }
        let help = format!("a library is an `elab!` or a file that starts with `{MARKER}`");
        Found::Fault(format!("there is no Elab library in `{written}`"), help)
    }
}
