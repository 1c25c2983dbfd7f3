//! The user's cache of compiled runtimes and programs.
//!
//! An entry is a folder named by the hash of all that went into it. It holds a lock, one artifact with
//! any files of debug information, and their checksum, which is written last and verified at each
//! use. So an entry that was interrupted or damaged is simply built again.

use std::env;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use sha2::{Digest, Sha256};
use tempfile::TempDir;

use crate::debug_files;
use crate::failure::{Failure, Outcome};

const MAX_BYTES: u64 = 512 << 20;
/// An entry used this recently may be about to run.
const GRACE: Duration = Duration::from_secs(60);
const KEY_LENGTH: usize = 32;
const LOCK: &str = "lock";
const CHECKSUM: &str = "checksum";

pub struct Cache {
    folder: PathBuf,
    /// Stands in where the user's cache cannot be used.
    temporary: Option<TempDir>,
}

/// A hash in which no part can run into the next.
pub fn key<Part: AsRef<[u8]>>(parts: impl IntoIterator<Item = Part>) -> String {
    let mut hash = Sha256::new();
    for part in parts {
        hash.update((part.as_ref().len() as u64).to_le_bytes());
        hash.update(part);
    }
    format!("{:x}", hash.finalize())[..KEY_LENGTH].to_owned()
}

impl Cache {
    pub fn open() -> Outcome<Self> {
        if let Some(folder) = location().and_then(|folder| make_private(&folder).ok()) {
            return Ok(Self { folder, temporary: None });
        }
        let temporary = tempfile::Builder::new().prefix("elab-").tempdir();
        let cache = temporary.and_then(|temporary| {
            Ok(Self { folder: make_private(temporary.path())?, temporary: Some(temporary) })
        });
        cache.map_err(|_| {
            let message = "neither the cache nor the temporary folder can be written";
            Failure::with_help(message, "set ELAB_CACHE_DIR to a folder of your own")
        })
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Whether the entries go when this value does.
    #[cfg_attr(not(unix), expect(dead_code))]
    pub fn is_temporary(&self) -> bool {
        self.temporary.is_some()
    }

    /// The file `name` of the entry `key`. If there is no sound one, `build` makes it in the empty
    /// folder that it is given, two levels below the cache's, while other processes wait.
    pub fn entry(
        &self,
        key: &str,
        name: &str,
        build: impl FnOnce(&Path) -> Outcome,
    ) -> Outcome<PathBuf> {
        let entry = self.folder.join(key);
        let failure = |cause| Failure::cannot("write", &entry, cause);
        let _lock = lock(&entry).map_err(failure)?;
        let (artifact, record) = (entry.join(name), entry.join(CHECKSUM));
        if checksum(&artifact)
            .is_ok_and(|sum| fs::read_to_string(&record).is_ok_and(|it| it == sum))
        {
            return Ok(artifact);
        }
        clear(&entry).map_err(failure)?;
        // The rustc of a killed process may still be writing to the last such folder.
        let scratch = tempfile::tempdir_in(&entry).map_err(failure)?;
        let built = build(scratch.path()).and_then(|()| {
            fs::rename(scratch.path().join(name), &artifact).map_err(failure)?;
            debug_files::copy(&scratch.path().join(name), &artifact).map_err(failure)?;
            checksum(&artifact).and_then(|sum| fs::write(&record, sum)).map_err(failure)
        });
        drop(scratch);
        self.evict();
        built.map(|()| artifact)
    }

    /// Removes the entries that were used longest ago, until the rest fit.
    fn evict(&self) {
        let is_key =
            |name: &str| name.len() == KEY_LENGTH && name.bytes().all(|it| it.is_ascii_hexdigit());
        let mut entries: Vec<_> = children(&self.folder)
            .filter(|entry| entry.file_name().to_str().is_some_and(is_key))
            .map(|entry| (last_use(&entry.path()), size(&entry), entry.path()))
            .collect();
        entries.sort();
        let mut total: u64 = entries.iter().map(|entry| entry.1).sum();
        for (_, size, entry) in entries {
            if total <= MAX_BYTES {
                break;
            }
            let lock = File::open(entry.join(LOCK));
            let is_busy = lock.as_ref().is_ok_and(|lock| lock.try_lock().is_err())
                || last_use(&entry).elapsed().is_ok_and(|age| age < GRACE);
            if !is_busy && remove(&entry).is_ok() {
                total -= size;
            }
        }
    }
}

fn location() -> Option<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let usual = || {
        let chosen = variable(if cfg!(windows) { "LOCALAPPDATA" } else { "XDG_CACHE_HOME" });
        let in_home = || variable("HOME").filter(|home| home.is_dir()).map(|it| it.join(".cache"));
        Some(chosen.filter(|folder| folder.is_absolute()).or_else(in_home)?.join("elab"))
    };
    // A folder of our own, since the one that the user names may hold other things.
    Some(variable("ELAB_CACHE_DIR").or_else(usual)?.join("builds"))
}

/// Makes sure that the folder exists, that we can write to it, and that nobody else can.
fn make_private(folder: &Path) -> io::Result<PathBuf> {
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(folder)?;
    let _ours = tempfile::tempfile_in(folder)?.metadata()?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, PermissionsExt};
        let found = fs::metadata(folder)?;
        // What others could have put there is not to be run.
        if found.uid() != _ours.uid() || found.mode() & 0o022 != 0 {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        fs::set_permissions(folder, fs::Permissions::from_mode(0o700))?;
    }
    std::path::absolute(folder)
}

/// Waits for an entry, and notes its use. The system frees the lock of a process that is killed.
fn lock(entry: &Path) -> io::Result<File> {
    let open = || fs::create_dir_all(entry).and_then(|()| File::create(entry.join(LOCK)));
    let lock = open().or_else(|_| remove(entry).and_then(|()| open()))?;
    // Where there are no locks, a race still cannot get past the checksum.
    let _ = lock.lock();
    lock.set_modified(SystemTime::now())?;
    // It may have been evicted while we waited.
    fs::create_dir_all(entry)?;
    Ok(lock)
}

fn last_use(entry: &Path) -> SystemTime {
    fs::metadata(entry.join(LOCK)).and_then(|it| it.modified()).unwrap_or(SystemTime::UNIX_EPOCH)
}

/// Of the permissions too, without which a program does not start.
fn checksum(artifact: &Path) -> io::Result<String> {
    let permissions = fs::metadata(artifact)?.permissions();
    #[cfg(unix)]
    let permissions = std::os::unix::fs::PermissionsExt::mode(&permissions);
    let mut parts = vec![fs::read(artifact)?, format!("{permissions:?}").into_bytes()];
    parts.extend(debug_files::beside(artifact).iter().flat_map(|path| contents(path)));
    Ok(key(parts))
}

/// The bytes of a file, or of each file below a folder.
fn contents(path: &Path) -> Vec<Vec<u8>> {
    let mut inside: Vec<_> = children(path).map(|child| child.path()).collect();
    inside.sort();
    fs::read(path).into_iter().chain(inside.iter().flat_map(|child| contents(child))).collect()
}

fn children(folder: &Path) -> impl Iterator<Item = fs::DirEntry> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten()
}

/// At least a block, so that empty entries cannot pile up.
fn size(item: &fs::DirEntry) -> u64 {
    match item.metadata() {
        Ok(found) if found.is_dir() => children(&item.path()).map(|child| size(&child)).sum(),
        found => found.map_or(0, |found| found.len().max(4096)),
    }
}

fn clear(entry: &Path) -> io::Result<()> {
    for child in fs::read_dir(entry)?.flatten().filter(|child| child.file_name() != LOCK) {
        // What stays is overwritten, or counted and evicted later.
        let _ = remove(&child.path());
    }
    Ok(())
}

fn remove(path: &Path) -> io::Result<()> {
    fs::remove_file(path).or_else(|_| fs::remove_dir_all(path))
}
