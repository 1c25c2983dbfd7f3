//! Destructors that switch stacks while a cell is being freed.
#![cfg(all(unix, any(target_arch = "x86_64", target_arch = "aarch64")))]

use corosensei::{Coroutine, Yielder};
use elab_runtime::Shared;
use std::rc::Rc;

struct Suspends(*const Yielder<(), ()>);

impl Drop for Suspends {
    fn drop(&mut self) {
        // SAFETY: it is dropped inside the coroutine that the yielder belongs to.
        unsafe { &*self.0 }.suspend(());
    }
}

#[expect(dead_code, reason = "it is only dropped")]
struct Chain(Option<Shared<Chain>>, Rc<()>);

#[test]
fn long_chains_are_freed_after_releases_have_ended_out_of_order() {
    let task = |_| Coroutine::<(), (), ()>::new(|it, ()| drop(Shared::new(Suspends(it))));
    let mut tasks = [0, 1].map(task);
    for index in [0, 1, 0, 1] {
        tasks[index].resume(());
    }
    let held = Rc::new(());
    drop((0..100).fold(None, |rest, _| Some(Shared::new(Chain(rest, held.clone())))));
    assert_eq!(Rc::strong_count(&held), 1);
}
