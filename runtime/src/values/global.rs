//! Top-level values. Each thread evaluates its own, on first use, so threads share neither a lock nor a count.

use super::flavour::memory::pool::ReleaseOnDrop;
use crate::memory::stack;
use std::cell::OnceCell;
use std::thread::LocalKey;

/// The value of a top-level `let`, as the content of a `thread_local!`.
pub struct Global<T> {
    value: OnceCell<T>,
    /// Releases the pool after `value` is dropped, in case the pool's own destructor ran first
    /// and found blocks in use.
    _release: ReleaseOnDrop,
}

impl<T: Clone> Global<T> {
    /// A value that is not evaluated yet.
    pub const fn pending() -> Self {
        Self { value: OnceCell::new(), _release: ReleaseOnDrop }
    }

    /// The value, from `evaluate` the first time.
    #[inline]
    pub fn get(&self, evaluate: fn() -> T) -> T {
        self.value.get().unwrap_or_else(|| self.initialise(evaluate)).clone()
    }

    /// The value in this thread's `key`. While the thread exits, that may be gone before a host's
    /// destructor asks for it. It is then evaluated anew, which is safe since it has no effects.
    #[inline]
    pub fn read(key: &'static LocalKey<Self>, evaluate: fn() -> T) -> T {
        key.try_with(|global| global.get(evaluate)).unwrap_or_else(|_| stack::enter(evaluate))
    }

    #[cold]
    fn initialise(&self, evaluate: fn() -> T) -> &T {
        // Not inside `get_or_init`, which would panic if an `extern fn` suspended its coroutine
        // and another one then read this value.
        let value = stack::enter(evaluate);
        self.value.get_or_init(|| value)
    }
}
