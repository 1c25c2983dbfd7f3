//! Elab beside other stacks: large threads, and coroutines that are suspended in any order.
#![forbid(unsafe_code)]
#![cfg(any(
    all(unix, any(target_arch = "x86_64", target_arch = "aarch64", target_arch = "riscv64")),
    all(windows, target_arch = "x86_64")
))]

use corosensei::stack::DefaultStack;
use corosensei::{Coroutine, CoroutineResult, Yielder};
use std::cell::Cell;
use std::hint::black_box;
use std::process::Command;
use std::{env, panic, thread};

elab::elab! {
    use std::array;

    extern fn use_megabytes(Int) Int;
    extern fn interrupt() Int;
    extern fn empty() Array[Int] = Vec::<i64>::new;
    extern fn size(Array[Int]) Int;

    pub effect Wait { wait() () }

    pub fn deep(n: Int) Int { if n == 0 { 0 } else { 1 + deep(n - 1) } }
    /// Waits under `above` frames, and then recurses `below` further.
    pub fn waits(above: Int, below: Int) <Wait> Int {
        if above == 0 { wait(); deep(below) } else { 1 + waits(above - 1, below) }
    }
    pub fn calls(above: Int, closure: fn() Int) Int {
        if above == 0 { closure() } else { 1 + calls(above - 1, closure) }
    }
    pub fn hungry(megabytes) { use_megabytes(megabytes) }
    pub fn endless(n: Int) Int { let held = empty(); endless(n + 1) + size(held) }
    pub let interrupted = interrupt();
}

/// Enough frames to overflow a thread's stack, a coroutine's, and one segment.
const DEEP: i64 = 600_000;

type Task = Coroutine<(), (), i64>;

struct Calling<F>(F);

impl<F: FnMut()> Wait for Calling<F> {
    fn wait(&mut self) {
        (self.0)();
    }
}

/// A task that has run until its handler suspended it.
fn waiting(above: i64, below: i64) -> Task {
    let mut task = Task::new(move |yielder: &Yielder<(), ()>, ()| {
        waits(above, below).run(Calling(|| yielder.suspend(())))
    });
    assert_eq!(task.resume(()), CoroutineResult::Yield(()));
    task
}

fn finish(mut task: Task) -> i64 {
    task.resume(()).as_return().expect("it has nothing more to wait for")
}

/// Gives its argument back, from under that much stack.
fn use_megabytes(count: i64) -> i64 {
    fn descend(start: usize, bytes: usize) {
        let frame = black_box([0_u8; 4096]);
        if start - frame.as_ptr().addr() < bytes {
            descend(start, bytes);
        }
        black_box(&frame);
    }
    let start = 0_u8;
    descend(black_box(&raw const start).addr() + 8192, (count as usize) << 20);
    count
}

thread_local!(static INTERRUPTION: Cell<Option<Box<dyn FnOnce()>>> = Cell::new(None));

fn interrupt() -> i64 {
    INTERRUPTION.take().into_iter().for_each(|interruption| interruption());
    7
}

#[test]
fn elab_runs_inside_a_coroutine() {
    assert_eq!(finish(Task::new(|_, ()| deep(DEEP))), DEEP);
}

#[test]
fn elab_runs_while_a_task_is_suspended_and_after_it_is_dropped() {
    let task = waiting(0, 0);
    assert_eq!(deep(DEEP), DEEP);
    drop(task);
    assert_eq!(deep(DEEP), DEEP);
}

#[test]
fn tasks_finish_in_any_order() {
    for order in [[0, 1, 2], [1, 2, 0], [2, 1, 0]] {
        let depths = [0, DEEP, 10];
        let mut tasks = depths.map(|above| Some(waiting(above, DEEP)));
        for index in order {
            assert_eq!(finish(tasks[index].take().unwrap()), depths[index] + DEEP);
        }
        assert_eq!(deep(DEEP), DEEP);
    }
}

#[test]
fn a_handler_resumes_older_coroutines() {
    let mut others = vec![Task::new(|_, ()| deep(DEEP)), waiting(0, DEEP)];
    let resume_all = || others.drain(..).for_each(|task| assert_eq!(finish(task), DEEP));
    assert_eq!(waits(0, DEEP).run(Calling(resume_all)), DEEP);
}

#[test]
fn suspended_tasks_do_not_share_the_stack_limit() {
    let tasks = Vec::from_iter((0..600).map(|_| waiting(1, 1)));
    assert_eq!(tasks.into_iter().map(finish).sum::<i64>(), 1200);
}

#[test]
fn a_top_level_value_is_read_while_another_task_evaluates_it() {
    let other = Task::new(|_, ()| interrupted());
    INTERRUPTION.set(Some(Box::new(|| assert_eq!(finish(other), 7))));
    assert_eq!((interrupted(), interrupted()), (7, 7));
}

fn host_code_uses(megabytes: i64) {
    // At some of these depths a segment is nearly full.
    for above in (0..DEEP).step_by(100_000) {
        let handler = Calling(|| _ = use_megabytes(megabytes));
        assert_eq!(waits(above, 0).run(handler), above);
    }
    assert_eq!(calls(DEEP, move || use_megabytes(megabytes)), DEEP + megabytes);
    assert_eq!(hungry(megabytes), megabytes);
}

#[test]
fn host_code_has_the_stack_of_its_thread() {
    let large = thread::Builder::new().stack_size(32 << 20);
    large.spawn(|| host_code_uses(31)).unwrap().join().unwrap();
}

#[test]
fn host_code_has_the_stack_of_its_coroutine() {
    // This leaves a spare segment, made for the thread's smaller stack.
    assert_eq!(deep(1), 1);
    let stack = DefaultStack::new(32 << 20).unwrap();
    Coroutine::<(), (), (), _>::with_stack(stack, |_, ()| host_code_uses(31)).resume(());
}

fn size(items: &elab::collections::Array<i64>) -> i64 {
    items.len() as i64
}

#[test]
fn the_limit_is_a_panic_on_any_stack() {
    // The limit is read once in a process, and the usual one would take gigabytes to reach.
    if env::var_os("ELAB_STACK_MB").is_none() {
        let mut again = Command::new(env::current_exe().unwrap());
        again.arg("the_limit_is_a_panic").env("ELAB_STACK_MB", "16").env("RUST_BACKTRACE", "0");
        let output = again.output().unwrap();
        assert!(output.status.success(), "{output:?}");
        return assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"));
    }
    let reach_it = || {
        let error = panic::catch_unwind(|| endless(0)).unwrap_err();
        assert!(error.downcast_ref::<String>().unwrap().starts_with("stack limit of"));
        deep(1000)
    };
    let task = waiting(0, 1000);
    assert_eq!([reach_it(), finish(Task::new(move |_, ()| reach_it())), finish(task)], [1000; 3]);
}
