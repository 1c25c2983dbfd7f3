//! The module's imports and exports. `src/compiler/instance.ts` is the other side.
//!
//! The page calls `reserve`, writes a request at the address that it gets, and calls `respond`.
//! All that goes the other way is a call of `receive`.

use std::cell::RefCell;

use elab2rs::interpret::Output;

#[repr(u32)]
enum Channel {
    Answer,
    Stdout,
    Stderr,
    Panic,
}

#[link(wasm_import_module = "page")]
unsafe extern "C" {
    /// The page only copies these bytes, so any arguments are safe.
    safe fn receive(channel: Channel, start: *const u8, length: usize);
}

fn send(channel: Channel, bytes: &[u8]) {
    receive(channel, bytes.as_ptr(), bytes.len());
}

thread_local!(static REQUEST: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) });

#[unsafe(no_mangle)]
extern "C" fn reserve(length: usize) -> *mut u8 {
    REQUEST.with_borrow_mut(|request| {
        request.resize(length, 0);
        request.as_mut_ptr()
    })
}

#[unsafe(no_mangle)]
extern "C" fn respond() {
    std::panic::set_hook(Box::new(|panic| send(Channel::Panic, panic.to_string().as_bytes())));
    let request = serde_json::from_slice(&REQUEST.take()).expect("the page sends JSON");
    send(Channel::Answer, crate::answer(&request).to_string().as_bytes());
}

/// Shows a program's output while it runs.
pub struct Console;

impl Output for Console {
    fn stdout(&mut self, bytes: &[u8]) {
        send(Channel::Stdout, bytes);
    }

    fn stderr(&mut self, bytes: &[u8]) {
        send(Channel::Stderr, bytes);
    }
}
