//! The standard streams.
//!
//! Output is buffered here, since the buffer of Rust's standard output is flushed at every line.

use std::io::{self, BufRead, ErrorKind, IsTerminal, Write};
use std::process;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use super::close_files;
use super::lines::{Line, Lines};
use crate::Str;
use crate::collections::Bytes;
use crate::failure::is_program;

/// Output is written once there is this much of it.
const BUFFER_BYTES: usize = 32 * 1024;

static PENDING: Mutex<Vec<u8>> = Mutex::new(Vec::new());
static TO_TERMINAL: LazyLock<bool> = LazyLock::new(|| io::stdout().is_terminal());
static INPUT: Mutex<Lines> = Mutex::new(Lines::new());

static OWNS_STREAMS: AtomicBool = AtomicBool::new(false);

/// Says that this process, an interpreter, should end as a program does when a stream fails.
pub fn own_streams() {
    OWNS_STREAMS.store(true, Ordering::Relaxed);
}

/// Whether the process ends with the Elab program, as it does not inside a host.
pub(super) fn owns_process() -> bool {
    is_program() || OWNS_STREAMS.load(Ordering::Relaxed)
}

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn write_out(pending: &mut Vec<u8>) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    let written = stdout.write_all(pending).and_then(|()| stdout.flush());
    pending.clear();
    written
}

/// Ends the program because a stream failed: quietly, if its reader has only gone away.
/// Inside a host it panics.
fn stop(action: &str, error: &io::Error) -> ! {
    assert!(owns_process(), "cannot {action}: {error}");
    if error.kind() == ErrorKind::BrokenPipe {
        process::exit(close_files(0).into());
    }
    let _ = writeln!(io::stderr(), "error: cannot {action}: {error}");
    process::exit(close_files(1).into())
}

fn stop_writing(error: &io::Error) -> ! {
    stop("write to standard output", error)
}

/// Writes out what has been printed. A closed pipe is ignored, so that a program which is ending
/// anyway keeps its own message and status.
pub fn flush() {
    match write_out(&mut lock(&PENDING)) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => stop_writing(&error),
        _ => {}
    }
}

pub(super) fn flush_or_stop() {
    write_out(&mut lock(&PENDING)).unwrap_or_else(|error| stop_writing(&error));
}

pub fn real_print(text: &Str) {
    real_write_stdout(text.as_bytes());
}

pub fn real_write_stdout(bytes: &[u8]) {
    let mut pending = lock(&PENDING);
    pending.extend_from_slice(bytes);
    // A host prints in its own right, and would not flush this buffer when it ends.
    if pending.len() >= BUFFER_BYTES || *TO_TERMINAL || !is_program() {
        write_out(&mut pending).unwrap_or_else(|error| stop_writing(&error));
    }
}

pub fn real_eprint(text: &Str) {
    real_write_stderr(text.as_bytes());
}

pub fn real_write_stderr(bytes: &[u8]) {
    flush_or_stop();
    // There is nowhere left to report a failure of standard error.
    let _ = io::stderr().write_all(bytes);
}

pub fn real_read_line() -> Option<Str> {
    let mut input = lock(&INPUT);
    // Flushing only before a read that may wait spares a filter one system call for every line.
    if !input.is_next_ready {
        flush_or_stop();
    }
    let line = input.read(&mut io::stdin().lock(), "standard input");
    let Line { text, warning, .. } =
        line.unwrap_or_else(|error| stop("read standard input", &error))?;
    if let Some(warning) = warning {
        real_eprint(&warning.into());
    }
    Some(text.into())
}

/// Waits only until there is something to give.
pub fn real_read_stdin(at_most: i64) -> Bytes {
    let Ok(at_most @ 1..) = u64::try_from(at_most) else { return Bytes::default() };
    lock(&INPUT).is_next_ready = false;
    flush_or_stop();
    let mut stdin = io::stdin().lock();
    loop {
        match stdin.fill_buf() {
            Ok(ready) => {
                let bytes = Bytes::from(&ready[..at_most.min(ready.len() as u64) as usize]);
                stdin.consume(bytes.len());
                return bytes;
            }
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => stop("read standard input", &error),
        }
    }
}
