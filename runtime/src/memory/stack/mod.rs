//! Lets recursion go as deep as the stack limit allows, whatever thread happens to run it.
//!
//! Elab recurses on the machine's stack, so each recursive function starts with a check:
//!
//! ```text
//! fn depth(n: i64) -> i64 {
//!     if rt::stack_is_low() { return rt::deeper(move || depth(n)); }
//!     ..
//! }
//! ```
//!
//! The check compares the stack pointer with a *floor*. Under the floor lies a *reserve*, for the
//! code that checks nothing: the frames between two checks, and the host's own Rust.
//!
//! A program gets a thread whose stack is the whole limit, so reaching the floor is an error.
//! Inside a host, `segments` moves to another stack instead. `fixed` takes its place on targets
//! that cannot switch stacks, and in the programs that the command builds, which need not.

// The targets are those for which Cargo.toml has the dependency that switches stacks.
#[cfg(all(
    any(
        all(unix, any(target_arch = "x86_64", target_arch = "aarch64", target_arch = "riscv64")),
        all(windows, target_arch = "x86_64")
    ),
    not(standalone)
))]
#[path = "segments.rs"]
mod strategy;
#[cfg(not(all(
    any(
        all(unix, any(target_arch = "x86_64", target_arch = "aarch64", target_arch = "riscv64")),
        all(windows, target_arch = "x86_64")
    ),
    not(standalone)
)))]
#[path = "fixed.rs"]
mod strategy;

pub(crate) use strategy::adopt_this_thread;

use std::sync::OnceLock;

/// The least that is kept free under the floor.
pub(crate) const RESERVE: usize = 2 << 20;
const DEFAULT_LIMIT_MB: usize = if usize::BITS > 32 { 2048 } else { 512 };
const LIMIT_VARIABLE: &str = "ELAB_STACK_MB";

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

/// Whether the caller has to go through [`deeper`] before it uses more stack.
#[doc(hidden)]
#[inline(always)]
pub fn stack_is_low() -> bool {
    strategy::is_low(pointer())
}

/// Runs `body` where it has stack to spare.
#[doc(hidden)]
#[inline]
pub fn enter<R>(body: impl FnOnce() -> R) -> R {
    if stack_is_low() { deeper(body) } else { body() }
}

/// Runs `body` on more stack, or reports that the limit is reached.
#[doc(hidden)]
#[cold]
#[inline(never)]
pub fn deeper<R>(body: impl FnOnce() -> R) -> R {
    strategy::deeper(body)
}

/// A local variable that keeps LLVM from turning a recursion such as `1 + f(n)` into a loop.
/// Without a base case that loop would run for ever, where the recursion reaches the stack limit.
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

pub(crate) fn exceeded() -> ! {
    let message = format!(
        "stack limit of {} MB exceeded: look for a recursion without end, or set {LIMIT_VARIABLE} higher",
        limit() >> 20
    );
    crate::failure::fail(&message, "")
}
