//! How much stack the host has, which is what its handlers must get when Elab calls them.

use std::cell::Cell;

/// Assumed for a stack whose size the system does not tell, such as that of a coroutine.
const UNKNOWN: usize = 256 << 20;
/// The main thread's stack can be unlimited, and then seems to fill the address space.
const LARGEST: usize = 16_usize.saturating_mul(1 << 30);

/// The addresses of a thread's stack.
#[derive(Clone, Copy, Default)]
struct Extent {
    lowest: usize,
    size: usize,
}

thread_local!(static OWN: Cell<Option<Extent>> = const { Cell::new(None) });

/// The size of the host's stack that holds `address`, or else a generous guess.
#[inline]
pub(super) fn stack_size_at(address: usize) -> usize {
    let Extent { lowest, size } = OWN.get().unwrap_or_else(|| {
        let extent = ask_the_system().unwrap_or_default();
        // Windows tells of the stack in use, which may be a coroutine's.
        OWN.set(cfg!(not(windows)).then_some(extent));
        extent
    });
    if address.wrapping_sub(lowest) < size { size } else { size.max(UNKNOWN) }.min(LARGEST)
}

// Not for musl, which tells only how far the main thread's stack has grown.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[cold]
fn ask_the_system() -> Option<Extent> {
    let mut attributes = std::mem::MaybeUninit::uninit();
    let (mut lowest, mut size) = (std::ptr::null_mut(), 0);
    // SAFETY: the attributes are read and destroyed only if the first call has filled them in.
    unsafe {
        if libc::pthread_getattr_np(libc::pthread_self(), attributes.as_mut_ptr()) != 0 {
            return None;
        }
        let status = libc::pthread_attr_getstack(attributes.as_ptr(), &mut lowest, &mut size);
        libc::pthread_attr_destroy(attributes.as_mut_ptr());
        (status == 0).then(|| Extent { lowest: lowest.addr(), size })
    }
}

#[cfg(target_vendor = "apple")]
#[cold]
fn ask_the_system() -> Option<Extent> {
    // SAFETY: both calls only read the description of the running thread.
    let (top, size) = unsafe {
        let thread = libc::pthread_self();
        (libc::pthread_get_stackaddr_np(thread), libc::pthread_get_stacksize_np(thread))
    };
    Some(Extent { lowest: top.addr().checked_sub(size)?, size })
}

#[cfg(windows)]
fn ask_the_system() -> Option<Extent> {
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetCurrentThreadStackLimits(lowest: *mut usize, top: *mut usize);
    }

    let (mut lowest, mut top) = (0, 0);
    // SAFETY: it only writes to these two variables.
    unsafe { GetCurrentThreadStackLimits(&mut lowest, &mut top) };
    Some(Extent { lowest, size: top.checked_sub(lowest)? })
}

#[cfg(not(any(all(target_os = "linux", target_env = "gnu"), target_vendor = "apple", windows)))]
fn ask_the_system() -> Option<Extent> {
    None
}
