//! Top-level values, which each thread evaluates once.

use crate::memory::pool::ReleaseOnDrop;
use std::cell::OnceCell;

/// The content of a `thread_local!`.
pub struct Global<T> {
    value: OnceCell<T>,
    /// The pool's own destructor may have run while `value` still held blocks.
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
        self.value.get_or_init(|| crate::memory::stack::enter(evaluate)).clone()
    }
}
