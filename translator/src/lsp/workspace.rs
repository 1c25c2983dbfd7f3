//! The documents that are open, and the programs that they are part of.
//!
//! A module cannot be checked alone, since it sees the scope around its `mod m;`. So for each open
//! file the workspace looks for the *entry*, the outermost file of its program, and checks from there.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use gen_lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
    PublishDiagnosticsParams, TextDocumentContentChangeEvent as Change, Uri,
};

use super::client::Client;
use super::project::{Project, View};
use super::text::{Lines, normalise};
use super::uri::{path_of, uri_of};
use crate::source::{MAX_FILE_BYTES, decode};

/// How many folders above a file are searched for the entry of its program.
const MAX_FOLDERS: usize = 8;

struct Document {
    uri: Uri,
    version: i32,
    text: String,
    /// The files that may be the entry of a program with this module, outermost first.
    entries: Vec<PathBuf>,
}

pub struct Workspace {
    pub client: Client,
    scratch: PathBuf,
    documents: BTreeMap<PathBuf, Document>,
    projects: Vec<Project>,
    /// The files that have changed since the last refresh.
    changed: BTreeSet<PathBuf>,
    /// The files for which the editor shows diagnostics, and the URIs under which it has them.
    flagged: BTreeMap<PathBuf, Uri>,
}

impl Workspace {
    pub fn new(scratch: &Path) -> Self {
        let (client, documents, projects, changed, flagged) = Default::default();
        Self { client, scratch: scratch.to_owned(), documents, projects, changed, flagged }
    }

    pub fn open(
        &mut self,
        DidOpenTextDocumentParams { text_document: it }: DidOpenTextDocumentParams,
    ) {
        let path = path_of(&it.uri);
        let entries = self.possible_entries(&path);
        let document =
            Document { uri: it.uri, version: it.version, text: normalise(&it.text), entries };
        self.documents.insert(path.clone(), document);
        self.changed.insert(path);
    }

    pub fn change(&mut self, params: DidChangeTextDocumentParams) {
        let path = path_of(&params.text_document.text_document_identifier.uri);
        let Some(Document { text, version, .. }) = self.documents.get_mut(&path) else { return };
        for change in params.content_changes {
            match change {
                Change::TextDocumentContentChangeWholeDocument(it) => *text = normalise(&it.text),
                Change::TextDocumentContentChangePartial(it) => {
                    let lines = Lines::new(text);
                    let [start, end] =
                        [it.range.start, it.range.end].map(|at| lines.offset(text, at));
                    text.replace_range(start..end.max(start), &normalise(&it.text));
                }
            }
        }
        *version = params.text_document.version;
        self.changed.insert(path);
    }

    pub fn close(&mut self, params: DidCloseTextDocumentParams) {
        let path = path_of(&params.text_document.uri);
        self.documents.remove(&path);
        self.changed.insert(path);
    }

    /// Forgets all that was read from disk.
    pub fn reread(&mut self) {
        for path in self.documents.keys().cloned().collect::<Vec<_>>() {
            let entries = self.possible_entries(&path);
            self.documents.entry(path.clone()).and_modify(|document| document.entries = entries);
            self.changed.insert(path);
        }
    }

    /// Checks the programs that have changed, and gives the diagnostics that are news.
    pub fn refresh(&mut self) -> Vec<PublishDiagnosticsParams> {
        let mut changed = std::mem::take(&mut self.changed);
        if changed.is_empty() {
            return Vec::new();
        }
        self.projects.retain(|project| !project.inputs.iter().any(|path| changed.contains(path)));
        // An open file goes before the modules below it, which its program may then hold.
        let mut open: Vec<_> = self.documents.iter().collect();
        open.sort_by_key(|(path, document)| (path.components().count(), document.entries.len()));
        let mut projects = std::mem::take(&mut self.projects);
        for (path, document) in open {
            if !projects.iter().any(|project| project.file(path).is_some())
                && !path.starts_with(&self.scratch)
            {
                let others = document.entries.iter().map(|entry| Project::new(self, entry));
                let mut holders = others.filter(|project| project.file(path).is_some());
                let project = holders.next().unwrap_or_else(|| Project::new(self, path));
                projects.retain(|other| project.file(other.entry()).is_none());
                changed.extend(project.own_files().map(Path::to_owned));
                projects.push(project);
            }
        }
        projects
            .retain(|project| project.own_files().any(|path| self.documents.contains_key(path)));
        self.projects = projects;

        let is_orphan = |path: &&PathBuf| self.projects.iter().all(|it| it.file(path).is_none());
        changed.extend(self.flagged.keys().filter(is_orphan).cloned());
        changed.into_iter().filter_map(|path| self.publish(path)).collect()
    }

    fn publish(&mut self, path: PathBuf) -> Option<PublishDiagnosticsParams> {
        let (uri, version) = (self.uri(&path), self.documents.get(&path).map(|it| it.version));
        let diagnostics = self.view(&uri).map_or(Vec::new(), |view| view.diagnostics());
        let is_news =
            self.flagged.remove(&path).is_some() || version.is_some() || !diagnostics.is_empty();
        if !diagnostics.is_empty() {
            self.flagged.insert(path, uri.clone());
        }
        is_news.then_some(PublishDiagnosticsParams { uri, version, diagnostics })
    }

    pub fn view(&self, uri: &Uri) -> Option<View<'_>> {
        let path = path_of(uri);
        let view = |project| Some(View { workspace: self, project, file: project.file(&path)? });
        self.projects.iter().find_map(view)
    }

    /// The editor's own spelling, if the file is open or has just been closed.
    pub fn uri(&self, path: &Path) -> Uri {
        let known = self.documents.get(path).map(|it| &it.uri).or(self.flagged.get(path));
        known.cloned().unwrap_or_else(|| uri_of(path))
    }

    /// Where a file of `std` is shown.
    pub fn std_path(&self, name: &str) -> PathBuf {
        self.scratch.join(name)
    }

    /// The text in the editor, or else that on disk.
    pub fn text(&self, path: &Path) -> Result<String, String> {
        if let Some(document) = self.documents.get(path) {
            return Ok(document.text.clone());
        }
        if !path.is_file() {
            return Err("there is no such file".to_owned());
        }
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|cause| cause.to_string())?;
        decode(&bytes).map_err(|cause| cause.to_string())
    }

    /// For `a/m/n.elab`: the files in `a` that say `mod m`, then those in `a/m` that say `mod n`.
    fn possible_entries(&self, path: &Path) -> Vec<PathBuf> {
        let mut entries = Vec::new();
        for module in path.ancestors().take(MAX_FOLDERS) {
            let (Some(folder), Some(name)) = (module.parent(), module.file_stem()) else { break };
            let declares = |text: String| {
                let rests = text
                    .match_indices("mod")
                    .map(|(at, word)| text[at + word.len()..].trim_start());
                rests.into_iter().any(|rest| rest.starts_with(&*name.to_string_lossy()))
            };
            let files = fs::read_dir(folder).into_iter().flatten().flatten().map(|it| it.path());
            let is_source =
                |file: &PathBuf| file.extension().is_some_and(|it| it == "elab" || it == "elaine");
            let sources: BTreeSet<_> =
                files.filter(is_source).filter(|file| file != path).collect();
            entries.splice(
                0..0,
                sources.into_iter().filter(|file| self.text(file).is_ok_and(declares)),
            );
        }
        entries
    }
}
