//! Files that stay open, each known by a number that is never given out again.
//!
//! A failure is only the reason, to which `File` in `std::io` adds the action and the path.

use std::collections::BTreeMap;
use std::fs::{File, OpenOptions};
use std::io::{self, BufReader, BufWriter, Write};
use std::mem::{replace, take};
use std::sync::atomic::{AtomicI64, Ordering};
use std::sync::{Arc, Mutex};

use super::console::{flush, flush_or_stop, lock, owns_process, real_eprint};
use super::lines::{Line, Lines};
use crate::Str;

/// Each file has a lock of its own, so that a host's thread which waits on a pipe holds up no other.
static OPEN: Mutex<BTreeMap<i64, Arc<OpenFile>>> = Mutex::new(BTreeMap::new());

/// Far from the numbers that a mock would choose, in case one of its files outlives it.
static NEXT_NUMBER: AtomicI64 = AtomicI64::new(1 << 32);

const CLOSED: &str = "the file is closed";

struct OpenFile {
    path: String,
    /// A pipe or a device, whose other end may be waiting for what the program has printed.
    is_stream: bool,
    state: Mutex<State>,
}

enum State {
    Reading(BufReader<File>, Lines),
    Writing(BufWriter<File>),
    /// Closed, or a write has failed, after which another would leave a gap in the text.
    Ended(String),
}

impl State {
    /// Closes the file. What is still in its buffer is dropped.
    fn end(&mut self, reason: &str) {
        if let Self::Writing(writer) = replace(self, Self::Ended(reason.to_owned())) {
            drop(writer.into_parts());
        }
    }

    fn close(&mut self) -> Result<(), String> {
        let outcome = match self {
            Self::Reading(..) => Ok(()),
            Self::Writing(writer) => writer.flush().map_err(|error| error.to_string()),
            Self::Ended(reason) => Err(take(reason)),
        };
        self.end(CLOSED);
        outcome
    }
}

fn open(path: &str, options: &OpenOptions, start: fn(File) -> State) -> Result<i64, Str> {
    flush();
    let file = options.open(path).map_err(|error| error.to_string())?;
    let is_stream = !file.metadata().is_ok_and(|it| it.is_file());
    let file = OpenFile { path: path.to_owned(), is_stream, state: Mutex::new(start(file)) };
    let number = NEXT_NUMBER.fetch_add(1, Ordering::Relaxed);
    lock(&OPEN).insert(number, Arc::new(file));
    Ok(number)
}

fn writing(file: File) -> State {
    State::Writing(BufWriter::new(file))
}

fn find(number: i64) -> Result<Arc<OpenFile>, Str> {
    lock(&OPEN).get(&number).cloned().ok_or_else(|| CLOSED.into())
}

pub fn real_open_for_reading(path: &Str) -> Result<i64, Str> {
    open(path, File::options().read(true), |it| State::Reading(BufReader::new(it), Lines::new()))
}

pub fn real_open_for_writing(path: &Str) -> Result<i64, Str> {
    open(path, File::options().write(true).create(true).truncate(true), writing)
}

pub fn real_open_for_appending(path: &Str) -> Result<i64, Str> {
    open(path, File::options().append(true).create(true), writing)
}

/// Refuses an invalid line, as `read_file` does. The next call gives the line after it.
pub fn real_read_line_from(number: i64) -> Result<Option<Str>, Str> {
    let file = find(number)?;
    if file.is_stream {
        flush_or_stop();
    }
    let mut state = lock(&file.state);
    let State::Reading(reader, lines) = &mut *state else {
        return Err("the file is not open for reading".into());
    };
    let line = lines.read(reader, &file.path).map_err(|error| error.to_string())?;
    let Some(Line { text, is_valid, warning }) = line else { return Ok(None) };
    if !is_valid {
        return Err(lines.why_invalid().into());
    }
    // Printing can end the program, which closes every file.
    drop(state);
    if let Some(warning) = warning {
        real_eprint(&warning.into());
    }
    Ok(Some(text.into()))
}

pub fn real_write_to(number: i64, text: &Str) -> Result<(), Str> {
    let file = find(number)?;
    if file.is_stream {
        flush();
    }
    let mut state = lock(&file.state);
    let writer = match &mut *state {
        State::Writing(writer) => writer,
        State::Reading(..) => return Err("the file is not open for writing".into()),
        State::Ended(reason) => return Err(reason.as_str().into()),
    };
    // A host would not flush the buffer when it ends.
    let written = writer.write_all(text.as_bytes());
    written.and_then(|()| if owns_process() { Ok(()) } else { writer.flush() }).map_err(|error| {
        let reason = error.to_string();
        state.end(&reason);
        reason.into()
    })
}

pub fn real_close_file(number: i64) -> Result<(), Str> {
    let file = lock(&OPEN).remove(&number).ok_or(CLOSED)?;
    if file.is_stream {
        flush();
    }
    lock(&file.state).close().map_err(Str::from)
}

/// Writes out the files that are still open when a program ends, and gives its exit status. A
/// failure is reported, and turns a `status` of 0 into 1.
pub fn close_files(mut status: u8) -> u8 {
    let files = take(&mut *lock(&OPEN));
    for file in files.values() {
        let mut state = lock(&file.state);
        if let (State::Writing(_), path) = (&*state, &file.path)
            && let Err(reason) = state.close()
        {
            let _ = writeln!(io::stderr(), "error: cannot write {path}: {reason}");
            status = status.max(1);
        }
    }
    status
}
