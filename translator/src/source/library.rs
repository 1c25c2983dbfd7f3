//! A library: a program that says `#![library]`, as the programs that use it see it.
//!
//! Its users compile its source again, as a module of their own, so that its functions are
//! monomorphised and its handlers fused for them. `embed::linking` says what they do not repeat.

use super::{Origin, Sources, Span};
use crate::index::Map;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

/// The line that makes a program a library.
pub const MARKER: &str = "#![library]";

/// The module that a library adds to the Rust module in which it stands. Where there is none, rustc
/// says "could not find `an_elab_library` in ..", which is the error that a user should read.
pub const RUST_MODULE: &str = "an_elab_library";

/// The text of a program's entry: a file, or the tokens of a macro's input, written out.
#[derive(Clone, Debug, Default)]
pub struct Tokens {
    /// What positions in the text call its file.
    pub name: String,
    /// A splice is `$name`, or `$` and a number.
    pub text: String,
    /// What positions give as the line and the column of each token. Empty for a file.
    pub origins: Vec<Origin>,
    /// The offsets, in order, of the keywords that Rust had as raw names, such as `r#type`.
    pub raw_names: Vec<u32>,
}

#[derive(Clone, Debug, Default)]
pub struct Library {
    /// The same by whatever path it is reached, and different for any other library.
    pub id: String,
    /// What messages call it.
    pub name: String,
    pub entry: Tokens,
    pub is_send: bool,
    /// For each declaration that it has in Rust, the number of that item, by the declaration's key.
    pub items: Map<u64, u64>,
}

/// What a `use` has turned out to name.
#[derive(Clone, Debug)]
pub struct Import {
    pub library: Arc<Library>,
    /// The path to one of its `pub mod`s. Empty for the library itself.
    pub module: Vec<String>,
}

/// The answer to a `use` that names no module of the program.
pub enum Found {
    Import(Import),
    /// Nothing outside the program has that name either.
    Nothing,
    /// A message and its help.
    Fault(String, String),
    /// Only rustc can tell, so the program cannot be checked yet.
    Later,
}

/// Whether the marker is among the comments with which a file starts.
pub fn is_marked(text: &str) -> bool {
    let is_comment =
        |line: &&str| line.is_empty() || line.starts_with('#') || line.starts_with("//");
    text.lines().map(str::trim).take_while(is_comment).any(|line| line == MARKER)
}

/// A hash that is the same in every run.
pub fn number(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl Sources {
    /// What a declaration is known by in every program that reads it. Nothing for one that the compiler
    /// has made up, or that no other program can read.
    pub fn key(&self, name: &str, span: Span) -> Option<u64> {
        let file = &self.files[span.file];
        if self.text(span) != name.trim_start_matches("r#") {
            return None;
        } else if file.is_std {
            return Some(number((&file.name, span.start)));
        }
        let owner = self.library_of(span).map(|it| &it.id).or(self.own_id.as_ref())?;
        let earlier = self.files.values().take(span.file.0 as usize);
        let place = earlier.filter(|it| !it.is_std && it.library == file.library).count();
        Some(number((owner, place, span.start)))
    }

    /// Whether some library has a Rust item for this declaration.
    pub fn is_offered(&self, name: &str, span: Span) -> bool {
        let has = |key| self.libraries.iter().any(|it| it.items.contains_key(&key));
        !self.libraries.is_empty() && self.key(name, span).is_some_and(has)
    }
}
