//! The `elab` blocks of the README and of `docs/`, each as a program with [`marks`].
//!
//! A block with no marks must pass `check`.

use std::fs;
use std::path::{Path, PathBuf};

use libtest_mimic::Trial;

use crate::marks;
use crate::process::finish;
use crate::support::{elab2rs, root};

/// Writes each block to a file. Its name has the page and the line, as in `manual/tour_12`.
pub fn programs() -> Vec<(String, PathBuf)> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("manual");
    fs::create_dir_all(&folder).unwrap();
    let docs = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.chain([root().join("README.md")]);
    let mut programs = Vec::new();
    for page in pages.filter(|page| page.extension().is_some_and(|it| it == "md") && page.exists())
    {
        for (line, program) in blocks(&fs::read_to_string(&page).unwrap()) {
            let stem = format!("{}_{line}", page.file_stem().unwrap().display());
            let file = folder.join(&stem).with_extension("elab");
            fs::write(&file, program).unwrap();
            programs.push((format!("manual/{stem}"), file));
        }
    }
    programs
}

/// The tests of a program's marks, or else one that `check` accepts it.
pub fn tests(name: &str, file: PathBuf) -> Vec<Trial> {
    let marked = marks::trials(name, &file);
    if !marked.is_empty() {
        return marked;
    }
    let check = move || finish(elab2rs().arg("check").arg(file), "")?.exited_with(0);
    vec![Trial::test(format!("{name}::check"), check)]
}

fn blocks(page: &str) -> Vec<(usize, String)> {
    let mut lines = (1..).zip(page.lines());
    let mut blocks = Vec::new();
    while let Some((number, _)) = lines.find(|(_, line)| line.trim() == "```elab") {
        let code = lines.by_ref().map(|(_, line)| line).take_while(|line| line.trim() != "```");
        blocks.push((number, code.flat_map(|line| [line, "\n"]).collect()));
    }
    blocks
}
