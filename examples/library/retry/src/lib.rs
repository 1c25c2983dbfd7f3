//! Retries with a delay, for Elab and for Rust.
//!
//! Elab code in a crate that depends on this one says `use example_retry;`, or whatever it has renamed
//! the crate to. Rust code finds the same types and traits here as in any crate.

use std::time::Duration;

elab::include_elab!("src/retry.elab");

/// The handler of [`Timer`] that really waits.
pub struct Sleeper;

impl Timer for Sleeper {
    fn sleep(&mut self, milliseconds: i64) {
        std::thread::sleep(Duration::from_millis(milliseconds.unsigned_abs()));
    }
}

/// It is private, and the users of `retry.elab` call it all the same.
fn doubled(value: i64, times: i64) -> i64 {
    value.saturating_mul(1 << times.clamp(0, 62))
}
