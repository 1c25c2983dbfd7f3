//! Handlers that fail and that await, and requests matched by the names of their effects.

use elab::io::{AsyncConsole, ConsoleRequest, StdIo};
use elab::{AsyncYield, Step, Str, TryYield, elab};
use std::convert::Infallible;
use std::future::Future;
use std::task::{Context, Poll, Waker};

elab! {
    use std::prelude;

    pub effect Db { balance(String) Int  set_balance(String, Int) ()  release(Int) () }
    pub effect Log { log(String) () }
    pub effect Odd[s] { pick(List[a]) a  give_up(s) a }
    pub type Rest { Rest(Int) }
    pub type Handlers { Handlers(Int) }
    pub effect Clash { clash(Rest, Handlers) Int }

    pub fn deposit(account: String, cents: Int) <Db> Int {
        defer release(1);
        defer release(2);
        let new = balance(account) + cents;
        set_balance(account, new);
        new
    }

    pub fn logged(account: String) <Db, Log> Int {
        defer log("done");
        log("start");
        deposit(account, 1)
    }

    // The host's error passes Elab's handlers, even those of the same effect.
    pub fn layered(account: String) <Db, Log> Int {
        let inner = handler {
            return(value) { log("returned"); value }
            balance(name) { if name == "" { -1 } else { resume(balance(name)) } }
            set_balance(_, _) { resume(()) }
            release(n) { log(format!("inner release {n}")); resume(()) }
        };
        match handle[hThrow] handle[inner] { if account == "?" { throw(0) } else { deposit(account, 1) } } {
            Ok(value) => value,
            Err(code) => code,
        }
    }

    pub fn rescued() <Db> Int {
        match handle[hThrow] { defer { if true { throw(7) } }; balance("nobody") } {
            Ok(value) => value,
            Err(code) => code,
        }
    }

    pub fn deep(n: Int) <Db> Int { defer release(n); if n == 0 { balance("nobody") } else { deep(n - 1) + 1 } }
    pub fn odd(n: Int) <Odd[String]> Int { if n < 0 { give_up("negative") } else { pick([n, 0]) } }
    pub fn clashing() { clash(Rest(1), Handlers(2)) }
    pub fn counted(limit: Int) <Yield[Int]> () { defer yield(-1); for n in 0..limit { yield(n) } }
    pub fn chatty() <Console, Db, Log> Int { print(""); logged("ada") }
}

#[derive(Default)]
struct Store {
    calls: Vec<String>,
    /// The `release` that fails.
    stuck: Option<i64>,
}

impl TryDb for Store {
    type Error = String;

    fn balance(&mut self, account: &str) -> Result<i64, String> {
        if account == "ada" { Ok(10) } else { Err(format!("no {account}")) }
    }

    fn set_balance(&mut self, _: &str, cents: i64) -> Result<(), String> {
        self.calls.push(format!("set {cents}"));
        Ok(())
    }

    fn release(&mut self, lock: i64) -> Result<(), String> {
        self.calls.push(format!("release {lock}"));
        if self.stuck == Some(lock) { Err("stuck".into()) } else { Ok(()) }
    }
}

impl AsyncDb for Store {
    type Error = String;

    async fn balance(&mut self, account: &str) -> Result<i64, String> {
        pause().await;
        TryDb::balance(self, account).map(|cents| cents * 10)
    }

    async fn set_balance(&mut self, account: &str, cents: i64) -> Result<(), String> {
        TryDb::set_balance(self, account, cents)
    }

    async fn release(&mut self, lock: i64) -> Result<(), String> {
        pause().await;
        TryDb::release(self, lock)
    }
}

impl Db for Store {
    fn balance(&mut self, _: &str) -> i64 {
        0
    }

    fn set_balance(&mut self, _: &str, _: i64) {}

    fn release(&mut self, _: i64) {}
}

impl Log for Store {
    fn log(&mut self, line: &str) {
        self.calls.push(line.into());
    }
}

struct Quiet;

impl TryLog for Quiet {
    type Error = String;

    fn log(&mut self, line: &str) -> Result<(), String> {
        if line == "done" { Err("full".into()) } else { Ok(()) }
    }
}

fn block_on<T>(future: impl Future<Output = T>) -> T {
    let mut future = std::pin::pin!(future);
    loop {
        if let Poll::Ready(value) = future.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            return value;
        }
    }
}

/// Is pending once.
async fn pause() {
    let mut polls = [Poll::Pending, Poll::Ready(())].into_iter();
    std::future::poll_fn(|_| polls.next().unwrap()).await;
}

#[test]
fn an_error_runs_the_defers_and_is_returned() {
    let mut store = Store::default();
    assert_eq!(deposit("ada", 5).try_run(&mut store), Ok(15));
    assert_eq!(deposit("bob", 5).try_run(&mut store), Err("no bob".into()));
    assert_eq!(store.calls, ["set 15", "release 2", "release 1", "release 2", "release 1"]);
}

#[test]
fn a_later_error_replaces_the_first_and_the_other_defers_still_run() {
    let mut store = Store { stuck: Some(2), ..Store::default() };
    assert_eq!(deposit("bob", 5).try_run(&mut store), Err("stuck".into()));
    assert_eq!(store.calls, ["release 2", "release 1"]);
}

#[test]
fn no_elab_handler_catches_an_error() {
    let mut store = Store::default();
    assert_eq!(layered("bob").try_run(&mut store), Err("no bob".into()));
    assert_eq!(store.calls, ["inner release 2", "inner release 1"]);
    assert_eq!(layered("").try_run(&mut store), Ok(-1));
    assert_eq!(rescued().try_run(&mut store), Err("no nobody".into()));
}

#[test]
fn a_deep_computation_is_unwound() {
    let mut store = Store::default();
    assert!(deep(100_000).try_run(&mut store).is_err());
    assert!(store.calls.into_iter().eq((0..=100_000).map(|n| format!("release {n}"))));
}

#[test]
fn the_strongest_trait_is_chosen_beside_a_plain_one() {
    let mut store = Store::default();
    assert_eq!(logged("ada").run(&mut store), 1);
    assert_eq!(logged("ada").try_run(&mut store), Ok(11));
    assert_eq!(block_on(logged("ada").run_async(&mut store)), Ok(101));
    store.calls.clear();
    assert_eq!(block_on(logged("bob").run_async(&mut store)), Err("no bob".into()));
    assert_eq!(store.calls, ["start", "release 2", "release 1", "done"]);
}

#[test]
fn each_effect_can_have_its_own_handler() {
    let log = &mut Store::default();
    assert_eq!(chatty().try_run_each((StdIo, Store::default(), &mut *log)), Ok(11));
    let full = chatty().run_async_each((StdIo, Store::default(), Quiet));
    assert_eq!(block_on(full), Err("full".into()));
    assert_eq!(log.calls, ["start", "done"]);
    let private =
        elab!(<Ask, Yield[Int]> { use std::generator; effect Ask { ask() Int } yield(ask()) });
    assert_eq!(private.try_run_each((|| 3, Short(Vec::new()))), Err(3));
}

#[test]
fn a_trait_object_is_a_handler() {
    let mut store = Store::default();
    assert_eq!(deposit("ada", 5).run(&mut store as &mut dyn Db), 5);
    assert_eq!(deposit("ada", 5).try_run(&mut store as &mut dyn TryDb<Error = String>), Ok(15));
}

#[test]
fn a_driver_can_fail() {
    let mut released = Vec::new();
    let driven = deposit("ada", 5).try_drive(async |request| match request {
        DbRequest::Balance(_, rest) => Ok(rest.reply("x".parse::<i64>()?)),
        DbRequest::SetBalance(_, _, rest) => Ok::<_, std::num::ParseIntError>(rest.reply(())),
        DbRequest::Release(lock, rest) => {
            released.push(lock);
            Ok(rest.reply(()))
        }
    });
    assert!(block_on(driven).is_err());
    assert_eq!(released, [2, 1]);
}

struct First;

impl TryOdd<Str> for First {
    type Error = Str;

    fn pick<A: Clone + 'static>(&mut self, items: elab::List<A>) -> Result<A, Str> {
        items.into_iter().next().ok_or("empty".into())
    }

    fn give_up(&mut self, reason: Str) -> Result<Infallible, Str> {
        Err(reason)
    }
}

impl TryClash for First {
    type Error = ();

    fn clash(&mut self, Rest::Rest(a): Rest, Handlers::Handlers(b): Handlers) -> Result<i64, ()> {
        Ok(a + b)
    }
}

#[test]
fn operations_of_every_shape_can_fail() {
    assert_eq!(odd(4).try_run(First), Ok(4));
    assert_eq!(odd(-4).try_run(First), Err("negative".into()));
    assert_eq!(clashing().try_run(First), Ok(3));
}

struct Short(Vec<i64>);

impl TryYield<i64> for Short {
    type Error = i64;

    fn r#yield(&mut self, item: i64) -> Result<(), i64> {
        self.0.push(item);
        if item < 2 { Ok(()) } else { Err(item) }
    }
}

impl AsyncYield<i64> for Short {
    type Error = i64;

    async fn r#yield(&mut self, item: i64) -> Result<(), i64> {
        TryYield::r#yield(self, item)
    }
}

impl AsyncConsole for First {
    type Error = String;

    async fn print(&mut self, text: &str) -> Result<(), String> {
        Err(text.into())
    }

    async fn read_line(&mut self) -> Result<Option<Str>, String> {
        Ok(None)
    }
}

#[test]
fn the_effects_of_std_have_these_traits_too() {
    let mut short = Short(Vec::new());
    assert_eq!(counted(9).try_run(&mut short), Err(2));
    assert_eq!(block_on(counted(1).run_async(&mut short)), Ok(()));
    assert_eq!(short.0, [0, 1, 2, -1, 0, -1]);
    // This program has no `defer`.
    let greeting = elab!(<Console> { read_line(); print("hello"); print("again") });
    assert_eq!(block_on(greeting.run_async(First)), Err("hello".into()));
}

#[test]
fn requests_are_matched_by_the_names_of_their_effects() {
    let (mut step, mut seen) = (chatty().step(), String::new());
    while let Step::Request(request) = step {
        let (initial, next) = match request.into() {
            ConsoleOrDbOrLog::Console(ConsoleRequest::Print(_, rest)) => ('C', rest.resume(())),
            ConsoleOrDbOrLog::Console(ConsoleRequest::ReadLine(rest)) => ('C', rest.resume(None)),
            ConsoleOrDbOrLog::Db(DbRequest::Balance(_, rest)) => ('D', rest.resume(1)),
            ConsoleOrDbOrLog::Db(DbRequest::SetBalance(.., rest) | DbRequest::Release(_, rest)) => {
                ('D', rest.resume(()))
            }
            ConsoleOrDbOrLog::Log(LogRequest::Log(_, rest)) => ('L', rest.resume(())),
        };
        seen.push(initial);
        step = next;
    }
    assert_eq!(seen, "CLDDDDL");
}

mod nine {
    elab::elab! {
        pub effect A { a() Int }  pub effect B { b() Int }  pub effect C { c() Int }
        pub effect D { d() Int }  pub effect E { e() Int }  pub effect F { f() Int }
        pub effect G { g() Int }  pub effect H { h() Int }  pub effect I[x] { i() x }
        pub fn sum() { 0 + a() + b() + c() + d() + e() + f() + g() + h() + i() }
    }

    struct Ones;

    macro_rules! ones {
        ($($Effect:ident $method:ident)*) => {
            $(impl $Effect for Ones { fn $method(&mut self) -> i64 { 1 } })*
        };
    }
    ones!(A a B b C c D d E e F f G g H h);

    impl TryI<i64> for Ones {
        type Error = ();

        fn i(&mut self) -> Result<i64, ()> {
            Ok(10)
        }
    }

    #[test]
    fn a_row_may_be_longer_than_a_tuple_of_requests() {
        assert_eq!(sum().try_run(Ones), Ok(18));
        let elab::Step::Request(first) = sum().step() else { panic!("no request") };
        assert!(matches!(first.into(), AOrBOrCOrDOrEOrFOrGOrHOrI::A(_)));
    }
}

mod own_names {
    elab::elab! {
        pub effect Db { ask() Int }
        pub effect TryDb { other() Int }
        pub fn both() { ask() + other() }
        pub mod inner {
            pub effect Deep { deep() Int }
            pub type AsyncDeep { AsyncDeep() }
        }
    }

    pub struct AsyncDb(i64);
    pub struct DbOrTryDb;

    impl Db for AsyncDb {
        fn ask(&mut self) -> i64 {
            self.0
        }
    }

    impl TryDb for DbOrTryDb {
        fn other(&mut self) -> i64 {
            2
        }
    }

    impl inner::TryDeep for inner::AsyncDeep {
        type Error = ();

        fn deep(&mut self) -> Result<i64, ()> {
            Err(())
        }
    }

    #[test]
    fn generated_names_yield_to_declared_ones() {
        assert_eq!(both().run_each((AsyncDb(1), DbOrTryDb)), 3);
    }
}
