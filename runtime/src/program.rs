//! How a whole program starts and ends. A host that calls Elab uses none of this.

use crate::failure::{ERROR_STATUS, fail, mark_as_program};
use crate::memory::stack;
use crate::{Str, builtin};
use std::{process, thread};

/// Runs a program on a thread whose stack is the whole limit. Its pages take memory only once
/// they are used.
pub fn main(program: fn()) {
    if cfg!(target_family = "wasm") {
        // There is no thread to start, and no process to end. As in any host, an error is a panic.
        return program();
    }
    if cfg!(panic = "abort") {
        // Nothing would unwind to flush the output and to set the status.
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            flush_all();
            report(panic);
            process::exit(ERROR_STATUS)
        }));
    }
    let mut size = stack::limit();
    loop {
        let started = thread::Builder::new().stack_size(size.saturating_add(stack::RESERVE)).spawn(
            move || {
                mark_as_program(flush_all);
                stack::adopt_this_thread(size);
                let _flush = FlushOnUnwind;
                program();
                // The system frees what is left faster than destructors would.
                builtin::real_exit(0);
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
                mark_as_program(flush_all);
                fail(&format!("cannot start the program: {error}"), "")
            }
        }
    }
}

/// Keeps what a program that is failing has written.
fn flush_all() {
    builtin::flush();
    builtin::close_files(1);
}

struct FlushOnUnwind;

impl Drop for FlushOnUnwind {
    fn drop(&mut self) {
        flush_all();
    }
}

/// Prints the value of `main`.
pub fn print_result(shown: Str) {
    builtin::real_print(&shown.append("\n"));
}
