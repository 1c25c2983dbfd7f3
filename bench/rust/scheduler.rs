//! Cooperative threads that pass jobs over a channel. Each is a state machine behind a trait
//! object, since the scheduler does not know what its threads are.

mod input;
mod log;

use log::Log;
use std::collections::VecDeque;

enum Request {
    Done,
    Spawn(Box<dyn Thread>),
    Pause,
    Send(i64),
    Receive,
}

trait Thread {
    /// Runs up to the next request. `received` is the answer to a `Receive`.
    fn resume(&mut self, received: Option<i64>, log: &mut Log) -> Request;
}

struct Producer {
    job: i64,
    left: i64,
    has_sent: bool,
}

impl Thread for Producer {
    fn resume(&mut self, _: Option<i64>, _: &mut Log) -> Request {
        if std::mem::take(&mut self.has_sent) {
            self.job = (self.job * 1_103_515_245 + 12345) % 2_147_483_648;
            self.left -= 1;
            Request::Pause
        } else if self.left > 0 {
            self.has_sent = true;
            Request::Send(self.job)
        } else {
            Request::Done
        }
    }
}

struct Worker {
    id: i64,
    job: Option<i64>,
    pauses: i64,
}

impl Thread for Worker {
    fn resume(&mut self, received: Option<i64>, log: &mut Log) -> Request {
        if let Some(job) = received {
            (self.job, self.pauses) = (Some(job), job % 3);
        }
        if self.pauses > 0 {
            self.pauses -= 1;
            return Request::Pause;
        }
        if let Some(job) = self.job.take() {
            log.add(job + self.id);
        }
        Request::Receive
    }
}

struct Boss {
    jobs_each: i64,
    producers: std::ops::Range<i64>,
    workers: std::ops::Range<i64>,
}

impl Thread for Boss {
    fn resume(&mut self, _: Option<i64>, _: &mut Log) -> Request {
        if let Some(id) = self.producers.next() {
            Request::Spawn(Box::new(Producer { job: id, left: self.jobs_each, has_sent: false }))
        } else if let Some(id) = self.workers.next() {
            Request::Spawn(Box::new(Worker { id, job: None, pauses: 0 }))
        } else {
            Request::Done
        }
    }
}

fn serve(first: Box<dyn Thread>, log: &mut Log) {
    let mut ready = VecDeque::from([(first, None)]);
    let mut jobs = VecDeque::new();
    let mut waiting = VecDeque::new();
    while let Some((mut thread, mut received)) = ready.pop_front() {
        loop {
            match thread.resume(received.take(), log) {
                Request::Done => break,
                Request::Spawn(child) => ready.push_back((child, None)),
                Request::Pause => break ready.push_back((thread, None)),
                Request::Send(job) => match waiting.pop_front() {
                    Some(receiver) => ready.push_back((receiver, Some(job))),
                    None => jobs.push_back(job),
                },
                Request::Receive => match jobs.pop_front() {
                    None => break waiting.push_back(thread),
                    job => received = job,
                },
            }
        }
    }
}

fn main() {
    let mut log = Log::default();
    serve(Box::new(Boss { jobs_each: input::size(), producers: 0..16, workers: 0..48 }), &mut log);
    println!("{}", log.hash);
}
