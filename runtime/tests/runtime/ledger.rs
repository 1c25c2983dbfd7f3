//! An allocator that keeps an account for each test.
//!
//! The runtime's pool frees its chunks when a thread exits, but only if every block has come back.
//! So one leaked cell shows as a whole chunk.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};
use std::{panic, ptr, thread};

struct Ledger;

#[global_allocator]
static LEDGER: Ledger = Ledger;

thread_local! {
    static ACCOUNT: Cell<*const AtomicIsize> = const { Cell::new(ptr::null()) };
}

fn book(bytes: isize) {
    // SAFETY: an account outlives the thread that books to it.
    if let Some(account) = unsafe { ACCOUNT.get().as_ref() } {
        account.fetch_add(bytes, Relaxed);
    }
}

// SAFETY: the system's allocator does the work.
unsafe impl GlobalAlloc for Ledger {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        book(layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        book(-(layout.size() as isize));
        unsafe { System.dealloc(memory, layout) }
    }
}

/// The bytes that the current test holds.
pub fn held() -> isize {
    // SAFETY: as in `book`.
    unsafe { ACCOUNT.get().as_ref() }.expect("the test has an account").load(Relaxed)
}

fn balance_after(test: fn()) -> isize {
    let account = Arc::new(AtomicIsize::new(0));
    let shared = Arc::clone(&account);
    let thread = thread::Builder::new().stack_size(128 << 10).spawn(move || {
        ACCOUNT.set(Arc::as_ptr(&shared));
        test();
    });
    thread.unwrap().join().unwrap_or_else(|payload| panic::resume_unwind(payload));
    account.load(Relaxed)
}

/// The bytes that are lost when a thread has run `test` and exited.
pub fn leaked_by(test: fn()) -> isize {
    // A thread frees some of what its parent made for it.
    balance_after(test) - balance_after(|| ())
}

/// Declares tests that must leak nothing.
macro_rules! leakless {
    ($(fn $name:ident() $body:block)*) => {$(
        #[test]
        fn $name() {
            assert_eq!($crate::ledger::leaked_by(|| $body), 0, "bytes were leaked");
        }
    )*};
}

pub(crate) use leakless;

/// Whether `body` panics.
pub fn unwinds(body: impl FnOnce()) -> bool {
    panic::catch_unwind(panic::AssertUnwindSafe(body)).is_err()
}

/// A panic without a message, which the harness would keep.
pub fn unwind() -> ! {
    panic::resume_unwind(Box::new(()))
}
