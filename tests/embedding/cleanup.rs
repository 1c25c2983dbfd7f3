//! `defer` in code whose operations the host answers.

use elab::{Step, elab};

elab! {
    use std::prelude;

    pub effect Disk { open(Int) Int  close(Int) () }

    pub fn checked(n: Int) {
        handle[hThrow] {
            let file = open(n);
            defer close(file);
            if n < 0 { throw("negative") } else { file }
        }
    }

    // Here `open` is given up, so wherever it is performed it can be answered with an unwinding.
    pub fn refused() {
        handle[handler { open(_) { -1 } close(_) { resume(()) } }] open(1)
    }

    pub fn counted(limit: Int) <Yield[Int]> () {
        defer yield(-1);
        for n in 0..limit { yield(n) }
    }

    pub fn first(limit: Int) Int {
        for n in counted(limit) { return n }
        7
    }
}

struct Closed(Vec<i64>);

impl Disk for Closed {
    fn open(&mut self, n: i64) -> i64 {
        n * 10
    }

    fn close(&mut self, file: i64) {
        self.0.push(file);
    }
}

#[test]
fn a_cleanup_reaches_the_host() {
    let mut closed = Closed(Vec::new());
    assert_eq!(checked(2).run(&mut closed), Ok(20));
    assert_eq!(checked(-3).run(&mut closed), Err("negative".into()));
    assert_eq!(closed.0, [20, -30]);
    assert_eq!(refused(), -1);
}

#[test]
fn a_computation_can_pause_while_it_is_unwound() {
    let Step::Request(DiskRequest::Open(_, rest)) = checked(-1).step() else { panic!("no `open`") };
    let Step::Request(DiskRequest::Close(5, rest)) = rest.resume(5) else { panic!("no `close`") };
    assert!(matches!(rest.resume(()), Step::Done(Err(_))));
}

#[test]
fn a_generator_cleans_up_at_its_end() {
    assert_eq!(counted(2).into_iter().collect::<Vec<_>>(), [0, 1, -1]);
    assert_eq!((first(3), first(0)), (0, -1));
}
