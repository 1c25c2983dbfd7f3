//! The Rust programs of the last release, which `tests/released/README.md` describes.
//!
//! Only those whose originals have changed are built. The others are tested where they stand.

use crate::package::{Package, REPOSITORY, files};
use std::fs;
use std::path::{Path, PathBuf};

fn under(folder: &str) -> Vec<(PathBuf, String)> {
    files(&Path::new(REPOSITORY).join(folder))
}

/// The Markdown of everything that has doctests today.
fn documentation() -> String {
    let mut text = fs::read_to_string(Path::new(REPOSITORY).join("README.md")).unwrap();
    text += &fs::read_to_string(Path::new(REPOSITORY).join("docs/embedding.md")).unwrap();
    for (_, source) in [under("src"), under("runtime/src")].concat() {
        for line in source.lines().map(str::trim_start) {
            if let Some(line) = line.strip_prefix("///").or(line.strip_prefix("//!")) {
                text.extend([line.strip_prefix(' ').unwrap_or(line), "\n"]);
            }
        }
    }
    visible(&text)
}

/// Without the lines that rustdoc hides, which a macro may have put there.
fn visible(markdown: &str) -> String {
    markdown.split_inclusive('\n').filter(|line| !line.starts_with("# ")).collect()
}

#[test]
fn examples_and_doctests_pass_as_they_were_released() {
    let (examples, documentation) = (under("examples"), documentation());
    let (rust, elab): (Vec<_>, Vec<_>) = under("tests/released/examples")
        .into_iter()
        .partition(|(path, _)| path.extension().unwrap() == "rs");
    // Any program may include a file of rules.
    let rules: Vec<_> = elab.into_iter().filter(|(path, _)| path.starts_with("rules")).collect();
    let has_old_rules = rules.iter().any(|file| !examples.contains(file));
    let includes_old_rules = |text: &str| has_old_rules && text.contains("examples/rules");

    let mut changed = Vec::new();
    for example in rust.iter().filter(|it| !examples.contains(it) || includes_old_rules(&it.1)) {
        changed.push((Path::new("tests").join(&example.0), example.1.clone()));
    }
    let mut library = String::new();
    for (path, code) in under("tests/released/doctests") {
        if !documentation.contains(&format!("\n{}```", visible(&code))) || includes_old_rules(&code)
        {
            let (doc, name) = (format!("```\n{code}```"), path.file_stem().unwrap().display());
            library += &format!("#[doc = {doc:?}]\npub mod {name} {{}}\n");
        }
    }
    if changed.is_empty() && library.is_empty() {
        return;
    }

    let dependencies = format!(
        "[dev-dependencies]\n\
         elab-runtime = {{ path = {:?} }}\n\
         tokio = {{ version = \"1\", features = [\"rt\", \"time\"] }}\n",
        Path::new(REPOSITORY).join("runtime")
    );
    let package = Package::new("released", "2024", &dependencies);
    package.write("src/lib.rs", &library);
    changed.iter().for_each(|(path, text)| package.write(path, text));
    rules.iter().for_each(|(path, text)| package.write(Path::new("examples").join(path), text));
    package.succeed(&["test"]);
}
