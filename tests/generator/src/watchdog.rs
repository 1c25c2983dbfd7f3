//! Turns a panic of the compiler into a value, and a hang into the end of the run.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{process, thread};

const PATIENCE: Duration = Duration::from_secs(120);

/// Where a panic happened, and its message.
pub type Panic = (String, String);

thread_local! {
    /// Is `Some` while a panic is expected.
    static CAUGHT: RefCell<Option<Panic>> = const { RefCell::new(None) };
}

/// Does some of the compiler's work on the program `text`.
pub fn guarded<T>(text: &str, work: impl FnOnce() -> T) -> Result<T, Panic> {
    static HOOK: Once = Once::new();
    HOOK.call_once(install_hook);
    let (working, ended) = mpsc::channel::<()>();
    let text = text.to_owned();
    thread::spawn(move || {
        if ended.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
            eprintln!("the compiler hangs on this program:\n{text}");
            process::exit(1);
        }
    });
    CAUGHT.set(Some(Panic::default()));
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    drop(working);
    let caught = CAUGHT.take().unwrap_or_default();
    outcome.map_err(|_| caught)
}

fn install_hook() {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        CAUGHT.with_borrow_mut(|caught| match caught {
            Some((place, message)) => {
                *place = panic.location().map(ToString::to_string).unwrap_or_default();
                *message = panic.payload_as_str().unwrap_or_default().to_owned();
            }
            None => usual(panic),
        });
    }));
}
