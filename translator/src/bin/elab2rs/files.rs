//! Reading programs, and writing results.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use elab2rs::diagnostic::Diagnostic;
use elab2rs::source::{self, Loaded, Loader, MAX_FILE_BYTES, Sources, Span, plain};

use crate::failure::{Failure, Outcome};
use crate::report::Reporter;

/// Whether `path` stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// A file named on the command line.
pub struct Input {
    /// The name that messages show.
    pub name: String,
    pub bytes: Vec<u8>,
    pub text: String,
}

impl Input {
    pub fn read(path: &Path, reporter: &Reporter) -> Outcome<Self> {
        let (name, bytes) = match is_standard(path) {
            true => ("<stdin>".to_owned(), read_bounded(io::stdin())),
            false => (path.display().to_string(), File::open(path).and_then(read_bounded)),
        };
        let bytes = bytes.map_err(|cause| Failure::cannot("read", path, cause))?;
        match source::decode(&bytes) {
            Ok(text) => Ok(Self { name, bytes, text }),
            Err(error) => {
                let mut sources = Sources::default();
                let start = error.before.len() as u32;
                let file = sources.add(name, error.before, false);
                let fault = Diagnostic::error(Span { file, start, end: start }, error.message);
                Err(reporter.reject(&[fault.help(error.help)], &sources))
            }
        }
    }
}

/// Reads just enough to tell that something endless is too large.
fn read_bounded(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Reads the files of `mod m;` from a folder.
pub struct Folder(PathBuf);

impl Folder {
    pub fn of(entry: &Path) -> Self {
        Self(entry.parent().map(Path::to_owned).unwrap_or_default())
    }
}

impl Loader for Folder {
    fn load(&mut self, path: &str) -> Loaded {
        let path = self.0.join(path);
        Loaded { name: path.display().to_string(), text: text_of(&path) }
    }
}

/// Like [`Folder`], and also finds the libraries of the Cargo package that the entry is in.
pub fn in_package(entry: &Path) -> impl Loader {
    elab2rs::cargo::Files::new(entry, &text_of)
}

fn text_of(path: &Path) -> Result<String, String> {
    let bytes = File::open(path).and_then(read_bounded).map_err(plain)?;
    source::decode(&bytes).map_err(|it| it.to_string())
}

/// Writes to standard output. A reader that has gone is no fault.
pub fn print(bytes: impl AsRef<[u8]>) -> Outcome {
    let mut out = io::stdout().lock();
    match out.write_all(bytes.as_ref()).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("cannot write to standard output: {}", plain(cause))))
        }
        _ => Ok(()),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Text,
    Executable,
}

/// Replaces a file in one step, so that it is never seen, or left, half written.
pub fn write(path: &Path, bytes: &[u8], kind: Kind) -> Outcome {
    if is_standard(path) {
        return print(bytes);
    }
    replace(path, bytes, kind).map_err(|cause| Failure::cannot("write", path, cause))
}

fn replace(path: &Path, bytes: &[u8], kind: Kind) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        // A device or a pipe must stay what it is.
        return fs::write(path, bytes);
    }
    // A symbolic link stays, and its target changes.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    #[cfg_attr(not(unix), expect(unused_mut))]
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(match kind {
        Kind::Text => 0o666,
        Kind::Executable => 0o777,
    }));
    let mut file = builder.tempfile_in(path.parent().unwrap_or(&path))?;
    file.write_all(bytes)?;
    if let Some(existing) = existing.filter(|_| kind == Kind::Text) {
        file.as_file().set_permissions(existing.permissions())?;
    }
    file.as_file().sync_all()?;
    file.persist(&path)?;
    Ok(())
}
