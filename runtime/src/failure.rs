//! Run-time errors. They end a program, but are a panic where a Rust host has called Elab.
//!
//! Every other module may fail, so this one depends on none of them.

use std::cell::Cell;
use std::io::Write;
use std::process;

/// The exit status after a run-time error, which is also that of a Rust panic.
pub(crate) const ERROR_STATUS: i32 = 101;

thread_local! {
    /// What writes out the program's pending output. Absent on a host's thread.
    static FLUSH: Cell<Option<fn()>> = const { Cell::new(None) };
}

/// Says that this thread runs an Elab program. An error then calls `flush` and ends the process.
pub(crate) fn mark_as_program(flush: fn()) {
    FLUSH.set(Some(flush));
}

/// Whether this thread runs an Elab program, rather than a host that calls Elab.
pub(crate) fn is_program() -> bool {
    FLUSH.get().is_some()
}

/// Reports a run-time error. `position` is `file:line:column`, or empty.
#[cold]
#[inline(never)]
pub fn fail(message: &str, position: &'static str) -> ! {
    let arrow = if position.is_empty() { "" } else { "\n --> " };
    let Some(flush) = FLUSH.get() else { panic!("{message}{arrow}{position}") };
    flush();
    let _ = writeln!(std::io::stderr(), "error: {message}{arrow}{position}");
    process::exit(ERROR_STATUS)
}

/// Marks a branch as rare, so that LLVM keeps it a branch and does not compute both sides.
#[cold]
#[inline(always)]
pub fn unlikely() {}

/// Stands where the checker has shown that no program can get.
#[cold]
#[inline(never)]
pub fn unreachable() -> ! {
    fail("internal error: reached code that cannot run", "")
}
