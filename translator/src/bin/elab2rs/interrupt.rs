//! Ctrl-C, as a flag that the interpreter watches.

use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};

/// What a shell reports for a process that Ctrl-C has ended.
pub const STATUS: u8 = 130;

static FLAG: AtomicBool = AtomicBool::new(false);

/// From the first call on, Ctrl-C sets this. If it is set already, the interpreter is waiting for
/// input and cannot look, so the process ends.
pub fn flag() -> &'static AtomicBool {
    static HANDLER: Once = Once::new();
    HANDLER.call_once(|| {
        // Without a handler, Ctrl-C simply ends the process.
        let _ = ctrlc::set_handler(|| {
            if FLAG.swap(true, Ordering::Relaxed) {
                std::process::exit(STATUS.into());
            }
        });
    });
    &FLAG
}
