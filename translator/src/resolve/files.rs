//! Gives each `mod m;` the declarations of its file.

use crate::diagnostic::Diagnostic;
use crate::index::Set;
use crate::lean::PushAll;
use crate::source::{Loaded, Loader, Sources};
use crate::syntax::{self, Decl, DeclKind, Name};

/// Files nest no deeper than this, even where folders link to themselves.
const MAX_FILE_DEPTH: usize = 32;

/// Reads the files that `decls` name, and theirs. A module whose file is missing keeps no body.
pub fn load_modules(
    decls: &mut [Decl],
    loader: &mut dyn Loader,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) {
    Files { loader, sources, diagnostics, seen: Set::default() }.fill(decls, 0, "");
}

struct Files<'a> {
    loader: &'a mut dyn Loader,
    sources: &'a mut Sources,
    diagnostics: &'a mut Vec<Diagnostic>,
    seen: Set<String>,
}

impl Files<'_> {
    fn fill(&mut self, decls: &mut [Decl], depth: usize, folder: &str) {
        for decl in decls {
            let DeclKind::Module(name, body) = &mut decl.kind else { continue };
            let stem = format!("{folder}{}", name.text);
            let depth = depth + usize::from(body.is_none());
            if body.is_none() && depth > MAX_FILE_DEPTH {
                let message = format!("files of modules nest more than {MAX_FILE_DEPTH} deep");
                self.diagnostics.push(Diagnostic::error(name.span, message));
            } else if body.is_none() && self.seen.insert(stem.clone()) {
                // A second `mod m;` is an error of its own, and need not be read.
                *body = self.read(name, &format!("{stem}.elab"));
            }
            if let Some(body) = body {
                self.fill(body, depth, &format!("{stem}/"));
            }
        }
    }

    fn read(&mut self, module: &Name, path: &str) -> Option<Vec<Decl>> {
        let Loaded { name, text } = self.loader.load(path);
        match text {
            Ok(text) => {
                let file = self.sources.add(name, text, false);
                let parsed = syntax::parse(file, &self.sources.files[file].text);
                self.diagnostics.push_all(parsed.diagnostics);
                Some(parsed.decls)
            }
            Err(reason) => {
                let Name { text, span } = module;
                let error = Diagnostic::error(*span, format!("cannot read `{name}`: {reason}"));
                let help = format!("`mod {text};` reads that file; `use {text};` imports a module");
                self.diagnostics.push(error.help(help));
                None
            }
        }
    }
}
