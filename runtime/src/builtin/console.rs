//! The standard streams.
//!
//! Output is buffered here, since the buffer of Rust's standard output is flushed at every line.

use std::io::{self, BufRead, ErrorKind, IsTerminal, Write};
use std::process;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use crate::Str;
use crate::program::is_program;

/// Output is written once there is this much of it.
const BUFFER_BYTES: usize = 32 * 1024;

static PENDING: Mutex<Vec<u8>> = Mutex::new(Vec::new());
static TO_TERMINAL: LazyLock<bool> = LazyLock::new(|| io::stdout().is_terminal());
static INPUT: Mutex<Input> = Mutex::new(Input { started: false, line_ready: false });

static OWNS_STREAMS: AtomicBool = AtomicBool::new(false);

/// Says that this process, an interpreter, should end as a program does when a stream fails.
pub fn own_streams() {
    OWNS_STREAMS.store(true, Ordering::Relaxed);
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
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
    assert!(is_program() || OWNS_STREAMS.load(Ordering::Relaxed), "cannot {action}: {error}");
    if error.kind() == ErrorKind::BrokenPipe {
        process::exit(0);
    }
    let _ = writeln!(io::stderr(), "error: cannot {action}: {error}");
    process::exit(1)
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

pub fn real_print(text: &Str) {
    let mut pending = lock(&PENDING);
    pending.extend_from_slice(text.as_bytes());
    // A host prints in its own right, and would not flush this buffer when it ends.
    if pending.len() >= BUFFER_BYTES || *TO_TERMINAL || !is_program() {
        write_out(&mut pending).unwrap_or_else(|error| stop_writing(&error));
    }
}

pub fn real_eprint(text: &Str) {
    write_out(&mut lock(&PENDING)).unwrap_or_else(|error| stop_writing(&error));
    // There is nowhere left to report a failure of standard error.
    let _ = io::stderr().write_all(text.as_bytes());
}

pub fn real_read_line() -> Option<Str> {
    let mut input = lock(&INPUT);
    // Flushing only before a read that may wait spares a filter one system call for every line.
    if !input.line_ready {
        write_out(&mut lock(&PENDING)).unwrap_or_else(|error| stop_writing(&error));
    }
    let line = input.read_line(&mut io::stdin().lock());
    line.unwrap_or_else(|error| stop("read standard input", &error)).map(Str::from)
}

/// What must be remembered about standard input from one line to the next.
#[derive(Default)]
struct Input {
    started: bool,
    /// The next line is already in the reader's buffer, whole.
    line_ready: bool,
}

impl Input {
    fn read_line(&mut self, reader: &mut impl BufRead) -> io::Result<Option<String>> {
        let mut line = self.read_through_newline(reader)?;
        let mark = "\u{feff}".as_bytes();
        if !self.started && line.starts_with(mark) {
            line.drain(..mark.len());
        }
        self.started = true;
        if line.is_empty() {
            return Ok(None);
        }
        if line.pop_if(|last| *last == b'\n').is_some() {
            line.pop_if(|last| *last == b'\r');
        }
        let repair = |invalid: Vec<u8>| String::from_utf8_lossy(&invalid).into_owned();
        Ok(Some(String::from_utf8(line).unwrap_or_else(|error| repair(error.into_bytes()))))
    }

    fn read_through_newline(&mut self, reader: &mut impl BufRead) -> io::Result<Vec<u8>> {
        let mut line = Vec::new();
        loop {
            let mut available = match reader.fill_buf() {
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                result => result?,
            };
            let count = available.read_until(b'\n', &mut line)?;
            self.line_ready = available.contains(&b'\n');
            reader.consume(count);
            if count == 0 || line.ends_with(b"\n") {
                return Ok(line);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each line, and whether the one after it could be read without waiting.
    fn read(bytes: &[u8], buffer_bytes: usize) -> Vec<(String, bool)> {
        let mut reader = io::BufReader::with_capacity(buffer_bytes, bytes);
        let mut input = Input::default();
        std::iter::from_fn(|| Some((input.read_line(&mut reader).unwrap()?, input.line_ready)))
            .collect()
    }

    #[test]
    fn lines_are_cleaned_wherever_the_buffer_ends() {
        let bytes = b"\xef\xbb\xbfone\r\n\ncaf\xe9\n\xef\xbb\xbf\xc3\xa9\r\r\nlast";
        for buffer_bytes in 1..=bytes.len() {
            let lines: Vec<_> = read(bytes, buffer_bytes).into_iter().map(|line| line.0).collect();
            assert_eq!(lines, ["one", "", "caf\u{fffd}", "\u{feff}é\r", "last"]);
        }
    }

    #[test]
    fn a_mark_alone_is_no_line() {
        assert_eq!(read(b"\xef\xbb\xbf", 8), []);
    }

    #[test]
    fn only_a_whole_buffered_line_is_ready() {
        let ready: Vec<_> = read(b"a\nb\ncd\n", 5).into_iter().map(|line| line.1).collect();
        assert_eq!(ready, [true, false, false]);
    }
}
