//! `#![send]`: what can cross threads, and that nothing else changes. `.ci/send` runs these under
//! valgrind too.

use elab::io::{Console, ConsoleRequest, StdIo};
use elab::send::collections::{Array, Bytes, Deque, HashMap, HashSet, Heap};
use elab::send::{Func, List, Opaque, Shared, Str};
use elab::{Computation, Continuation, OneOf, Step, YieldRequest, elab};
use std::future::Future;
use std::pin::pin;
use std::sync::{Arc, Barrier};
use std::task::{Context, Poll, Waker};
use std::thread;

type Token = Arc<()>;

elab! {
    #![send]
    use std::prelude;
    use std::generator;
    use std::io;

    extern type Token;

    pub effect Ask { ask() Int }
    pub effect Directory {
        owner(Int) Maybe[String]
        names() List[String]
        record(Array[Int]) Result[(Bytes, Array[String]), String]
    }
    pub effect Ledger { holder(Int) Maybe[String] }
    pub effect Pick { pick(a, a) a }
    effect Count { count() Int }

    pub type Tree { Leaf(), Node(Tree, String, Tree) }
    pub type Pair[a] { Pair(a, fn(a) a) }

    pub let banner = "top " ++ "level";

    pub fn tree(depth) { if depth == 0 { Leaf() } else { Node(tree(depth - 1), show(depth), Leaf()) } }
    pub fn adder(step) { fn(n) { n + step } }
    pub fn twice(pair) { match pair { Pair(value, change) => change(change(value)) } }
    pub fn either() { pick("left", "right") ++ "!" }
    pub fn from(n) <Yield[Int]> () { yield(n); from(n + 1) }
    pub fn sum(n) <Ask> Int { if n == 0 { 0 } else { sum(n - 1) + ask() } }
    pub fn echo() { match read_line() { Just(line) => print(line ++ show(ask())), Nothing() => () } }
    pub fn announce(id) { defer { holder(0); }; print(holder(id).unwrap_or("nobody")) }
    pub fn copy_input() { write_stdout(read_stdin(0)) }
    pub fn listing() { show((owner(1), owner(2), names(), record([1, 2].to_array()))) }

    /// Every kind of value is alive at the request, and is then updated.
    pub fn survey(token: Token) <Ask> (String, Token) {
        handle[handler(n = 0) { count() { let rest = resume(n, n + 1); rest } }] {
            let text = "answer" ++ " ";
            let mut words = ["a" ++ "b"].to_array();
            let mut table = HashMap::new();
            table.insert(text, words);
            let nested = tree(3);
            let prefix = text;
            let finish = fn(end) { prefix ++ end };
            count();
            let answer = show(ask());
            words.push(answer);
            table.insert(answer, words);
            let sizes = show((count(), words, table.len(), nested == tree(3)));
            (finish(answer) ++ " " ++ sizes, token)
        }
    }
}

fn on_another_thread<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    thread::scope(|scope| scope.spawn(work).join().unwrap())
}

fn done<E: elab::Effects, T>(step: Step<E, T>) -> T {
    let Step::Done(value) = step else { panic!("it has paused") };
    value
}

fn paused<T>(step: Step<AskRequest, T>) -> Continuation<i64, Computation<AskRequest, T>> {
    let Step::Request(AskRequest::Ask(rest)) = step else { panic!("it has finished") };
    rest
}

// rustc checks this.
const _: () = {
    const fn shareable<T: Send + Sync>() {}
    shareable::<(Str, List<Str>, Shared<Str>, Opaque, Func<(Str,), Str>, Tree, Pair<i64>)>();
    shareable::<(Array<Str>, Bytes, Deque<Str>, Heap<Str>, HashMap<Str, Tree>, HashSet<Str>)>();
    shareable::<(Computation<AskRequest, Str>, Step<(AskRequest, DirectoryRequest), Str>)>();
};

#[test]
fn values_and_closures_cross_threads() {
    let (deep, add) = on_another_thread(|| (tree(2_000), adder(2)));
    assert!(on_another_thread(|| deep == tree(2_000)));
    assert_eq!(on_another_thread(move || add(1)), 3);
    assert_eq!(on_another_thread(banner), banner());
    let pair = Pair::pair(String::from("a"), |text: String| text + "b");
    assert_eq!(on_another_thread(|| twice(pair)), "abb");
}

#[test]
fn a_continuation_is_resumed_on_a_new_thread_each_time() {
    let mut step = sum(20).step();
    for answer in 1..=20 {
        step = on_another_thread(move || paused(step).resume(answer));
    }
    assert_eq!(done(step), 210);
}

#[test]
fn clones_of_one_continuation_are_resumed_on_several_threads_at_once() {
    const THREADS: usize = 4;
    let token = Token::default();
    for _ in 0..50 {
        // Only the threads hold it, so whichever is last takes its frames apart.
        let clones = vec![paused(survey(token.clone()).step()); THREADS];
        let start = &Barrier::new(THREADS);
        thread::scope(|scope| {
            for (n, rest) in (0..).zip(clones) {
                scope.spawn(move || {
                    start.wait();
                    let expected = format!(r#"answer {n} (1, ["ab", "{n}"], 2, true)"#);
                    assert_eq!(done(rest.resume(n)).0, expected);
                });
            }
        });
    }
    assert_eq!(Arc::strong_count(&token), 1);
}

#[test]
fn threads_share_a_long_continuation_by_reference() {
    let rest = &paused(sum(300).step());
    thread::scope(|scope| {
        for answer in 0..4 {
            scope.spawn(move || {
                let mut step = rest.clone().resume(answer);
                while let Step::Request(AskRequest::Ask(rest)) = step {
                    step = rest.resume(answer);
                }
                assert_eq!(done(step), 300 * answer);
            });
        }
    });
}

#[test]
fn generators_and_opaque_values_move_on() {
    let mut numbers = from(1).into_iter();
    assert_eq!(numbers.next(), Some(1));
    assert_eq!(on_another_thread(move || numbers.next()), Some(2));
    assert!(matches!(from(5).step(), Step::Request(YieldRequest::Yield(5, _))));

    let Step::Request(PickRequest::Pick(_, second, rest)) = either().step() else { panic!() };
    assert_eq!(on_another_thread(|| done(rest.resume(second))), "right!");
}

#[test]
fn a_future_moves_between_polls() {
    let mut future = Box::pin(echo().drive(async |request| {
        let mut has_waited = false;
        let wait = std::future::poll_fn(move |_| match std::mem::replace(&mut has_waited, true) {
            true => Poll::Ready(()),
            false => Poll::Pending,
        });
        pin!(wait).await;
        match request {
            OneOf::First(AskRequest::Ask(rest)) => rest.resume(7),
            OneOf::Second(ConsoleRequest::ReadLine(rest)) => rest.resume(Some("line ".into())),
            OneOf::Second(ConsoleRequest::Print(text, rest)) => {
                assert_eq!(text, "line 7");
                rest.resume(())
            }
        }
    }));
    let mut poll = || future.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_ready();
    let polls: Vec<bool> = (0..4).map(|_| on_another_thread(&mut poll)).collect();
    assert_eq!(polls, [false, false, false, true]);
}

#[test]
fn handlers_that_await_and_fail_give_a_future_that_is_send() {
    struct Store(Vec<i64>);

    impl AsyncLedger for Store {
        type Error = String;

        async fn holder(&mut self, id: i64) -> Result<Option<elab::Str>, String> {
            self.0.push(id);
            if id == 2 { Err("down".into()) } else { Ok(Some("Ada".into())) }
        }
    }

    impl Console for Store {
        fn print(&mut self, text: &str) {
            assert_eq!(text, "Ada");
        }

        fn read_line(&mut self) -> Option<elab::Str> {
            None
        }
    }

    fn finish<T: Send>(future: impl Future<Output = T> + Send) -> Poll<T> {
        on_another_thread(|| pin!(future).poll(&mut Context::from_waker(Waker::noop())))
    }

    fn with_any(store: impl AsyncLedger<Error = String> + Console + Send) {
        assert_eq!(finish(announce(1).run_async(store)), Poll::Ready(Ok(())));
    }

    let mut store = Store(Vec::new());
    with_any(Store(Vec::new()));
    assert_eq!(finish(announce(1).run_async(&mut store)), Poll::Ready(Ok(())));
    assert_eq!(finish(announce(2).run_async(&mut store)), Poll::Ready(Err("down".into())));
    assert_eq!(store.0, [1, 0, 2, 0]);
    let driven = sum(2).try_drive(async |AskRequest::Ask(rest)| Ok::<_, ()>(rest.reply(4)));
    assert_eq!(finish(driven), Poll::Ready(Ok(8)));
}

#[test]
fn an_awaiting_method_may_be_generic() {
    struct Second;

    impl AsyncPick for Second {
        type Error = ();

        async fn pick<A: Send>(&mut self, _: A, second: A) -> Result<A, ()> {
            Ok(second)
        }
    }

    let future = either().run_async(Second);
    let polled = on_another_thread(|| pin!(future).poll(&mut Context::from_waker(Waker::noop())));
    assert_eq!(polled, Poll::Ready(Ok("right!".into())));
}

#[test]
fn handlers_are_written_as_without_it_and_need_not_be_send() {
    struct Local(std::rc::Rc<str>, String);

    impl Directory for Local {
        fn owner(&mut self, id: i64) -> Option<elab::Str> {
            (id == 1).then(|| (*self.0).into())
        }

        fn names(&mut self) -> elab::List<elab::Str> {
            ["x".into()].into()
        }

        fn record(
            &mut self,
            numbers: Array<i64>,
        ) -> Result<(elab::collections::Bytes, elab::collections::Array<elab::Str>), elab::Str>
        {
            Ok((Default::default(), numbers.iter().map(|n| n.to_string().into()).collect()))
        }
    }

    impl Console for Local {
        fn print(&mut self, text: &str) {
            self.1 += text;
        }

        fn read_line(&mut self) -> Option<elab::Str> {
            Some((*self.0).into())
        }
    }

    impl Ask for Local {
        fn ask(&mut self) -> i64 {
            1
        }
    }

    let mut local = Local("Ada".into(), String::new());
    let expected = r#"(Maybe::Just("Ada"), Maybe::Nothing(), List::Cons("x", List::Nil()), Result::Ok(([], ["1", "2"])))"#;
    assert_eq!(listing().run(&mut local), expected);
    echo().run(&mut local);
    assert_eq!(local.1, "Ada1");
    on_another_thread(|| copy_input().run(StdIo));
}

#[test]
fn expressions_and_files_ask_for_it_too() {
    mod rules {
        elab::include_elab!("examples/rules/discount.elab", send);
    }
    let name = String::from("Ada");
    let greet = elab!(#![send] <Title> { effect Title { title() String }  title() ++ $name });
    assert_eq!(on_another_thread(|| greet.run(|| "Dr ".into())), "Dr Ada");
    assert_eq!(rules::percent_off(rules::Tier::Gold), 10);
}

#[test]
fn both_kinds_stand_side_by_side() {
    elab! { pub fn shout(text) { text ++ "!" } }
    let shouted: elab::Str = shout(banner());
    assert_eq!(elab!(#![send] <> $shouted ++ "?"), Str::from("top level!?"));
}

#[test]
fn the_hosts_types_cross_from_another_module_and_may_hold_elabs() {
    mod rules {
        pub struct Quote {
            pub cents: u32,
        }

        #[derive(Clone)]
        pub struct Chain(pub Option<Box<Linked>>);

        elab::elab! {
            #![send]
            extern type Quote { cents: Int }
            extern type Chain;
            pub type Linked { Linked(Int, Chain) }

            pub fn quote(cents) { Quote { cents } }
            pub fn link(chain: Chain) { Linked(1, chain) }
        }
    }
    assert_eq!(on_another_thread(|| rules::quote(5)).cents, 5);
    let first = rules::link(rules::Chain(None));
    let second = on_another_thread(|| rules::link(rules::Chain(Some(Box::new(first)))));
    assert!(matches!(second, rules::Linked::Linked(1, rules::Chain(Some(_)))));
}
