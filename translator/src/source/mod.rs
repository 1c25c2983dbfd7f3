//! Source files, and positions in them.
//!
//! [`decode`] turns the bytes of a file into text, and [`Sources`] holds the texts of one program.
//! Trees and errors point into those with a [`Span`], which becomes a line and a column only when it
//! is shown.

mod decode;
pub mod library;
mod loader;
mod stack;

pub use decode::{DecodeError, MAX_FILE_BYTES, decode};
pub use library::{Found, Import, Library, Tokens};
pub use loader::{Loaded, Loader, NoFiles, plain};
pub use stack::on_large_stack;

use crate::index::{Table, ids};
use crate::lean::Consume;
use std::sync::Arc;

ids!(FileId);

/// A range of bytes in one file's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn contains(self, inner: Span) -> bool {
        self.file == inner.file && self.start <= inner.start && inner.end <= self.end
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end.max(self.end), ..self }
    }
}

#[derive(Clone, Debug)]
pub struct File {
    /// The name that messages show.
    pub name: String,
    pub text: String,
    pub is_std: bool,
    /// The place in [`Sources::libraries`] of the library that it belongs to.
    pub library: Option<usize>,
    /// In order. Empty unless the text was made from a macro's tokens.
    pub origins: Vec<Origin>,
    line_starts: Vec<u32>,
}

/// What a position gives as the line and the column of the macro's token at `offset`.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    pub offset: u32,
    pub line: usize,
    pub column: usize,
}

impl File {
    /// Whether it belongs to the program itself, and not to `std` or to a library.
    pub fn is_own(&self) -> bool {
        !self.is_std && self.library.is_none()
    }

    /// The line and the column of a byte offset, both from 1. Columns count characters.
    pub fn line_and_column(&self, offset: u32) -> (usize, usize) {
        let tokens = self.origins.partition_point(|origin| origin.offset <= offset);
        if let Some(origin) = self.origins[..tokens].last() {
            return (origin.line, origin.column);
        }
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let start = self.line_starts[line - 1] as usize;
        let before = &self.text.as_bytes()[start..self.text.len().min(offset as usize)];
        (line, 1 + before.iter().filter(|&&byte| byte & 0xC0 != 0x80).count())
    }
}

/// Every file of one program.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    pub files: Table<FileId, File>,
    /// Those that the program uses, directly or not.
    pub libraries: Vec<Arc<Library>>,
    /// For each of them, the path of the program's own `use` that first led to it.
    pub uses: Vec<Span>,
    /// The id of the program, if it is being compiled as a library.
    pub own_id: Option<String>,
}

impl Sources {
    pub fn add(&mut self, name: String, text: String, is_std: bool) -> FileId {
        let breaks = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let line_starts = std::iter::once(0).chain(breaks).collect_vec();
        let (library, origins) = Default::default();
        self.files.push(File { name, text, is_std, library, origins, line_starts })
    }

    pub fn is_own(&self, span: Span) -> bool {
        self.files[span.file].is_own()
    }

    pub fn library_of(&self, span: Span) -> Option<&Library> {
        Some(&self.libraries[self.files[span.file].library?])
    }

    pub fn is_std(&self, span: Span) -> bool {
        self.files[span.file].is_std
    }

    pub fn std_files(&self) -> impl Iterator<Item = FileId> {
        self.files.ids().filter(|&id| self.files[id].is_std)
    }

    pub fn text(&self, span: Span) -> &str {
        self.files[span.file].text.get(span.start as usize..span.end as usize).unwrap_or_default()
    }

    /// The text of the file up to `span`.
    pub fn before(&self, span: Span) -> &str {
        self.text(Span { start: 0, end: span.start, ..span })
    }

    /// The text of the file from the end of `span`.
    pub fn after(&self, span: Span) -> &str {
        self.files[span.file].text.get(span.end as usize..).unwrap_or_default()
    }

    /// What to put between the item at `span` and a new one beside it: a new line with the same
    /// indentation if the item starts a line, or else a space.
    pub fn line_break_like(&self, span: Span) -> String {
        let before = self.before(span);
        let code = before.trim_end_matches([' ', '\t']);
        let starts_line = code.is_empty() || code.ends_with('\n');
        if starts_line { format!("\n{}", &before[code.len()..]) } else { " ".to_owned() }
    }

    /// `file:line:column`.
    pub fn position(&self, span: Span) -> String {
        let file = &self.files[span.file];
        let (line, column) = file.line_and_column(span.start);
        format!("{}:{line}:{column}", file.name)
    }
}
