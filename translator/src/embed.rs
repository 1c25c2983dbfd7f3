//! The front end as the macros and build scripts use it: it checks a program and lowers it to Core.
//!
//! The program is a file of a Cargo package, or the text that a macro has made of its tokens. Either
//! may name further files with `mod m;`, and the caller is told which were read, so that Cargo can watch
//! them. Needs a [large stack](crate::source::on_large_stack).

use crate::diagnostic::Diagnostic;
use crate::frontend::{self, Checked};
use crate::ir::interface::ItemKind;
use crate::source::{self, Loaded, Loader, Origin, Sources, Span};
use crate::syntax::{self, Lexed, Name, Token, TokenKind};
use crate::{backend, ir};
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

/// The tokens of a macro's input, written out. A splice is `$name`, or `$` and a number.
#[derive(Default)]
pub struct Tokens {
    /// What positions in the text call its file.
    pub name: String,
    pub text: String,
    /// What positions give as the line and the column of each token.
    pub origins: Vec<Origin>,
    /// The offsets, in order, of the keywords that Rust had as raw names, such as `r#type`.
    pub raw_names: Vec<u32>,
}

impl Package {
    pub fn new(root: PathBuf, read: fn(&Path) -> io::Result<Vec<u8>>) -> Self {
        Self { root, read, folder: PathBuf::new(), paths: Vec::new(), is_send: false }
    }

    /// The program in the file at `path`, or why that cannot be read.
    pub fn file(&mut self, path: &Path) -> Result<Translation, String> {
        let Loaded { name, text } = self.loaded(path);
        let text = text.map_err(|reason| format!("cannot read `{name}`: {reason}"))?;
        self.folder = path.parent().map(Path::to_owned).unwrap_or_default();
        Ok(instantiate(frontend::check(name, text, self), self.is_send))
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
        instantiate(checked, self.is_send)
    }

    /// The program of `elab!(<row> expression)`. Its one export takes the splices.
    pub fn expression(&mut self, tokens: Tokens) -> Translation {
        let mut checked = self.check(tokens, |tokens, end| {
            let (tokens, splices) = name_splices(tokens);
            syntax::parse_expression(tokens, end, &splices)
        });
        checked.program.iter_mut().for_each(|program| program.main = None);
        let mut translation = instantiate(checked, self.is_send);
        let item = translation.program.iter().flat_map(|it| &it.host.interface.items).next();
        if let Some((ItemKind::Withheld(reason), span)) = item.map(|it| (&it.kind, it.name.span)) {
            translation.diagnostics.push(Diagnostic::error(span, reason));
            translation.program = None;
        }
        translation
    }

    fn check(
        &mut self,
        Tokens { name, text, origins, raw_names }: Tokens,
        parse: impl FnOnce(Vec<Token>, Span) -> (Vec<syntax::Decl>, Vec<Diagnostic>),
    ) -> Checked {
        let (mut sources, end) = (Sources::default(), text.trim_end().len() as u32);
        let file = sources.add(name, text, false);
        sources.files[file].origins = origins;
        let Lexed { mut tokens, mut diagnostics, .. } =
            syntax::lex(file, &sources.files[file].text);
        for Token { kind, span } in &mut tokens {
            if kind.is_keyword() && raw_names.binary_search(&span.start).is_ok() {
                // The prefix stays, since the parser knows a keyword by its spelling.
                *kind = TokenKind::Name(format!("r#{}", kind.spelling()));
            }
        }
        let (decls, faults) = parse(tokens, Span { file, start: end, end });
        diagnostics.extend(faults);
        self.folder = "src".into();
        frontend::check_embedded(sources, decls, diagnostics, self)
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
        self.loaded(&self.folder.join(path))
    }
}

fn instantiate(
    Checked { sources, mut diagnostics, program }: Checked,
    is_send: bool,
) -> Translation {
    let core = program.and_then(|typed| {
        let core = backend::instantiate_as(&typed, &sources, true);
        core.map_err(|faults| diagnostics.extend(faults)).ok()
    });
    let (mut program, effect_warnings) =
        core.map_or((None, Vec::new()), |core| (Some(core.program), core.warnings));
    program.iter_mut().for_each(|program| program.host.interface.is_send = is_send);
    diagnostics.extend(effect_warnings.iter().cloned());
    Translation { sources, diagnostics, effect_warnings, program }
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
