//! The front end as the macros and build scripts use it: it checks a program and lowers it to Core.
//!
//! The program is a file of a Cargo package, or the text that a macro has made of its tokens. Either
//! may name further files with `mod m;`, and the caller is told which were read, so that Cargo can watch
//! them. It may also use [`Libraries`]. Needs a [large stack](crate::source::on_large_stack).

mod bundle;
mod libraries;
mod linking;

pub use libraries::Libraries;

use crate::diagnostic::Diagnostic;
use crate::frontend::{self, Checked};
use crate::ir::interface::ItemKind;
use crate::lean::{Consume, PushAll};
use crate::source::{self, Found, Library, Loaded, Loader, Sources, Span, Tokens, library};
use crate::syntax::{self, Lexed, Name, Token, TokenKind};
use crate::{backend, ir, resolve};
use std::io;
use std::path::{Path, PathBuf};

/// The files of a Cargo package.
pub struct Package {
    root: PathBuf,
    read: fn(&Path) -> io::Result<Vec<u8>>,
    /// Where `mod m;` looks, from the root.
    folder: PathBuf,
    /// The files that have been asked for.
    pub paths: Vec<PathBuf>,
    /// Whether to compile as `#![send]` asks.
    pub is_send: bool,
    pub libraries: Libraries,
    /// The Rust file in which the macro stands.
    pub host_file: Option<PathBuf>,
}

/// A checked program.
pub struct Translation {
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
    /// Those of the diagnostics that warn of operations that may miss their handlers.
    pub effect_warnings: Vec<Diagnostic>,
    /// Absent if there is an error.
    pub program: Option<ir::Program>,
}

impl Package {
    pub fn new(root: PathBuf, read: fn(&Path) -> io::Result<Vec<u8>>) -> Self {
        let (folder, paths, libraries, host_file) = Default::default();
        Self { root, read, folder, paths, is_send: false, libraries, host_file }
    }

    /// The program in the file at `path`, or why that cannot be read.
    pub fn file(&mut self, path: &Path) -> Result<Translation, String> {
        let Loaded { name, text } = self.loaded(path);
        let text = text.map_err(|reason| format!("cannot read `{name}`: {reason}"))?;
        self.folder = path.parent().map(Path::to_owned).unwrap_or_default();
        if library::is_marked(&text) {
            let (name, text) = (self.libraries.foreign_name(&name), text.clone());
            self.libraries.offered = Some(Tokens { name, text, ..Tokens::default() });
        }
        let checked = frontend::check(name, text, self);
        Ok(self.instantiate(checked))
    }

    /// The program of `elab! { declarations }`.
    pub fn items(&mut self, tokens: Tokens) -> Translation {
        let checked = self.check(tokens, |tokens, end| {
            let (decls, mut faults) = syntax::parse_tokens(tokens, end);
            if let Some(at_start) = faults.first_mut().filter(|fault| fault.span.start == 0) {
                at_start.help = vec!["an expression starts with its row: `elab!(<> ..)`".into()];
            }
            (decls, faults)
        });
        self.instantiate(checked)
    }

    /// The program of `elab!(<row> expression)`. Its one export takes the splices.
    pub fn expression(&mut self, tokens: Tokens) -> Translation {
        let mut checked = self.check(tokens, |tokens, end| {
            let (tokens, splices) = name_splices(tokens);
            syntax::parse_expression(tokens, end, &splices)
        });
        checked.program.iter_mut().each(|program| program.main = None);
        let mut translation = self.instantiate(checked);
        let item = translation.program.iter().flat_map(|it| &it.host.interface.items).next();
        if let Some((ItemKind::Withheld(reason), span)) = item.map(|it| (&it.kind, it.name.span)) {
            translation.diagnostics.push(Diagnostic::error(span, reason));
            translation.program = None;
        }
        translation
    }

    fn check(
        &mut self,
        entry: Tokens,
        parse: impl FnOnce(Vec<Token>, Span) -> (Vec<syntax::Decl>, Vec<Diagnostic>),
    ) -> Checked {
        let mut sources = Sources::default();
        let (Lexed { tokens, mut diagnostics, .. }, end) = resolve::lex_entry(entry, &mut sources);
        let (decls, faults) = parse(tokens, end);
        diagnostics.push_all(faults);
        self.folder = "src".into();
        frontend::check_embedded(sources, decls, diagnostics, self)
    }

    fn instantiate(&mut self, checked: Checked) -> Translation {
        let Checked { mut sources, mut diagnostics, program } = checked;
        sources.own_id = self.libraries.own_id();
        let core = program.map_or(Err(Vec::new()), |typed| {
            let mut core = backend::instantiate_as(&typed, &sources, true)?;
            core.program.host.interface.is_send = self.is_send;
            self.libraries.link(&mut core.program, &typed, &sources).map_err(|it| vec![*it])?;
            Ok(core)
        });
        let core = core.map_err(|faults| diagnostics.push_all(faults));
        let (program, effect_warnings) =
            core.map_or((None, Vec::new()), |core| (Some(core.program), core.warnings));
        diagnostics.push_all(effect_warnings.iter().cloned());
        Translation { sources, diagnostics, effect_warnings, program }
    }

    fn loaded(&mut self, path: &Path) -> Loaded {
        let whole = self.root.join(path);
        let bytes = (self.read)(&whole).map_err(source::plain);
        let text = bytes.and_then(|bytes| source::decode(&bytes).map_err(|it| it.to_string()));
        self.paths.push(whole);
        Loaded { name: path.display().to_string(), text }
    }
}

impl Loader for Package {
    fn load(&mut self, path: &str) -> Loaded {
        let loaded = self.loaded(&self.folder.join(path));
        self.libraries.note_file(path, &loaded);
        loaded
    }

    fn find(&mut self, user: Option<&Library>, path: &[String]) -> Found {
        self.libraries.find(user, path)
    }

    fn may_have(&mut self, name: &str) -> bool {
        let text = |path: &Path| String::from_utf8((self.read)(path).ok()?).ok();
        let is_declared = |text: String| text.contains(&format!("mod {name}"));
        text(&self.root.join("Cargo.toml")).is_none_or(|it| it.replace('-', "_").contains(name))
            || self.host_file.as_deref().and_then(text).is_some_and(is_declared)
    }

    fn load_in(&mut self, library: &Library, path: &str) -> Loaded {
        self.libraries.load_in(library, path)
    }
}

/// Makes one name of each `$` and the token after it. Also gives the first use of each such name.
fn name_splices(tokens: Vec<Token>) -> (Vec<Token>, Vec<Name>) {
    let (mut joined, mut splices) = (Vec::<Token>::new(), Vec::<Name>::new());
    for token in tokens {
        let Some(dollar) = joined.pop_if(|last| last.kind == TokenKind::Other('$')) else {
            joined.push(token);
            continue;
        };
        let text = match token.kind {
            TokenKind::Int(number) => format!("${number}"),
            word => format!("${}", word.spelling()),
        };
        let span = dollar.span.to(token.span);
        if splices.iter().all(|splice| splice.text != text) {
            splices.push(Name { text: text.clone(), span });
        }
        joined.push(Token { kind: TokenKind::Name(text), span });
    }
    (joined, splices)
}
