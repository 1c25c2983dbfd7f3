//! An operation that a trait handles allocates nothing.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: it leaves the work to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

elab::elab! {
    pub effect Measure { measure(String) Int }

    pub fn total(n, sum) { if n == 0 { sum } else { total(n - 1, sum + measure("abc")) } }
}

struct Length;

impl Measure for Length {
    fn measure(&mut self, text: &str) -> i64 {
        text.len() as i64
    }
}

#[test]
fn the_trait_path_allocates_nothing() {
    // The first run on a thread sets up its stack segment and its pool.
    assert_eq!(total(1, 0).run(Length), 3);
    let before = ALLOCATIONS.get();
    assert_eq!(total(100_000, 0).run(Length), 300_000);
    assert_eq!(ALLOCATIONS.get(), before);
}
