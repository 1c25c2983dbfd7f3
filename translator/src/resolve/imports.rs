//! Finds the libraries that a program uses, and reads them.
//!
//! ```text
//! use std::list;        a module that the program can see
//! use crate::db;        no such module, so a Rust path: the library that stands in that Rust module
//! use db::queries;      the same as `use crate::db::queries;`
//! ```
//!
//! The [`Loader`] says where a Rust path leads. Each library is read once, however many paths lead to it.

use super::{library, load_modules};
use crate::diagnostic::{Diagnostic, closest};
use crate::index::{Map, Set};
use crate::lean::{Consume, PushAll};
use crate::source::{FileId, Found, Import, Library, Loaded, Loader, Sources, Span, Tokens};
use crate::syntax::{self, Decl, DeclKind, Lexed, Path, Token, TokenKind};
use std::sync::Arc;

/// The words with which a Rust path says where it starts.
pub const PATH_ROOTS: [&str; 3] = ["crate", "self", "super"];

#[derive(Default)]
pub struct Imports {
    /// Each after those that it uses, with its place in [`Sources::libraries`].
    pub libraries: Vec<(usize, Vec<Decl>)>,
    /// By the path of each `use` of a library: its place, and the path to a module in it. Nothing
    /// if a fault has been reported.
    pub targets: Map<Span, Option<(usize, Vec<String>)>>,
    /// Whether the loader has answered [`Found::Later`].
    pub is_waiting: bool,
}

/// If a library has an error, another at the program's `use`, where an editor will show it.
pub fn blame_import(found: &[Diagnostic], sources: &Sources) -> Option<Diagnostic> {
    let mut errors = found.iter().filter(|it| it.is_error());
    let (first, place) = errors.find_map(|it| Some((it, sources.files[it.span.file].library?)))?;
    let error = Diagnostic::error(sources.uses[place], "this library has errors");
    Some(error.related(first.span, first.message.clone()))
}

/// Reads the libraries that `decls` use, and theirs.
pub fn load_imports(
    decls: &[Decl],
    loader: &mut dyn Loader,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Imports {
    let mut reader = Reader { loader, sources, diagnostics, imports: Imports::default() };
    reader.follow_all(None, decls);
    reader.imports
}

/// Adds an entry to the sources, and gives its tokens and the place of its end.
pub fn lex_entry(entry: Tokens, sources: &mut Sources) -> (Lexed, Span) {
    let Tokens { name, text, origins, raw_names } = entry;
    let end = text.trim_end().len() as u32;
    let file = sources.add(name, text, false);
    sources.files[file].origins = origins;
    let mut lexed = syntax::lex(file, &sources.files[file].text);
    for Token { kind, span } in &mut lexed.tokens {
        if kind.is_keyword() && raw_names.binary_search(&span.start).is_ok() {
            // The prefix stays, since the parser knows a keyword by its spelling.
            *kind = TokenKind::Name(format!("r#{}", kind.spelling()));
        }
    }
    (lexed, Span { file, start: end, end })
}

struct Reader<'a> {
    loader: &'a mut dyn Loader,
    sources: &'a mut Sources,
    diagnostics: &'a mut Vec<Diagnostic>,
    imports: Imports,
}

/// What the first name of a path can mean in one program, the *user*.
struct User<'a> {
    /// Absent for the program that is being compiled.
    library: Option<&'a Library>,
    declared: Set<String>,
    /// The modules of `std` and of the libraries so far.
    imported: Set<String>,
    /// The Rust path of each library so far, by its last name.
    aliases: Map<String, Vec<String>>,
}

impl User<'_> {
    /// The path as Rust would have it where the macro stands, unless it starts with a module of
    /// Elab's. It stands inside `depth` modules of the program.
    fn rust_path(&self, path: &Path, depth: usize) -> Option<Vec<String>> {
        let names = path.modules.iter().chain([&path.name]).map(|name| name.text.clone());
        let mut names = names.into_iter().collect_vec();
        let roots = names.iter().take_while(|name| PATH_ROOTS.contains(&name.as_str())).count();
        if names.iter().take(roots + 1).any(|name| self.declared.contains(name)) {
            return None;
        }
        if let Some(whole) = self.aliases.get(&names[0]) {
            names.splice(..1, whole.iter().cloned());
        } else if depth > 0 && roots > 0 && names[0] != "crate" {
            let leaves_program = roots >= depth && names[0] == "super";
            leaves_program.then(|| names.splice(..depth, ["self".to_owned()]).count())?;
        } else if self.imported.contains(&names[0]) {
            return None;
        }
        Some(names)
    }
}

impl Reader<'_> {
    fn follow_all(&mut self, library: Option<&Library>, decls: &[Decl]) {
        let imported = library::module_names().map(str::to_owned).collect();
        let mut user =
            User { library, declared: Set::default(), imported, aliases: Map::default() };
        add_modules(decls, false, &mut user.declared);
        self.follow(&mut user, decls, 0);
    }

    fn follow(&mut self, user: &mut User<'_>, decls: &[Decl], depth: usize) {
        for decl in decls {
            match &decl.kind {
                _ if self.imports.is_waiting => return,
                DeclKind::Module(_, Some(body)) => self.follow(user, body, depth + 1),
                DeclKind::Use(path) => {
                    let Some(rust) = user.rust_path(path, depth) else { continue };
                    if user.library.is_none() && self.is_misspelt(user, &rust[0]) {
                        continue;
                    }
                    let Some(target) = self.target(user.library, path, &rust) else { continue };
                    for (_, decls) in &self.imports.libraries {
                        add_modules(decls, true, &mut user.imported);
                    }
                    if !PATH_ROOTS.contains(&&*path.name.text) {
                        user.aliases.insert(path.name.text.clone(), rust);
                    }
                    self.imports.targets.insert(path.span, target);
                }
                _ => {}
            }
        }
    }

    /// Whether a name is more likely a slip for one of Elab's modules than a name of Rust's.
    fn is_misspelt(&mut self, user: &User<'_>, name: &str) -> bool {
        let modules = user.declared.iter().chain(&user.imported).map(String::as_str);
        !name.is_empty()
            && !PATH_ROOTS.contains(&name)
            && closest(name, modules).is_some()
            && !self.loader.may_have(name)
    }

    /// An entry for [`Imports::targets`], unless it is for the checker to say that the name is unknown.
    fn target(
        &mut self,
        user: Option<&Library>,
        path: &Path,
        rust: &[String],
    ) -> Option<Option<(usize, Vec<String>)>> {
        let written = self.sources.text(path.span).replace(' ', "");
        let names_an_item = path.name.text.starts_with(char::is_uppercase)
            && path.modules.iter().any(|module| !module.text.is_empty());
        let fault = |message: String, help: &str| Diagnostic::error(path.span, message).help(help);
        let error = match self.loader.find(user, &rust[..rust.len() - usize::from(names_an_item)]) {
            Found::Nothing if !rust[0].is_empty() => return None,
            Found::Nothing => {
                fault(format!("there is no crate `{written}` here"), "remove the `::`")
            }
            Found::Later => {
                self.imports.is_waiting = true;
                Diagnostic::error(path.span, "rustc has to find this library")
            }
            Found::Fault(message, help) => fault(message, &help),
            Found::Import(_) if names_an_item => {
                let (module, _) = written.rsplit_once("::")?;
                let help = format!("write `use {module};`");
                fault("`use` takes a module, and brings in all that it exports".to_owned(), &help)
            }
            Found::Import(Import { library, module }) => match self.read(&library, path.span) {
                Some(place) => return Some(Some((place, module))),
                None => fault(
                    format!("libraries cannot use each other, and `{written}` leads back here"),
                    "move what they share into a third library",
                ),
            },
        };
        self.diagnostics.push(error);
        Some(None)
    }

    /// Its place in the sources, unless it is still being read.
    fn read(&mut self, library: &Arc<Library>, path: Span) -> Option<usize> {
        if let Some(place) = self.sources.libraries.iter().position(|it| it.id == library.id) {
            return self.imports.libraries.iter().any(|it| it.0 == place).then_some(place);
        }
        let place = self.sources.libraries.len();
        let outer = self.sources.files[path.file].library;
        self.sources.uses.push(outer.map_or(path, |outer| self.sources.uses[outer]));
        self.sources.libraries.push(library.clone());
        let (Lexed { tokens, diagnostics, .. }, end) =
            lex_entry(library.entry.clone(), self.sources);
        let (mut decls, faults) = syntax::parse_tokens(tokens, end);
        self.diagnostics.push_all(diagnostics.into_iter().chain(faults));
        let mut files = FilesOf { library, loader: self.loader };
        load_modules(&mut decls, &mut files, self.sources, self.diagnostics);
        for file in (end.file.0..self.sources.files.next_id().0).map(FileId) {
            self.sources.files[file].library = Some(place);
        }
        // A library's `main` is its own: a `let` would run first, and a `pub fn` be taken for the user's.
        decls.retain(|decl| !(decl.declares_main() && matches!(decl.kind, DeclKind::Let(_))));
        decls.iter_mut().each(|decl| decl.is_public &= !decl.declares_main());
        self.follow_all(Some(library), &decls);
        self.imports.libraries.push((place, decls));
        Some(place)
    }
}

/// Adds the names of the modules at every depth.
fn add_modules(decls: &[Decl], only_public: bool, names: &mut Set<String>) {
    for decl in decls {
        if let DeclKind::Module(name, body) = &decl.kind {
            names.extend((decl.is_public || !only_public).then(|| name.text.clone()));
            add_modules(body.as_deref().unwrap_or_default(), only_public, names);
        }
    }
}

/// The files of a library's `mod m;`.
struct FilesOf<'a> {
    library: &'a Library,
    loader: &'a mut dyn Loader,
}

impl Loader for FilesOf<'_> {
    fn load(&mut self, path: &str) -> Loaded {
        self.loader.load_in(self.library, path)
    }
}
