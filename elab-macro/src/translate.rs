//! Runs the compiler on its own thread, and turns all that it says into text.

use crate::libraries::Call;
use elab2rs::backend::{self, Options};
use elab2rs::diagnostic::Diagnostic;
use elab2rs::embed::{Package, Translation};
use elab2rs::emit::{self, Embedded};
use elab2rs::frontend::ENTRY;
use elab2rs::source::{self, Sources, Span};
use std::fmt::Write;
use std::ops::Range;
use std::path::PathBuf;
use std::{env, fs};

/// Rust code or a message, with the range of the macro's text that it belongs to, if any.
pub type Located = (Option<Range<u32>>, String);

pub struct Translated {
    /// The code, or the errors.
    pub outcome: Result<Code, Vec<Located>>,
    /// The files that the compiler has read, or tried to.
    pub paths: Vec<PathBuf>,
    /// The Rust path of a library that has to be fetched first. The last error is then at its `use`.
    pub wanted: Option<Vec<String>>,
}

/// An [`Embedded`] as text.
pub struct Code {
    pub name: String,
    pub module: String,
    pub links: Vec<Located>,
    pub exports: Option<String>,
    /// Only those of operations that may miss their handlers: a host may deny warnings, and the
    /// others are no reason to stop its build.
    pub warnings: Vec<Located>,
}

/// The package that is being compiled, with the libraries that the call has been given.
pub fn package(call: &Call, is_send: bool) -> Package {
    let root = env::var_os("CARGO_MANIFEST_DIR").map_or_else(|| ".".into(), PathBuf::from);
    let mut package =
        Package::new(std::path::absolute(&root).unwrap_or(root), |path| fs::read(path));
    (package.is_send, package.libraries) = (is_send, call.libraries());
    package.host_file = call.name.span().local_file();
    package
}

/// `is_inline` says whether the entry of the program is the macro's own input.
pub fn translate(
    mut package: Package,
    is_inline: bool,
    check: impl FnOnce(&mut Package) -> Result<Translation, String> + Send,
) -> Translated {
    // Otherwise `proc_macro2` would call into rustc from the other thread, which is not allowed.
    proc_macro2::fallback::force();
    let outcome = source::on_large_stack(|| {
        compile(check(&mut package).map_err(|message| vec![(None, message)])?, is_inline)
    });
    Translated { outcome, paths: package.paths, wanted: package.libraries.wanted }
}

fn compile(translation: Translation, is_inline: bool) -> Result<Code, Vec<Located>> {
    let Translation { sources, diagnostics, effect_warnings, program } = translation;
    let range = |span: Span| (is_inline && span.file == ENTRY).then_some(span.start..span.end);
    let located =
        |it: &Diagnostic| (range(it.span), describe(it, &sources, range(it.span).is_none()));
    let Some(program) = program else {
        let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
        return Err(errors.map(located).collect());
    };
    let compiled = backend::compile(program, &sources, &Options { optimise: true });
    let Embedded { name, module, links, exports } =
        emit::emit_embedded(&compiled.program, &sources);
    Ok(Code {
        name: name.to_string(),
        module: module.to_string(),
        links: links.into_iter().map(|(span, link)| (range(span), link.to_string())).collect(),
        exports: exports.map(|exports| exports.to_string()),
        warnings: effect_warnings.iter().map(located).collect(),
    })
}

/// An error or a warning in the words that `elab2rs check` uses. rustc draws the excerpt if the place is one of
/// the macro's tokens. For a place in a file, the message has to give the position.
fn describe(error: &Diagnostic, sources: &Sources, needs_position: bool) -> String {
    let mut text = error.message.clone();
    let mut add = |line: std::fmt::Arguments<'_>| _ = write!(text, "\n{line}");
    if needs_position {
        add(format_args!("--> {}", sources.position(error.span)));
    }
    error.label.iter().for_each(|label| add(format_args!("note: {label}")));
    for (span, label) in &error.related {
        add(format_args!("note: {}: {label}", sources.position(*span)));
    }
    error.notes.iter().for_each(|note| add(format_args!("note: {note}")));
    error.help.iter().for_each(|help| add(format_args!("help: {help}")));
    text
}
