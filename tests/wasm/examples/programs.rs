//! The test programs as one WebAssembly module. `run.mjs` writes their list, and runs each.
//!
//! The target has no standard output and no arguments. So the programs see this crate as `elab`:
//! the real one, but for the functions that print and the one that gives the arguments.
// One program is there to get the macro's warning of a missing handler.
#![allow(deprecated)]

extern crate elab as real;
extern crate self as elab;

use std::cell::Cell;

pub use real::*;

#[link(wasm_import_module = "test")]
unsafe extern "C" {
    safe fn print(start: *const u8, length: usize);
    safe fn report_panic(start: *const u8, length: usize);
}

thread_local!(static ARGUMENTS: Cell<&'static str> = const { Cell::new("") });

pub mod builtin {
    pub use real::builtin::*;
    use real::{List, Str};

    pub fn real_print(text: &Str) {
        crate::print(text.as_ptr(), text.len());
    }

    pub fn real_args() -> List<Str> {
        crate::ARGUMENTS.get().split_whitespace().map(Str::from).collect()
    }
}

pub mod rt {
    pub use real::rt::*;

    pub fn print_result(shown: real::Str) {
        crate::builtin::real_print(&format!("{shown}\n").into());
    }
}

// It defines `PROGRAMS`: each program's `main`, and its arguments.
include!("../target/programs/all.rs");

#[unsafe(no_mangle)]
extern "C" fn run(index: usize) {
    std::panic::set_hook(Box::new(|panic| {
        let message = panic.payload_as_str().unwrap_or_default();
        report_panic(message.as_ptr(), message.len());
    }));
    let (main, arguments) = PROGRAMS[index];
    ARGUMENTS.set(arguments);
    main();
}
