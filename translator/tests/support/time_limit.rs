//! Ends a test that hangs, wherever it waits: for a process to exit, or for a pipe.

use std::io::{self, Write};
use std::process::{self, Command};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

/// Only there to end a hang. Speed is measured in the benchmarks.
const LIMIT: Duration = Duration::from_secs(600);

/// If this value lives too long, the whole run of tests fails, with the name of the test.
pub struct TimeLimit {
    _alive: Sender<()>,
}

impl TimeLimit {
    pub fn start() -> Self {
        let test = thread::current().name().unwrap_or("a test").to_owned();
        let (_alive, dropped) = mpsc::channel();
        thread::spawn(move || {
            if dropped.recv_timeout(LIMIT) == Err(RecvTimeoutError::Timeout) {
                // `eprintln!` would be captured, and lost with the process.
                let _ = writeln!(io::stderr(), "error: {test} has not ended within {LIMIT:?}");
                let this_process = process::id().to_string();
                let _children = Command::new("pkill").args(["-KILL", "-P", &this_process]).status();
                process::exit(101);
            }
        });
        Self { _alive }
    }
}
