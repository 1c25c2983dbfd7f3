//! The libraries of one invocation of a macro: those that rustc has delivered, and the one that it is.
//!
//! A macro cannot follow a Rust path. So a library declares a `macro_rules!` that knows its
//! [bundle](super::bundle). At a `use` for which nothing has been delivered, the compiler stops and
//! names the path that it [wants](Libraries::wanted). The macro expands to a call of the
//! `macro_rules!` at that path, which calls the macro again with the bundle added.

use super::bundle::{self, Bundled};
use super::linking;
use crate::diagnostic::Diagnostic;
use crate::ir::interface::Offer;
use crate::lean::Consume;
use crate::source::{Found, Import, Library, Loaded, Loader, NoFiles, Sources, Tokens};
use crate::{ir, typed};
use std::sync::Arc;

#[derive(Default)]
pub struct Libraries {
    /// The first Rust path for which nothing has been delivered.
    pub wanted: Option<Vec<String>>,
    /// Tells this invocation from any other with the same text, in case it is a library.
    pub identity: String,
    /// The name of the crate that is being compiled.
    pub crate_name: String,
    /// The entry with its true positions, if the program is a library.
    pub offered: Option<Tokens>,
    /// What the loader has answered for the program itself.
    own: Bundled,
    known: Vec<Bundled>,
    /// The Rust path of each delivery that is of no use, and why.
    refused: Vec<(String, String)>,
}

impl Libraries {
    /// Takes what the `macro_rules!` at a Rust path has passed on.
    pub fn deliver(&mut self, path: String, module: String, bundle: &str) {
        let bundled = match bundle::decode(bundle) {
            Ok(bundled) => bundled,
            Err(reason) => return self.refused.push((path, reason)),
        };
        self.own.imports.push([path, bundled[0].library.id.clone(), module]);
        for new in bundled {
            if self.with_id(&new.library.id).is_none() {
                self.known.push(new);
            }
        }
    }

    pub(super) fn note_file(&mut self, path: &str, Loaded { name, text }: &Loaded) {
        if let (Some(_), Ok(text)) = (&self.offered, text) {
            self.own.files.push([path.to_owned(), self.foreign_name(name), text.clone()]);
        }
    }

    /// What the users of a library call one of its files.
    pub(super) fn foreign_name(&self, name: &str) -> String {
        format!("{}/{name}", self.crate_name)
    }

    pub(super) fn find(&mut self, user: Option<&Library>, path: &[String]) -> Found {
        let joined = path.join("::");
        let user = user.and_then(|it| self.with_id(&it.id)).unwrap_or(&self.own);
        let import =
            user.imports.iter().find(|[it, ..]| *it == joined).and_then(|[_, id, module]| {
                let module = module.split_terminator("::").map(str::to_owned).collect_vec();
                Some(Import { library: self.with_id(id)?.library.clone(), module })
            });
        if let Some(import) = import {
            return Found::Import(import);
        }
        if let Some((_, reason)) = self.refused.iter().find(|it| it.0 == joined) {
            return Found::Fault(reason.clone(), "depend on one version of `elab`".to_owned());
        }
        self.wanted = Some(path.to_vec());
        Found::Later
    }

    pub(super) fn load_in(&self, library: &Library, path: &str) -> Loaded {
        let mut files = self.with_id(&library.id).into_iter().flat_map(|it| &it.files);
        match files.find(|[it, ..]| it == path) {
            Some([_, name, text]) => Loaded { name: name.clone(), text: Ok(text.clone()) },
            None => NoFiles.load(path),
        }
    }

    /// The id that the program has as a library.
    pub(super) fn own_id(&self) -> Option<String> {
        let text = &self.offered.as_ref()?.text;
        Some(format!("{:x}", crate::source::library::number((&self.identity, text))))
    }

    /// Notes in the program what it takes from its libraries, and what it offers as one.
    pub(super) fn link(
        &mut self,
        program: &mut ir::Program,
        typed: &typed::Program,
        sources: &Sources,
    ) -> Result<(), Box<Diagnostic>> {
        let declarations = linking::declarations(program, typed, sources);
        let imported = linking::imported(&declarations, program, sources)?;
        let interface = &mut program.host.interface;
        if let (Some(id), Some(entry)) = (self.own_id(), self.offered.clone()) {
            let (items, defined) = linking::number(&id, &declarations, &imported);
            let (name, is_send) = (self.crate_name.clone(), interface.is_send);
            self.own.library = Arc::new(Library { id: id.clone(), name, entry, is_send, items });
            let bundle = bundle::encode([&self.own].into_iter().chain(&self.known));
            interface.linkage.offer = Some(Offer { id, bundle, defined });
        }
        interface.linkage.imported = imported;
        interface.linkage.paths =
            self.own.imports.iter().map(|[path, ..]| path.clone()).collect_vec();
        Ok(())
    }

    fn with_id(&self, id: &str) -> Option<&Bundled> {
        self.known.iter().find(|it| it.library.id == id)
    }
}
