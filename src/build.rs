//! Translation from a build script.

use elab2rs::backend::{self, Options};
use elab2rs::diagnostic::render;
use elab2rs::embed::{Libraries, Package, Translation};
use elab2rs::source;
use std::path::{Path, PathBuf};
use std::{env, fs};

/// Translates an Elab file from `build.rs`, with the feature `build`.
///
/// The path starts at the package's root. `src/rules.elab` becomes `rules.rs` in `OUT_DIR`, with
/// the items that [`include_elab!`](crate::include_elab) would give. Cargo shows the warnings,
/// fails the build if there are errors, and runs the script again when a file that was read changes.
///
/// ```no_run
/// // In the `main` of build.rs:
/// elab::build("src/rules.elab");
/// ```
///
/// The crate then has `include!(concat!(env!("OUT_DIR"), "/rules.rs"));`.
///
/// # Panics
/// Outside a build script.
pub fn build(path: impl AsRef<Path>) {
    build_as(path.as_ref(), false);
}

/// Like [`build`], for values and computations that are `Send`, as `#![send]` makes them.
///
/// ```no_run
/// // In the `main` of build.rs:
/// elab::build_send("src/rules.elab");
/// ```
///
/// # Panics
/// Outside a build script.
pub fn build_send(path: impl AsRef<Path>) {
    build_as(path.as_ref(), true);
}

fn build_as(path: &Path, is_send: bool) {
    let folder =
        |name| PathBuf::from(env::var_os(name).expect("Cargo runs this as a build script"));
    let output = folder("OUT_DIR").join(path.with_extension("rs").file_name().unwrap_or_default());
    let mut package = Package::new(folder("CARGO_MANIFEST_DIR"), |path| fs::read(path));
    package.is_send = is_send;
    let written = source::on_large_stack(|| {
        let translation = package.file(path)?;
        let Libraries { wanted, offered, .. } = &package.libraries;
        let code = if wanted.is_some() { Some(String::new()) } else { translate(translation) };
        let Some(mut code) = code else { return Ok(()) };
        // Libraries are found by rustc, so they are work for the macro.
        if wanted.is_some() || offered.is_some() {
            let option = if is_send { ", send" } else { "" };
            code = format!("::elab::include_elab!({:?}{option});\n", path.to_string_lossy());
        }
        fs::write(&output, code)
            .map_err(|error| format!("cannot write `{}`: {error}", output.display()))
    });
    if let Err(message) = written {
        tell("error", &message);
    }
    for path in package.paths {
        tell("rerun-if-changed", &path.to_string_lossy());
    }
}

/// Reports the diagnostics, and gives the code if none is an error.
fn translate(Translation { sources, diagnostics, program, .. }: Translation) -> Option<String> {
    for diagnostic in &diagnostics {
        let kind = if diagnostic.is_error() { "error" } else { "warning" };
        let text = render(diagnostic, &sources, false);
        tell(kind, text.strip_prefix(&format!("{kind}: ")).unwrap_or(&text));
    }
    Some(backend::compile(program?, &sources, &Options { optimise: true }).rust())
}

/// An instruction to Cargo takes one line.
fn tell(instruction: &str, text: &str) {
    text.lines().for_each(|line| println!("cargo::{instruction}={line}"));
}
