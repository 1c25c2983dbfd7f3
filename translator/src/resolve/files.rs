//! Gives each `mod m;` the declarations of its file.

use crate::diagnostic::Diagnostic;
use crate::index::{Map, Set};
use crate::source::{Loaded, Loader, Sources, Span};
use crate::syntax::{self, Decl, DeclKind, Name};

const STD: &[(&str, &str)] = include!("../../std/files.rs");

/// The modules whose types the builtins and list literals use.
const ALWAYS_READ: &str = "maybe result list";

/// Files nest no deeper than this, even where folders link to themselves.
const MAX_FILE_DEPTH: usize = 32;

/// Reads the files that `decls` name, and theirs. A module whose file is missing keeps no body.
pub fn load_modules(
    decls: &mut [Decl],
    loader: &mut dyn Loader,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) {
    Files { loader, sources, diagnostics, is_std: false, seen: Set::default() }.fill(decls, 0, "");
}

/// Which modules of `std` to read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StdModules {
    All,
    /// Those whose names are words in the sources, or in others that are read. No path can reach
    /// the rest, so a program means the same without them.
    Mentioned,
}

/// The name and the declarations of the module `std`.
pub fn load_std(
    modules: StdModules,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> (Name, Vec<Decl>) {
    let span = Span { file: sources.files.next_id(), start: 0, end: 0 };
    let name = Name { text: "std".to_owned(), span };
    let skipped = if modules == StdModules::All { Set::default() } else { unmentioned(sources) };
    let loader = &mut Embedded;
    let mut files = Files { loader, sources, diagnostics, is_std: true, seen: Set::default() };
    let mut decls = files.read(&name, "std.elab").unwrap_or_default();
    decls.retain(
        |it| !matches!(&it.kind, DeclKind::Module(name, _) if skipped.contains(&*name.text)),
    );
    files.fill(&mut decls, 0, "");
    (name, decls)
}

fn unmentioned(sources: &Sources) -> Set<&'static str> {
    let words = |text| str::split(text, |c: char| !c.is_ascii_alphanumeric() && c != '_');
    let mut skipped: Map<_, _> = STD.iter().copied().filter(|it| it.0 != "std").collect();
    let mut pending: Vec<&str> = sources.files.values().map(|file| &*file.text).collect();
    pending.push(ALWAYS_READ);
    while let Some(text) = pending.pop() {
        for module in words(text).filter_map(|word| skipped.remove(word)) {
            pending
                .extend(module.lines().filter(|line| !line.trim_start().starts_with(['#', '/'])));
        }
    }
    skipped.keys().copied().collect()
}

struct Embedded;

impl Loader for Embedded {
    fn load(&mut self, path: &str) -> Loaded {
        let file = STD.iter().find(|(module, _)| path.strip_suffix(".elab") == Some(module));
        let text = file.map(|(_, text)| text.replace("\r\n", "\n"));
        Loaded { name: format!("std/{path}"), text: text.ok_or("it is not part of std".to_owned()) }
    }
}

struct Files<'a> {
    loader: &'a mut dyn Loader,
    sources: &'a mut Sources,
    diagnostics: &'a mut Vec<Diagnostic>,
    is_std: bool,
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
                let file = self.sources.add(name, text, self.is_std);
                let parsed = syntax::parse(file, &self.sources.files[file].text);
                self.diagnostics.extend(parsed.diagnostics);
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
