//! How a program starts and ends, and run-time errors.

use crate::memory::stack;
use crate::{Str, builtin};
use std::cell::Cell;
use std::io::Write;
use std::{process, thread};

const ERROR_STATUS: i32 = 101;

thread_local! {
    static IS_PROGRAM: Cell<bool> = const { Cell::new(false) };
}

/// Whether this thread runs an Elab program, rather than a host that calls Elab.
pub(crate) fn is_program() -> bool {
    IS_PROGRAM.get()
}

/// Runs a program on a thread whose stack is the whole limit. Pages count only once they are used.
pub fn main(program: fn()) {
    if cfg!(panic = "abort") {
        // Nothing would unwind to flush the output and to set the status.
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            builtin::flush();
            report(panic);
            process::exit(ERROR_STATUS)
        }));
    }
    let mut size = stack::limit();
    loop {
        let started = thread::Builder::new().stack_size(size.saturating_add(stack::RESERVE)).spawn(
            move || {
                IS_PROGRAM.set(true);
                stack::set_available(size);
                let _flush = FlushOnUnwind;
                program();
                builtin::flush();
                // The system frees what is left faster than destructors would.
                process::exit(0);
            },
        );
        match started {
            Ok(thread) => {
                // It ends only by a panic in an `extern fn`, which has printed its message.
                let _ = thread.join();
                process::exit(ERROR_STATUS);
            }
            Err(_) if size > stack::RESERVE => size /= 2,
            Err(error) => {
                IS_PROGRAM.set(true);
                fail(&format!("cannot start the program: {error}"), "")
            }
        }
    }
}

struct FlushOnUnwind;

impl Drop for FlushOnUnwind {
    fn drop(&mut self) {
        builtin::flush();
    }
}

/// Prints the value of `main`.
pub fn print_result(shown: Str) {
    builtin::real_print(&shown.append("\n"));
}

/// A run-time error: the end of a program, or a panic inside a host. `position` may be empty.
#[cold]
#[inline(never)]
pub fn fail(message: &str, position: &'static str) -> ! {
    builtin::flush();
    let arrow = if position.is_empty() { "" } else { "\n --> " };
    if !is_program() {
        panic!("{message}{arrow}{position}");
    }
    let _ = writeln!(std::io::stderr(), "error: {message}{arrow}{position}");
    process::exit(ERROR_STATUS)
}

/// Marks a branch as rare, so that LLVM keeps it a branch and does not compute both sides.
#[cold]
#[inline(always)]
pub fn unlikely() {}

/// Where the checker has shown that no program can get.
#[cold]
#[inline(never)]
pub fn unreachable() -> ! {
    fail("internal error: reached code that cannot run", "")
}
