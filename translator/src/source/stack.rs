//! The compiler's passes recurse over trees that may be thousands of levels deep, which is more than
//! an ordinary thread's stack holds. So they run on a thread with a larger one.

use std::thread;

/// Only the part that is used takes memory.
const LARGEST_STACK: usize = if usize::BITS < 64 { 1 << 29 } else { 1 << 31 };
const SMALLEST_STACK: usize = 1 << 24;

/// Runs `work` on a stack that holds any pass over the deepest tree that the parser accepts.
/// A tree must be dropped there too.
pub fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let mut work = Some(work);
    let mut size = LARGEST_STACK;
    // Under a limit on address space, take the largest stack that there is room for.
    while size >= SMALLEST_STACK {
        let outcome = thread::scope(|scope| {
            let builder = thread::Builder::new().stack_size(size);
            builder.spawn_scoped(scope, || work.take().map(|work| work())).map(|it| it.join())
        });
        match outcome {
            Ok(Ok(Some(result))) => return result,
            Ok(Err(panic)) => std::panic::resume_unwind(panic),
            _ => size /= 4,
        }
    }
    work.expect("no thread has started")()
}
