//! The allocator for small blocks: each thread has a free list for each size, its *class*.
//!
//! An empty list is filled by cutting up a *chunk* from the global allocator. A list is last in, first
//! out, so the cell that a function has just taken apart is the one that its next constructor gets.
//! Blocks never cross threads, because no type that owns one is `Send`. Those of `send` do not use the pool.
//!
//! The frames of continuations are a stack on the heap, so a runaway recursion through them has to
//! reach the stack limit too. Counting each frame would be slow. Instead a frame only marks its class,
//! and a chunk counts towards the limit when it is added to a marked class.

use std::alloc::{self, Layout};
use std::cell::Cell;
use std::ptr::{self, NonNull};

const GRAIN: usize = 8;
const LARGEST: usize = 256;
const CHUNK: Layout = Layout::new::<Chunk>();
const CHUNK_SPACE: usize = 16 * 1024 - 32;

struct Block {
    next: *mut Block,
}

#[repr(C, align(8))]
struct Chunk {
    space: [u8; CHUNK_SPACE],
    next: *mut Chunk,
    blocks: usize,
}

thread_local! {
    static FREE: [Cell<*mut Block>; LARGEST / GRAIN + 1] =
        const { [const { Cell::new(ptr::null_mut()) }; LARGEST / GRAIN + 1] };
    static CHUNKS: Cell<*mut Chunk> = const { Cell::new(ptr::null_mut()) };
    /// Whether each list has given out a frame since it last grew.
    static SERVES_FRAMES: [Cell<bool>; LARGEST / GRAIN + 1] =
        const { [const { Cell::new(false) }; LARGEST / GRAIN + 1] };
    static FRAME_BYTES: Cell<usize> = const { Cell::new(0) };
    /// The bytes in blocks that fit no list: now, and the most that a new frame has seen.
    static LARGE_BYTES: Cell<usize> = const { Cell::new(0) };
    static LARGE_PEAK: Cell<usize> = const { Cell::new(0) };
    static AT_THREAD_EXIT: ReleaseOnDrop = const { ReleaseOnDrop };
    /// For a host's destructor that uses Elab after `AT_THREAD_EXIT` was dropped.
    static AFTER_THREAD_EXIT: ReleaseOnDrop = const { ReleaseOnDrop };
}

#[inline(always)]
fn class(layout: Layout) -> Option<usize> {
    (cfg!(not(unpooled)) && layout.size() <= LARGEST && layout.align() <= GRAIN)
        .then_some(layout.size().div_ceil(GRAIN))
}

/// Uninitialised memory for `layout`.
///
/// # Safety
/// The size is not zero.
#[inline(always)]
pub(crate) unsafe fn allocate(layout: Layout, is_frame: bool) -> NonNull<u8> {
    let Some(class) = class(layout) else {
        // SAFETY: the caller promises a size.
        return unsafe { allocate_large(layout, is_frame) };
    };
    if is_frame {
        SERVES_FRAMES.with(|serves| serves[class].set(true));
    }
    FREE.with(|free| {
        let block = NonNull::new(free[class].get()).unwrap_or_else(|| new_blocks(class));
        // SAFETY: every block on a list is unused memory that starts with a valid link.
        free[class].set(unsafe { block.as_ref().next });
        block.cast()
    })
}

/// # Safety
/// `memory` came from [`allocate`] with this layout on this thread, and is not used again.
#[inline(always)]
pub(crate) unsafe fn free(memory: NonNull<u8>, layout: Layout) {
    let Some(class) = class(layout) else {
        LARGE_BYTES.set(LARGE_BYTES.get() - layout.size());
        // SAFETY: `allocate` took it from the global allocator with this layout.
        return unsafe { alloc::dealloc(memory.as_ptr(), layout) };
    };
    let block = memory.cast::<Block>().as_ptr();
    // SAFETY: the block is ours again, and is at least as large and aligned as a link.
    FREE.with(|free| unsafe { block.write(Block { next: free[class].replace(block) }) });
}

/// Memory for `new` that starts with as many of the old bytes as fit.
///
/// # Safety
/// As for [`free`] with `old`. The new size is not zero, and the alignment is the same.
pub(crate) unsafe fn reallocate(memory: NonNull<u8>, old: Layout, new: Layout) -> NonNull<u8> {
    // SAFETY: a block that fits no list is the global allocator's. Any other is copied to a new one.
    unsafe {
        if class(old).or(class(new)).is_none() {
            LARGE_BYTES.set(LARGE_BYTES.get() - old.size() + new.size());
            let moved = NonNull::new(alloc::realloc(memory.as_ptr(), old, new.size()));
            return moved.unwrap_or_else(|| alloc::handle_alloc_error(new));
        }
        let moved = allocate(new, false);
        moved.copy_from_nonoverlapping(memory, old.size().min(new.size()));
        free(memory, old);
        moved
    }
}

/// # Safety
/// The size is not zero.
unsafe fn allocate_large(layout: Layout, is_frame: bool) -> NonNull<u8> {
    LARGE_BYTES.set(LARGE_BYTES.get() + layout.size());
    if is_frame && LARGE_BYTES.get() > LARGE_PEAK.get() {
        LARGE_PEAK.set(LARGE_BYTES.get());
        count_towards_the_limit(layout.size());
    }
    // SAFETY: the caller promises a size.
    unsafe { from_system(layout) }
}

fn count_towards_the_limit(bytes: usize) {
    FRAME_BYTES.set(FRAME_BYTES.get() + bytes);
    if FRAME_BYTES.get() > super::stack::limit() {
        FRAME_BYTES.set(0);
        super::stack::exceeded();
    }
}

/// # Safety
/// The size is not zero.
unsafe fn from_system(layout: Layout) -> NonNull<u8> {
    // SAFETY: the caller promises a size.
    NonNull::new(unsafe { alloc::alloc(layout) })
        .unwrap_or_else(|| alloc::handle_alloc_error(layout))
}

/// Cuts a new chunk into a list of blocks.
#[cold]
#[inline(never)]
fn new_blocks(class: usize) -> NonNull<Block> {
    if SERVES_FRAMES.with(|serves| serves[class].take()) {
        count_towards_the_limit(CHUNK.size());
    }
    // The first use of a thread-local value registers its destructor. If both have run, the chunk
    // is released only by another `ReleaseOnDrop`.
    let _ = AT_THREAD_EXIT.try_with(|_| ()).or_else(|_| AFTER_THREAD_EXIT.try_with(|_| ()));
    let size = class * GRAIN;
    let blocks = CHUNK_SPACE / size;
    // SAFETY: a chunk has a size, and every write is aligned and inside it.
    unsafe {
        let start = from_system(CHUNK);
        let chunk = start.cast::<Chunk>().as_ptr();
        (*chunk).next = CHUNKS.replace(chunk);
        (*chunk).blocks = blocks;
        let mut next = ptr::null_mut();
        for index in (0..blocks).rev() {
            let block = start.add(index * size).cast::<Block>().as_ptr();
            block.write(Block { next });
            next = block;
        }
        start.cast()
    }
}

/// Gives this thread's chunks back when it is dropped, if no block is in use by then.
pub(crate) struct ReleaseOnDrop;

impl Drop for ReleaseOnDrop {
    fn drop(&mut self) {
        // A program's thread ends only with its process, which need not wait for every free block to
        // be counted.
        if !crate::failure::is_program() {
            release_if_unused();
        }
    }
}

fn release_if_unused() {
    // SAFETY: both kinds of list hold only valid links. If the free lists hold as many blocks as
    // were ever made, nothing points into a chunk but those lists, which are emptied.
    unsafe {
        let chunks = || {
            std::iter::successors(NonNull::new(CHUNKS.get()), |at| {
                NonNull::new((*at.as_ptr()).next)
            })
        };
        let made: usize = chunks().map(|chunk| (*chunk.as_ptr()).blocks).sum();
        let length = |list: &Cell<*mut Block>| {
            std::iter::successors(NonNull::new(list.get()), |at| NonNull::new(at.as_ref().next))
                .count()
        };
        if FREE.with(|free| free.iter().map(length).sum::<usize>()) != made {
            return;
        }
        // `successors` reads the next link before it yields a chunk.
        chunks().for_each(|chunk| alloc::dealloc(chunk.as_ptr().cast(), CHUNK));
    }
    CHUNKS.set(ptr::null_mut());
    FREE.with(|free| free.iter().for_each(|list| list.set(ptr::null_mut())));
}
