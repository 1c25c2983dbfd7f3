//! A round-robin scheduler. A task is a boxed closure that runs until it pauses or ends.

mod input;
mod log;

use log::Log;
use std::collections::VecDeque;
use std::task::Poll;

type Task = Box<dyn FnMut(&mut Log) -> Poll<()>>;

fn schedule(mut tasks: VecDeque<Task>, log: &mut Log) {
    while let Some(mut task) = tasks.pop_front() {
        if task(log).is_pending() {
            tasks.push_back(task);
        }
    }
}

fn count_down(id: i64, mut left: i64) -> Task {
    Box::new(move |log| {
        if left <= 0 {
            return Poll::Ready(());
        }
        log.add(id * left);
        left -= 1;
        Poll::Pending
    })
}

fn main() {
    let turns = input::size();
    let mut log = Log::default();
    schedule((0..100).map(|id| count_down(id, turns + id)).collect(), &mut log);
    println!("{}", log.hash);
}
