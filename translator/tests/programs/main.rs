//! The tests that are files: each `.elab` file in these folders gives tests named after it.
//!
//! | folder | tests | what must hold |
//! |---|---|---|
//! | `tests/programs`, `examples` | `::eval`, `::run`, `::no_opt`, some `::send_no_opt`, or `::check` | the file's [`marks`] |
//! | `README.md`, `docs` | the same, for each block of Elab | see [`manual`] |
//! | those, and `bench` | `::alarms` | see [`alarms`] |
//! | `tests/released` | the same, once its original has changed | see [`released`] |
//! | `docs/architecture.md` | `::walkthrough` | see [`walkthrough`] |
//! | `tests/diagnostics` | `::stderr` | `check` prints `NAME.stderr` |
//! | `tests/diagnostics` | `::fixes` | see [`fixes`] |
//! | `tests/generated` | `::rust` | the translation is `NAME.rs` |
//! | `tests/format` | `::style` | `fmt` gives `NAME.formatted` |
//! | all of those, and `translator/std` | `::format` | see [`formatting`] |
//!
//! `SNAPSHOTS=overwrite` writes the expected files anew. A file named `*_module.elab` needs none, nor
//! do the modules below it.

mod alarms;
mod fixes;
mod formatting;
mod manual;
mod marks;
mod process;
mod released;
mod snapshots;
#[path = "../support/mod.rs"]
mod support;
mod walkthrough;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use libtest_mimic::{Arguments, Failed, Trial};
use support::{elab_files, root};

fn main() -> std::process::ExitCode {
    let (mut trials, mut current) = (Vec::new(), HashSet::new());
    for (name, file) in manual::programs() {
        current.insert(released::read(&file));
        trials.extend(alarms::trial(&name, &file));
        trials.extend(manual::tests(&name, file));
    }
    for (name, file) in files(&["tests/programs", "examples"]) {
        current.insert(released::read(&file));
        trials.extend(marks::trials(&name, &file));
    }
    for (name, file) in files(&["tests/programs", "examples", "bench"]) {
        trials.extend(alarms::trial(&name, &file));
    }
    trials.push(Trial::test("manual/architecture::walkthrough", walkthrough::outputs_are_current));
    trials.extend(released::trials(&current));
    let mut add = |folders: &[&str], aspect: &str, test: fn(&Path) -> Result<(), Failed>| {
        for (name, file) in files(folders).filter(|(_, file)| !is_module(file)) {
            trials.push(Trial::test(format!("{name}::{aspect}"), move || test(&file)));
        }
    };
    add(&["tests/diagnostics"], "stderr", snapshots::diagnostics);
    add(&["tests/diagnostics"], "fixes", fixes::work);
    add(&["tests/generated"], "rust", snapshots::generated);
    add(&["tests/format"], "style", snapshots::style);
    for (name, file) in files(&["tests", "examples", "translator/std"]) {
        trials.extend(formatting::trial(&name, &file));
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

/// With names such as `programs/core/floats`.
fn files(folders: &[&str]) -> impl Iterator<Item = (String, PathBuf)> {
    folders.iter().flat_map(|folder| elab_files(&root().join(folder))).map(|file| {
        let path = file.strip_prefix(root()).unwrap().with_extension("");
        let name = path.strip_prefix("tests").unwrap_or(&path).display().to_string();
        (name.replace('\\', "/"), file)
    })
}

fn is_module(file: &Path) -> bool {
    file.strip_prefix(root())
        .unwrap()
        .iter()
        .any(|part| part.to_string_lossy().trim_end_matches(".elab").ends_with("_module"))
}
