//! One program as it has been checked, and one file's view of it.

use std::cell::OnceCell;
use std::fs;
use std::path::{Path, PathBuf};

use gen_lsp_types::{Location, Position, Range, TextEdit};

use super::text::Lines;
use super::workspace::Workspace;
use crate::backend;
use crate::cargo::Files;
use crate::frontend::{self, Analysis, ENTRY};
use crate::index::Table;
use crate::resolve::Definition;
use crate::source::{FileId, Span};
use crate::typed::Name;

pub struct Project {
    pub analysis: Analysis,
    /// Every path that was asked for, whether or not there is such a file.
    pub inputs: Vec<PathBuf>,
    files: Table<FileId, (PathBuf, Lines)>,
    occurrences: OnceCell<Vec<Occurrence>>,
}

/// A name in the text that declares or means something.
#[derive(Clone, Copy)]
pub struct Occurrence {
    pub span: Span,
    pub definition: Definition,
    pub is_declaration: bool,
}

impl Occurrence {
    pub fn is_field(&self) -> bool {
        matches!(self.definition, Definition::Field(..))
    }
}

/// The analysis of a program, and the paths that it asked for.
pub fn analyse(
    entry: &Path,
    read: &dyn Fn(&Path) -> Result<String, String>,
) -> (Analysis, Vec<PathBuf>) {
    let mut files = Files::new(entry, read);
    let text = read(entry).unwrap_or_default();
    (frontend::analyse(entry.display().to_string(), text, &mut files), files.asked)
}

impl Project {
    pub fn new(workspace: &Workspace, entry: &Path) -> Self {
        let (mut analysis, inputs) = analyse(entry, &|path| workspace.text(path));
        if !analysis.has_errors() {
            let core = backend::instantiate(&analysis.program, &analysis.sources);
            analysis.diagnostics.extend(core.map_or_else(|errors| errors, |core| core.warnings));
        }
        let files = analysis.sources.files.values().map(|file| {
            let path = if file.is_std {
                workspace.std_path(&file.name)
            } else {
                PathBuf::from(&file.name)
            };
            (path, Lines::new(&file.text))
        });
        Self { files: files.collect(), analysis, inputs, occurrences: OnceCell::new() }
    }

    pub fn entry(&self) -> &Path {
        self.path(ENTRY)
    }

    pub fn path(&self, file: FileId) -> &Path {
        &self.files[file].0
    }

    /// A file of a library is no part of this project: it has one of its own.
    pub fn file(&self, path: &Path) -> Option<FileId> {
        let is_foreign = |file| self.analysis.sources.files[file].library.is_some();
        self.files.ids().find(|&file| self.path(file) == path && !is_foreign(file))
    }

    pub fn own_files(&self) -> impl Iterator<Item = &Path> {
        let own = self.analysis.sources.files.iter().filter(|(_, file)| file.is_own());
        own.map(|(file, _)| self.path(file))
    }

    /// In the order of their places. A field that stands alone, as in `Point { x }`, occurs twice
    /// at its place: first as the field, then as the variable.
    pub fn occurrences(&self) -> &[Occurrence] {
        self.occurrences.get_or_init(|| {
            let references = self.analysis.facts.scopes.references.iter();
            let uses = references.filter_map(|it| {
                Some(Occurrence {
                    span: it.span,
                    definition: it.definition?,
                    is_declaration: false,
                })
            });
            let declarations = self.analysis.definitions().filter_map(|definition| {
                // `resume` and nameless elaborations have a place, but are not written there.
                let Name { text, span, .. } = self.analysis.name(definition);
                let source = &self.analysis.sources.files[span.file].text;
                let is_written = source.get(span.start as usize..span.end as usize) == Some(text);
                (is_written && !text.is_empty()).then_some(Occurrence {
                    span: *span,
                    definition,
                    is_declaration: true,
                })
            });
            let mut all: Vec<_> = uses.chain(declarations).collect();
            all.sort_by_key(|it| (it.span, !it.is_field()));
            all.dedup_by_key(|it| (it.span, it.is_field()));
            all
        })
    }

    /// Definitions that are declared by the same word count as one: a record and its constructor,
    /// or the copies of a method.
    pub fn occurrences_of(&self, wanted: Definition) -> Vec<Occurrence> {
        let identity = |definition| {
            let Name { span, text, .. } = self.analysis.name(definition);
            (span, text)
        };
        let all = self.occurrences().iter().copied();
        all.filter(|it| identity(it.definition) == identity(wanted)).collect()
    }
}

/// What a request is about: one file of a program.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub workspace: &'a Workspace,
    pub project: &'a Project,
    pub file: FileId,
}

impl<'a> View<'a> {
    pub fn analysis(self) -> &'a Analysis {
        &self.project.analysis
    }

    pub fn text(self) -> &'a str {
        &self.analysis().sources.files[self.file].text
    }

    pub fn offset(self, position: Position) -> u32 {
        self.project.files[self.file].1.offset(self.text(), position) as u32
    }

    pub fn range(self, span: Span) -> Range {
        let text = &self.analysis().sources.files[span.file].text;
        self.project.files[span.file].1.range(text, span.start, span.end)
    }

    /// Whether a span has a place in common with a range of this file, or borders on it.
    pub fn touches(self, span: Span, range: Range) -> bool {
        span.file == self.file
            && span.start <= self.offset(range.end)
            && self.offset(range.start) <= span.end
    }

    /// A file of `std` is written out, so that the editor can open it.
    pub fn location(self, span: Span) -> Location {
        let (path, file) =
            (self.project.path(span.file), &self.analysis().sources.files[span.file]);
        if file.is_std && !path.exists() {
            // If this fails, the editor says that there is no such file.
            path.parent().map(fs::create_dir_all);
            fs::write(path, &file.text).ok();
        }
        Location { uri: self.workspace.uri(path), range: self.range(span) }
    }

    /// Nothing, for a file that does not parse.
    pub fn formatting(self) -> Option<Vec<TextEdit>> {
        let new_text = crate::format::format(self.file, self.text()).ok()?;
        let range = self.range(Span { file: self.file, start: 0, end: self.text().len() as u32 });
        Some(Vec::from_iter((new_text != self.text()).then_some(TextEdit { range, new_text })))
    }
}
