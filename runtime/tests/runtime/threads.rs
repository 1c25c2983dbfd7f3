//! What becomes of a thread's pool when it exits.

use elab_runtime::rt::Global;
use elab_runtime::{List, Shared, Str};

use crate::cells::LONG;
use crate::ledger::{leaked_by, leakless};

/// The other tests rely on this. Under valgrind, it shows that a leak is reported.
#[test]
fn planted_leak_of_one_cell_is_seen() {
    let least = if cfg!(unpooled) { 16 } else { 16_000 };
    assert!(leaked_by(|| std::mem::forget(Shared::new(1))) >= least);
}

leakless! {
    fn top_level_values_are_freed_whenever_they_were_first_used() {
        thread_local! {
            static EARLY: Global<List<i64>> = const { Global::pending() };
            static LATE: Global<Str> = const { Global::pending() };
        }
        // One is registered for destruction before the pool, and one after it.
        assert_eq!(EARLY.with(|it| it.get(|| (0..LONG).collect())).len(), LONG as usize);
        assert_eq!(LATE.with(|it| it.get(|| "late".into())), "late");
    }

    fn a_destructor_may_use_the_pool_after_it_was_released() {
        struct Farewell(#[expect(dead_code, reason = "it releases the pool again")] Global<()>);

        impl Drop for Farewell {
            fn drop(&mut self) {
                assert_eq!(Str::from("good").append("bye"), "goodbye");
            }
        }

        thread_local!(static FAREWELL: Farewell = const { Farewell(Global::pending()) });
        FAREWELL.with(|_| ());
        drop(Str::from("hello"));
    }
}
