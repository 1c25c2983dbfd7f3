//! Resolves a Rust path to a module, through `use`s and into other crates. Privacy is left to rustc.

use super::Read;
use super::metadata::Metadata;
use super::outline::{Invocation, Module, ModuleId, Reader};
use crate::index::{Map, Table};
use crate::source::Found;
use std::path::Path;
use std::sync::Arc;

pub struct Crates<'a> {
    pub modules: Table<ModuleId, Module>,
    metadata: Arc<Metadata>,
    read: Read<'a>,
    /// The crates that have been read, by the places of their package and of their target.
    roots: Map<(usize, usize), ModuleId>,
    /// What each name means in each module. Nothing while it is looked for, which ends cycles of `use`s.
    members: Map<(ModuleId, String), Option<Place>>,
}

/// A Rust module, or a `pub mod` of the Elab that stands in it.
#[derive(Clone)]
pub struct Place {
    pub module: ModuleId,
    pub inner: Vec<String>,
}

impl From<ModuleId> for Place {
    fn from(module: ModuleId) -> Self {
        Self { module, inner: Vec::new() }
    }
}

impl<'a> Crates<'a> {
    /// Those of the package that holds an Elab file, and the module that includes the file. If none
    /// does, it counts as standing at the root of the package's first crate.
    pub fn around(file: &Path, read: Read<'a>) -> Result<(Self, ModuleId), String> {
        const OUTSIDE: &str = "this file is in no Cargo package";
        let file = file.canonicalize().or_else(|_| std::path::absolute(file)).unwrap_or_default();
        let folder = file.ancestors().skip(1).find(|it| it.join("Cargo.toml").is_file());
        let folder = folder.ok_or(OUTSIDE)?;
        let is_same = |path: &Path, real: &Path| path.canonicalize().is_ok_and(|it| it == real);
        let (metadata, (modules, roots, members)) = (Metadata::of(folder), Default::default());
        let package = metadata.packages.iter().position(|it| is_same(&it.folder, folder));
        let package = package.ok_or(metadata.failure.as_deref().unwrap_or(OUTSIDE))?;
        let targets = metadata.packages[package].targets.len();
        let mut crates = Self { modules, metadata, read, roots, members };
        let is_file =
            |it: &Invocation| matches!(it, Invocation::File(path) if is_same(path, &file));
        let home = (0..targets).find_map(|target| {
            let root = crates.root((package, target));
            let mut modules = crates.modules.iter().skip(root.0 as usize);
            Some(modules.find(|(_, module)| module.invocations.iter().any(is_file))?.0)
        });
        let home = home.or(crates.modules.ids().next()).ok_or(OUTSIDE)?;
        Ok((crates, home))
    }

    /// Where a path leads from `home`, or else the place of the first name that leads nowhere.
    pub fn resolve(&mut self, home: ModuleId, path: &[String]) -> Result<Place, usize> {
        let mut place = Place::from(home);
        for (index, name) in path.iter().enumerate() {
            let parent = |module: &ModuleId| self.modules[*module].parent;
            let next = match name.as_str() {
                "" | "self" => Some(place),
                "crate" => std::iter::successors(Some(home), parent).last().map(Place::from),
                "super" => parent(&place.module).map(Place::from),
                _ if index == 1 && path[0].is_empty() => self.dependency(home, name),
                _ if index == 0 => self.member(home, name).or_else(|| self.dependency(home, name)),
                _ if place.inner.is_empty() => self.member(place.module, name),
                _ => Some(Place { inner: [place.inner, vec![name.clone()]].concat(), ..place }),
            };
            place = next.ok_or(index)?;
        }
        Ok(place)
    }

    /// The module, and then those whose items it takes by `*`.
    pub fn holders(&mut self, module: ModuleId) -> Vec<ModuleId> {
        let (mut all, mut done) = (vec![module], 0);
        while let Some(&module) = all.get(done) {
            for place in self.used_as(module, "*") {
                all.extend(Some(place.module).filter(|it| !all.contains(it)));
            }
            done += 1;
        }
        all
    }

    /// The answer for a first name that is neither a module nor a crate.
    pub fn why_unknown(&self, name: &str) -> Found {
        let manifests = self.metadata.packages.iter().map(|it| it.folder.join("Cargo.toml"));
        let mut texts = manifests.filter_map(|manifest| (self.read)(&manifest).ok());
        match &self.metadata.failure {
            Some(failure) if texts.any(|text| text.replace('-', "_").contains(name)) => {
                let message = format!("cannot look for the crate `{name}`: {failure}");
                Found::Fault(message, "run `cargo fetch`".to_owned())
            }
            _ => Found::Nothing,
        }
    }

    fn member(&mut self, module: ModuleId, name: &str) -> Option<Place> {
        let key = (module, name.to_owned());
        if let Some(known) = self.members.get(&key) {
            return known.clone();
        }
        self.members.insert(key.clone(), None);
        let found = self.declared(module, name).or_else(|| self.used_as(module, name).pop());
        let found = found.or_else(|| {
            let mut globs = self.used_as(module, "*").into_iter();
            globs.find_map(|glob| self.member(glob.module, name))
        });
        self.members.insert(key, found.clone());
        found
    }

    /// A module that Rust or Elab declares in `module`.
    fn declared(&self, module: ModuleId, name: &str) -> Option<Place> {
        let mut modules = self.modules.iter();
        if let Some((child, _)) =
            modules.find(|it| it.1.parent == Some(module) && it.1.name == name)
        {
            return Some(child.into());
        }
        let declares = |text: &str| {
            let words = text.split(|it: char| !it.is_alphanumeric() && it != '_');
            let words = Vec::from_iter(words.filter(|word| !word.is_empty()));
            words.windows(3).any(|it| it == ["pub", "mod", name])
        };
        let is_declared = self.modules[module].invocations.iter().any(|it| match it {
            Invocation::Inline { entry, .. } => declares(&entry.text),
            Invocation::File(path) => (self.read)(path).is_ok_and(|text| declares(&text)),
        });
        is_declared.then(|| Place { module, inner: vec![name.to_owned()] })
    }

    fn used_as(&mut self, module: ModuleId, name: &str) -> Vec<Place> {
        let uses = self.modules[module].uses.iter().filter(|it| it.0 == name);
        let paths = Vec::from_iter(uses.map(|it| it.1.clone()));
        paths.iter().filter_map(|path| self.resolve(module, path).ok()).collect()
    }

    /// A crate that `home` can name: a dependency, or the library of its own package.
    fn dependency(&mut self, home: ModuleId, name: &str) -> Option<Place> {
        let (packages, own) = (&self.metadata.packages, self.modules[home].package);
        let named = packages[own].dependencies.iter().find(|it| it.0 == name).map(|it| it.1);
        let package = named.unwrap_or(own);
        let mut targets = packages[package].targets.iter();
        let target =
            targets.position(|it| it.is_library && (named.is_some() || it.name == name))?;
        Some(self.root((package, target)).into())
    }

    fn root(&mut self, place: (usize, usize)) -> ModuleId {
        if let Some(&root) = self.roots.get(&place) {
            return root;
        }
        let package = &self.metadata.packages[place.0];
        let target = &package.targets[place.1];
        let name = target.name.clone();
        let root = self.modules.push(Module { name, package: place.0, ..Module::default() });
        let mut reader =
            Reader { modules: &mut self.modules, package, read: self.read, open: Vec::new() };
        reader.file(root, &target.root, target.root.parent().unwrap_or(&package.folder));
        self.roots.insert(place, root);
        root
    }
}
