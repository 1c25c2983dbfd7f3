//! Guards the programs of the last release, which `tests/released/README.md` describes.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use libtest_mimic::{Failed, Trial};
use sha2::{Digest, Sha256};

use crate::{files, manual};

/// Tests for each frozen program whose text is not among the `current` ones, and for the checksums.
pub fn trials(current: &HashSet<String>) -> Vec<Trial> {
    let frozen = files(&["tests/released"]).filter(|(_, file)| !current.contains(&read(file)));
    let mut trials: Vec<_> = frozen.flat_map(|(name, file)| manual::tests(&name, file)).collect();
    trials.push(Trial::test("released::unedited", nothing_is_edited));
    trials
}

fn nothing_is_edited() -> Result<(), Failed> {
    let root = crate::support::root();
    let checksums = fs::read_to_string(root.join("tests/released/checksums"))?;
    let is_intact = |line: &&str| {
        let words: Vec<_> = line.split(' ').collect();
        let text = read(&root.join(words[1]));
        let names_an_item = words.len() > 2;
        match names_an_item {
            true => items(&text).iter().any(|item| hash(item.trim_end()) == words[0]),
            false => hash(&text) == words[0],
        }
    };
    let edited: Vec<_> = checksums.lines().filter(|line| !is_intact(line)).collect();
    if edited.is_empty() {
        return Ok(());
    }
    let advice = "these released tests are edited or gone; restore them, and add new ones instead";
    Err(format!("{advice}:\n{}", edited.join("\n")).into())
}

/// The top-level items of a formatted Rust file: each starts in the first column after a blank line.
fn items(text: &str) -> Vec<String> {
    let mut items: Vec<String> = Vec::new();
    for paragraph in text.split_inclusive("\n\n") {
        match items.last_mut() {
            Some(item) if paragraph.starts_with(char::is_whitespace) => item.push_str(paragraph),
            _ => items.push(paragraph.to_owned()),
        }
    }
    items
}

/// The text, whichever line ends git has given it. A missing file is empty.
pub fn read(file: &Path) -> String {
    fs::read_to_string(file).unwrap_or_default().replace("\r\n", "\n")
}

fn hash(text: &str) -> String {
    format!("{:x}", Sha256::digest(text))[..16].to_owned()
}
