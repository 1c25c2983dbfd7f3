//! Picks the declarations of `std` that a program needs, from the words in its text.
//!
//! ```text
//! use std::prelude;           opens `prelude`, and so `list`, `io` and the rest, but needs nothing
//! reverse([1])                needs what is called `reverse` in an open module
//! "a".len()                   needs the member `len` of each type that is mentioned
//! ```
//!
//! The text of a needed declaration counts as part of the program, until nothing more turns up.
//! Scopes are ignored, so this errs towards too much. Where it picks too little, the program is
//! rejected, and the front end tries again with all of `std`.

use super::Excerpt;
use super::items::{Item, Kind, is_comment, is_word_byte, items, split_word};
use crate::index::Set;
use crate::lean::Consume;

// What the checker takes from `std` for each form of the language, spelt as a program would.
const ALWAYS: &str = "std::Int Float Bool String maybe::Maybe result::Result list::List";
const FOR: &str = "generator::Yield relaying Relay .each";
const RANGE: &str = "range::Range RangeInclusive";
const SLICE: &str = ".len .slice";
const COLLECTION: &str = "index store lend restore array_len";
const BITS: &str = "bits::bit_and bit_or bit_xor checked_shift_left checked_shift_right";
const FORMAT: &str = "display display_plain";
const PRINT: &str = "io::print";
const EPRINT: &str = "io::eprint";
const FORMAT_OPTIONS: &str =
    ".padded .spells_a_number .in_radix .with_exponent .truncated .fixed .indented";

#[derive(Default)]
struct Needs<'a> {
    words: Set<&'a str>,
    /// The words after a dot, or after a type and `::`.
    members: Set<&'a str>,
    /// The modules that a path names or that hold something needed.
    read: Set<&'a str>,
    /// The modules that those import, directly or not.
    imported: Set<&'a str>,
    /// Which of the texts above have been scanned.
    forms: Set<&'static str>,
}

/// Leaves the files, and the ranges of each, that the texts of a program need.
pub fn narrow<'a, 'b: 'a>(files: &mut Vec<Excerpt<'b>>, program: impl Iterator<Item = &'a str>) {
    let mut needs = Needs::default();
    program.chain([ALWAYS]).each(|text| needs.scan(text));
    let unpicked =
        |file: &Excerpt<'b>| items(file.text).into_iter().map(|it| (it, false)).collect_vec();
    let mut picks: Vec<Vec<(Item, bool)>> = files.iter().map(unpicked).collect_vec();
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for (file, picks) in files.iter().zip(&mut picks) {
            // A declaration uses those before it, so going backwards takes fewer rounds.
            for (item, is_picked) in picks.iter_mut().rev().filter(|(_, is_picked)| !is_picked) {
                *is_picked = needs.pick(file, item);
                has_grown |= *is_picked;
            }
        }
    }
    for (file, picks) in files.iter_mut().zip(&picks) {
        let mut has_members = false;
        let is_kept = |&(at, (item, is_picked)): &(usize, &(Item, bool))| match item.kind {
            Kind::Module(module) | Kind::Use(module) => needs.read.contains(module),
            Kind::Named(..) | Kind::Member { .. } => *is_picked,
            Kind::ImplStart => {
                let rest = picks[at + 1..].iter();
                let mut members = rest.take_while(|it| matches!(it.0.kind, Kind::Member { .. }));
                has_members = members.any(|(_, is_picked)| *is_picked);
                has_members
            }
            Kind::ImplEnd => has_members,
        };
        let kept = picks.iter().enumerate().filter(is_kept);
        file.ranges = kept.map(|(_, (item, _))| item.range.clone()).collect_vec();
    }
    files.retain(|file| needs.read.contains(file.module));
}

impl<'a> Needs<'a> {
    /// Whether the item is needed, as far as is known. If so, this notes what it needs in turn.
    fn pick(&mut self, file: &Excerpt<'a>, item: &Item<'a>) -> bool {
        let is_open = || self.read.contains(file.module) || self.imported.contains(file.module);
        let is_needed = match &item.kind {
            Kind::Use(module) if is_open() => {
                self.imported.insert(module);
                return true;
            }
            Kind::Named(name, others) => {
                others.iter().chain([name]).any(|name| self.words.contains(name)) && is_open()
            }
            Kind::Member { owner, name } => {
                self.members.contains(name) && (owner.is_empty() || self.words.contains(owner))
            }
            _ => false,
        };
        if is_needed {
            self.read.insert(file.module);
            self.scan(&file.text[item.range.clone()]);
        }
        is_needed
    }

    fn scan(&mut self, text: &'a str) {
        let mut last_word = "";
        for line in text.lines().map(str::trim_ascii).filter(|line| !is_comment(line)) {
            let mut at = 0;
            while let Some(&byte) = line.as_bytes().get(at) {
                if byte == b' ' || !byte.is_ascii() {
                    at += 1;
                    continue;
                }
                let (before, rest) = (line[..at].trim_ascii_end(), &line[at..]);
                if is_word_byte(byte) {
                    let (word, after) = split_word(rest);
                    self.word(last_word, before, word, after.trim_ascii_start());
                    (last_word, at) = (word, at + word.len());
                } else {
                    self.sign(before, rest);
                    at += 1;
                }
            }
        }
    }

    fn word(&mut self, last_word: &str, before: &str, word: &'a str, after: &str) {
        let is_in_path = before.ends_with("::");
        if before.ends_with('.') && !before.ends_with("..")
            || is_in_path && last_word.starts_with(char::is_uppercase)
        {
            self.members.insert(word);
            // It may be a constructor too, as in `Maybe::Just`, but that comes with its type.
            return;
        }
        self.words.insert(word);
        if matches!(last_word, "use" | "import")
            || after.starts_with("::")
            || is_in_path && !after.starts_with('(')
        {
            self.read.insert(word);
        }
        match (word, after.starts_with('!')) {
            ("for", _) => self.form(&[FOR]),
            ("Array" | "HashMap" | "Deque" | "Bytes", _) => self.form(&[COLLECTION]),
            ("format" | "panic", true) => self.form(&[FORMAT]),
            ("print" | "println", true) => self.form(&[FORMAT, PRINT]),
            ("eprint" | "eprintln", true) => self.form(&[FORMAT, EPRINT]),
            _ => {}
        }
    }

    /// `rest` starts with punctuation.
    fn sign(&mut self, before: &str, rest: &str) {
        let next = rest[1..].trim_ascii_start();
        match rest.as_bytes() {
            [b'.', b'.', ..] if before.ends_with('[') => self.form(&[SLICE]),
            [b'.', b'.', ..] if !before.ends_with(',') => self.form(&[RANGE, SLICE]),
            [b'&', b'&', ..] | [b'|', b'|', ..] => {}
            [b'&' | b'|', ..] if before.ends_with(['&', '|', '<']) => {}
            // The tail of a row.
            [b'|', ..] if split_word(next).1.starts_with('>') && !next.contains(">>") => {}
            [b'&' | b'|' | b'^', ..] | [b'<', b'<', ..] | [b'>', b'>', ..] => self.form(&[BITS]),
            [b'{', ..] => {
                // A hole with options, such as `{x:>8}`. A record has a space after its `{`.
                let after_name = split_word(&rest[1..]).1;
                if after_name.starts_with(':') && !after_name.starts_with(":?") {
                    self.form(&[FORMAT_OPTIONS]);
                }
            }
            _ => {}
        }
    }

    fn form(&mut self, texts: &[&'static str]) {
        for text in texts {
            if self.forms.insert(text) {
                self.scan(text);
            }
        }
    }
}
