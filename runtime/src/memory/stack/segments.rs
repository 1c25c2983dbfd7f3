//! Inside a host, Elab runs on *segments*: stacks of its own, each entered when the last is full.
//!
//! ```text
//! high addresses   +---------+
//!                  | window  |  Elab's frames. A check passes only in here.
//!          floor   +---------+
//!                  | reserve |  As large as the stack that the host called Elab from.
//! low addresses    +---------+
//! ```
//!
//! The host's handlers, closures and `extern fn`s run where Elab calls them, so a call costs no
//! switch. The reserve gives them at least the stack that they would have had without Elab. It is
//! only address space until they use it.
//!
//! The host may switch stacks too. A handler can suspend the coroutine that it runs in, or resume
//! another, and those can call Elab and finish in any order. So nothing here relies on order. A
//! check asks whether the stack pointer is inside the current window, and not just above its floor.
//! On any other stack it fails, and [`deeper`] finds out from the stack pointer where it is.

#[path = "thread.rs"]
mod thread;

use super::{RESERVE, exceeded, limit, pointer};
use crate::failure::fail;
use corosensei::stack::{DefaultStack, Stack};
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

/// The size of a segment's window.
const WINDOW: usize = 8 << 20;

/// The addresses of a stack that Elab is running on.
#[derive(Clone, Copy)]
struct Region {
    floor: usize,
    /// The size of the window above the floor.
    window: usize,
    /// The size of the reserve under the floor.
    reserve: usize,
    /// What counts towards the limit: this window, and those of the segments that led to it.
    depth: usize,
}

impl Region {
    const NONE: Self = Self { floor: 0, window: 0, reserve: 0, depth: 0 };

    #[inline(always)]
    fn has_room_at(self, address: usize) -> bool {
        address.wrapping_sub(self.floor) < self.window
    }

    fn contains(self, address: usize) -> bool {
        address.wrapping_sub(self.floor.wrapping_sub(self.reserve)) < self.reserve + self.window
    }

    fn top(self) -> usize {
        self.floor + self.window
    }
}

struct Segment {
    stack: DefaultStack,
    reserve: usize,
    /// The reserve that it was made for, which the system may not have granted in full.
    wanted: usize,
}

thread_local! {
    /// The region that Elab last ran in. It is never one whose segment has been left.
    static CURRENT: Cell<Region> = const { Cell::new(Region::NONE) };
    /// The regions that the host has switched away from, by their top address. While the thread
    /// exits this may be gone. Such a region is then taken for a stack of the host's, which is safe.
    static SUSPENDED: RefCell<BTreeMap<usize, Region>> = const { RefCell::new(BTreeMap::new()) };
    /// Spares most calls the look into `SUSPENDED`.
    static ANY_SUSPENDED: Cell<bool> = const { Cell::new(false) };
    /// Unused segments, so that neither a call from the host nor a loop at the edge of a segment
    /// has to map and unmap memory.
    static SPARES: [Cell<Option<Box<Segment>>>; 2] = const { [const { Cell::new(None) }; 2] };
}

#[inline(always)]
pub(super) fn is_low(pointer: usize) -> bool {
    !CURRENT.get().has_room_at(pointer)
}

/// Says that this thread's stack has `size` bytes left, and [`RESERVE`] beyond them.
pub(crate) fn adopt_this_thread(size: usize) {
    // The caller's next callee may start a little above this frame.
    const SLACK: usize = 1024;
    let floor = pointer().saturating_sub(size);
    CURRENT.set(Region { floor, window: size + SLACK, reserve: RESERVE, depth: limit() });
}

/// Leaves the work to a function that is not generic, and so is compiled once.
#[inline(always)]
pub(super) fn deeper<R>(body: impl FnOnce() -> R) -> R {
    let (mut body, mut result) = (Some(body), None);
    run_with_room(&mut || result = body.take().map(|body| body()));
    result.expect("the body has run")
}

fn run_with_room(body: &mut dyn FnMut()) {
    let here = pointer();
    if CURRENT.get().window != 0 || ANY_SUSPENDED.get() {
        return run_beside_others(here, body);
    }
    run_on_segment(Region::NONE, RESERVE + thread::stack_size_at(here), body);
}

/// For when Elab is running on this thread already, whether on this stack or on another.
#[inline(never)]
fn run_beside_others(here: usize, body: &mut dyn FnMut()) {
    if !CURRENT.get().contains(here) {
        CURRENT.set(exchange(CURRENT.get(), here).unwrap_or(Region::NONE));
    }
    let outer = CURRENT.get();
    if outer.has_room_at(here) {
        // The host has only switched back to this stack.
        return body();
    }
    // The panic that reports the limit drops values on its way out, and dropping a collection asks
    // for stack. A second panic there would abort the process.
    if outer.depth >= limit() && !std::thread::panicking() {
        exceeded();
    }
    let is_the_hosts = outer.window == 0;
    let reserve = if is_the_hosts { RESERVE + thread::stack_size_at(here) } else { outer.reserve };
    run_on_segment(outer, reserve, body);
}

#[inline(always)]
fn run_on_segment(outer: Region, wanted: usize, body: &mut dyn FnMut()) {
    let spare = SPARES.try_with(|[first, second]| first.take().or_else(|| second.take()));
    let spare = spare.ok().flatten().filter(|spare| spare.wanted >= wanted);
    let segment = spare.unwrap_or_else(|| Segment::new(wanted));
    let (floor, reserve) = (segment.stack.base().get() - WINDOW, segment.reserve);
    CURRENT.set(Region { floor, window: WINDOW, reserve, depth: outer.depth + WINDOW });
    let mut visit = Visit { segment: None, floor, outer };
    corosensei::on_stack(&mut visit.segment.insert(segment).stack, body);
}

/// Notes that `left` is suspended, and takes out the suspended region that holds `address`.
#[cold]
fn exchange(left: Region, address: usize) -> Option<Region> {
    let resumed = SUSPENDED.try_with(|suspended| {
        let mut suspended = suspended.borrow_mut();
        if left.window != 0 {
            suspended.insert(left.top(), left);
        }
        let nearest = suspended.range(address..).next().map(|(_, &region)| region);
        let found = nearest.filter(|region| region.contains(address));
        let resumed = found.and_then(|region| suspended.remove(&region.top()));
        ANY_SUSPENDED.set(!suspended.is_empty());
        resumed
    });
    resumed.ok().flatten()
}

impl Segment {
    /// Under a limit on address space, settles for the largest reserve that there is room for.
    #[cold]
    fn new(wanted: usize) -> Box<Self> {
        let mut reserve = wanted;
        loop {
            match DefaultStack::new(WINDOW + reserve) {
                Ok(stack) => return Box::new(Self { stack, reserve, wanted }),
                Err(_) if reserve > RESERVE => reserve = RESERVE.max(reserve / 2),
                Err(error) => fail(&format!("cannot grow the stack: {error}"), ""),
            }
        }
    }
}

/// The time spent on a segment. It ends when the body returns, or panics.
struct Visit {
    segment: Option<Box<Segment>>,
    floor: usize,
    /// Where the visit started. Nothing can run there until it ends.
    outer: Region,
}

impl Drop for Visit {
    #[inline(always)]
    fn drop(&mut self) {
        if CURRENT.get().floor != self.floor {
            // Elab has run on another stack since the last check on this one.
            exchange(CURRENT.get(), self.floor);
        }
        CURRENT.set(self.outer);
        // While the thread exits there is nowhere to keep the segment.
        let _ = SPARES.try_with(|[first, second]| {
            if let Some(older) = first.replace(self.segment.take()) {
                second.set(Some(older));
            }
        });
    }
}
