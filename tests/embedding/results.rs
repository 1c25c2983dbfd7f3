//! What comes back from Elab to Rust, and from an `extern fn` to Elab.

use elab::{Func, Step, elab};
use std::fmt::Display;
use std::rc::Rc;
use std::sync::mpsc::{Sender, channel};
use std::thread;

elab! {
    use std;
    use std::list;

    pub effect Ask { ask() Int }

    pub fn adder() { let step = ask(); fn(a, b) { a + b + step } }
    pub fn greeters() { [fn(name) { "hello " ++ name }] }
    pub let table = map(show, range(0, 100));
    pub let longer = Cons("a", table);
}

struct Ten;

impl Ask for Ten {
    fn ask(&mut self) -> i64 {
        10
    }
}

#[test]
fn a_function_that_a_computation_gives_becomes_a_closure() {
    let add: Func<(i64, i64), i64> = adder().run(Ten);
    assert_eq!(add.apply((5, 6)), 21);
    let add = add.into_fn();
    assert_eq!((add(1, 2), add(3, 4)), (13, 17));
    assert_eq!([1, 2, 3].into_iter().reduce(add), Some(26));

    let Step::Request(AskRequest::Ask(rest)) = adder().step() else { panic!("it asks") };
    let Step::Done(add) = rest.resume(100) else { panic!("it asks once") };
    assert_eq!(add.into_fn()(1, 2), 103);
    assert_eq!(greeters().to_vec().remove(0).into_fn()("Ada".into()), "hello Ada");
}

#[test]
fn a_destructor_can_read_top_level_values_while_its_thread_exits() {
    struct Late(Sender<(usize, usize)>);

    impl Drop for Late {
        fn drop(&mut self) {
            self.0.send((table().len(), longer().len())).unwrap();
        }
    }

    thread_local!(static LATE: std::cell::OnceCell<Late> = const { std::cell::OnceCell::new() });
    // Whichever way round the system runs destructors, one of these comes after Elab's.
    for is_registered_first in [true, false] {
        let (sender, lengths) = channel();
        let work = move || {
            let early = (!is_registered_first).then(table);
            LATE.with(|late| _ = late.set(Late(sender)));
            drop((early, table()));
        };
        thread::spawn(work).join().unwrap();
        assert_eq!(lengths.recv(), Ok((100, 101)));
    }
}

#[test]
fn an_extern_fn_is_called_as_rust_would_call_it() {
    type Shown = Rc<dyn Display>;

    fn seven() -> Rc<i64> {
        Rc::new(7)
    }

    fn text(shown: &Shown) -> String {
        shown.to_string()
    }

    fn never() -> ! {
        unreachable!()
    }

    extern "C" fn twice(n: i64) -> i64 {
        2 * n
    }

    let values = elab!(<> {
        extern type Shown;
        extern type Count = Rc<i64>;
        extern fn seven() Shown;
        extern fn text(Shown) String;
        extern fn zero() Count = Default::default;
        extern fn open(Count) Int = Rc::unwrap_or_clone;
        extern fn never() Int;
        extern fn no_count() Count = never;
        extern fn twice(Int) Int;
        extern fn max(Int, Int) Int = std::cmp::max;
        (text(seven()), open(zero()), if true { twice(max(1, 2)) } else { never() })
    });
    assert_eq!(values, ("7".into(), 0, 4));
}
