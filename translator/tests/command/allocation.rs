//! Operations whose clauses run in place allocate nothing.
//!
//! The programs are built by hand, so that nothing can hide an allocation: the runtime is without its
//! pool, and rustc does not optimise.

use std::path::Path;
use std::process::Command;

use crate::sandbox::{CommandExt, Sandbox};

const RATIONED_ALLOCATOR: &str = "
    use std::alloc::{GlobalAlloc, Layout, System};
    use std::sync::atomic::{AtomicUsize, Ordering};

    struct Rationed(AtomicUsize);

    #[global_allocator]
    static ALLOCATOR: Rationed = Rationed(AtomicUsize::new(0));

    unsafe impl GlobalAlloc for Rationed {
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            if self.0.fetch_add(1, Ordering::Relaxed) == 100 {
                std::process::exit(OVER_THE_RATION);
            }
            unsafe { System.alloc(layout) }
        }

        unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
            unsafe { System.dealloc(memory, layout) }
        }
    }";
const OVER_THE_RATION: i32 = 77;

/// Builds one cell on each turn and frees it at once, which the pool would hide.
const WASTEFUL: &str = "use std;
    fn turns(n, sum) { if n == 0 { sum } else { turns(n - 1, sum + list::len([n])) } }
    let main = turns(1000, 0);";

#[test]
fn countdown_and_iterator_allocate_nothing_per_operation() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let sandbox = Sandbox::with(WASTEFUL);
    sandbox.compile_runtime();
    let built = |flags: &str, program: &Path| {
        let code = sandbox.command(flags).arg(program).exits(0).stdout;
        let status = format!("const OVER_THE_RATION: i32 = {OVER_THE_RATION};");
        sandbox.write("program.rs", code + &status + RATIONED_ALLOCATOR);
        sandbox.rustc("program.rs --extern=elab=libelab.rlib").exits(0);
        Command::new(sandbox.path("program"))
    };
    built("--no-opt", &sandbox.path("main.elab")).exits(OVER_THE_RATION);
    for (name, result) in [("countdown", "0\n"), ("iterator", "5000050000\n")] {
        for flags in ["", "--no-opt"] {
            let program = root.join(format!("bench/programs/{name}.elab"));
            built(flags, &program).arg("100000").prints(result);
        }
    }
}
