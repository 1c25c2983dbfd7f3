//! Recursion that is limited by memory, not by the stack of the thread that happens to run it.
//!
//! A recursive function starts by comparing the stack pointer with a per-thread floor. A program
//! reserves its whole limit at the start. Inside a host, Elab code runs on segments of its own.

use std::cell::Cell;
use std::sync::OnceLock;

/// Kept free under the floor, for the frames between two checks and for the host's own code.
pub(crate) const RESERVE: usize = 2 << 20;
const DEFAULT_LIMIT_MB: usize = if usize::BITS > 32 { 2048 } else { 512 };
const LIMIT_VARIABLE: &str = "ELAB_STACK_MB";

thread_local! {
    /// The highest address while the thread is on a stack whose size is not known.
    static FLOOR: Cell<usize> = const { Cell::new(usize::MAX) };
}

#[inline(always)]
fn pointer() -> usize {
    let address: usize;
    // Unlike the address of a local, this leaves LLVM free to turn recursion into loops.
    // SAFETY: it only reads a register.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::asm!("mov {}, rsp", out(reg) address, options(nomem, nostack, preserves_flags));
    }
    // SAFETY: it only reads a register.
    #[cfg(target_arch = "aarch64")]
    unsafe {
        std::arch::asm!("mov {}, sp", out(reg) address, options(nomem, nostack, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    {
        let local = 0_u8;
        address = std::hint::black_box(&raw const local).addr();
    }
    address
}

#[doc(hidden)]
#[inline(always)]
pub fn stack_is_low() -> bool {
    pointer() < FLOOR.get()
}

/// Runs `body` where it has stack to spare.
#[doc(hidden)]
#[inline]
pub fn enter<R>(body: impl FnOnce() -> R) -> R {
    if stack_is_low() { deeper(body) } else { body() }
}

/// Runs `body` on the next segment, or reports that the limit is reached.
#[doc(hidden)]
#[cold]
#[inline(never)]
pub fn deeper<R>(body: impl FnOnce() -> R) -> R {
    if crate::program::is_program() {
        exceeded();
    }
    segments::run_on_next(body)
}

/// Keeps LLVM from turning `1 + f(n)` into a loop, which without a base case would never reach
/// the limit, and so never end.
pub struct KeepFrame;

impl Drop for KeepFrame {
    #[inline(always)]
    fn drop(&mut self) {
        pointer();
    }
}

/// The limit in bytes.
pub(crate) fn limit() -> usize {
    static MEGABYTES: OnceLock<usize> = OnceLock::new();
    let given = || {
        std::env::var(LIMIT_VARIABLE).ok()?.trim().parse().ok().filter(|&megabytes| megabytes > 0)
    };
    MEGABYTES.get_or_init(|| given().unwrap_or(DEFAULT_LIMIT_MB)).saturating_mul(1 << 20)
}

/// Says that the current stack has `size` bytes left, and [`RESERVE`] beyond them.
pub(crate) fn set_available(size: usize) {
    FLOOR.set(pointer().saturating_sub(size));
}

pub(super) fn exceeded() -> ! {
    let message = format!(
        "stack limit of {} MB exceeded: look for a recursion without end, or set {LIMIT_VARIABLE} higher",
        limit() >> 20
    );
    crate::program::fail(&message, "")
}

/// Puts the floor back, also when the body panics.
struct Restore(usize);

impl Drop for Restore {
    fn drop(&mut self) {
        FLOOR.set(self.0);
    }
}

#[cfg(all(
    not(standalone),
    any(target_arch = "x86_64", target_arch = "aarch64", target_arch = "riscv64")
))]
mod segments {
    use super::{FLOOR, RESERVE, Restore};
    use corosensei::stack::DefaultStack;
    use std::cell::{Cell, RefCell};

    const SIZE: usize = 8 << 20;
    /// A loop at the edge of a segment must not map and unmap memory on every turn.
    const KEPT: usize = 2;

    thread_local! {
        static SPARE: RefCell<Vec<DefaultStack>> = const { RefCell::new(Vec::new()) };
        static IN_USE: Cell<usize> = const { Cell::new(0) };
    }

    struct Lease(Option<DefaultStack>);

    impl Drop for Lease {
        fn drop(&mut self) {
            IN_USE.set(IN_USE.get() - SIZE);
            // While the thread exits there is nowhere to keep it.
            let _ = SPARE.try_with(|spare| {
                let mut spare = spare.borrow_mut();
                if spare.len() < KEPT {
                    spare.extend(self.0.take());
                }
            });
        }
    }

    pub(super) fn run_on_next<R>(body: impl FnOnce() -> R) -> R {
        let (mut body, mut result) = (Some(body), None);
        switch(&mut || result = body.take().map(|body| body()));
        result.expect("the body has run")
    }

    fn switch(body: &mut dyn FnMut()) {
        if IN_USE.get() >= super::limit() {
            super::exceeded();
        }
        let segment =
            SPARE.try_with(|spare| spare.borrow_mut().pop()).ok().flatten().unwrap_or_else(|| {
                DefaultStack::new(SIZE + RESERVE).unwrap_or_else(|error| {
                    crate::program::fail(&format!("cannot grow the stack: {error}"), "")
                })
            });
        IN_USE.set(IN_USE.get() + SIZE);
        let (mut lease, _restore) = (Lease(None), Restore(FLOOR.get()));
        corosensei::on_stack(lease.0.insert(segment), || {
            super::set_available(SIZE);
            body();
        });
    }
}

/// Where stacks cannot be switched, the thread's own has to do.
#[cfg(not(all(
    not(standalone),
    any(target_arch = "x86_64", target_arch = "aarch64", target_arch = "riscv64")
)))]
mod segments {
    pub(super) fn run_on_next<R>(body: impl FnOnce() -> R) -> R {
        let _restore = super::Restore(super::FLOOR.replace(0));
        body()
    }
}
