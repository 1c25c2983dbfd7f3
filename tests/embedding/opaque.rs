//! Opaque `extern type`s: their traits, their methods, and how often they are cloned.

use elab::elab;
use std::cell::Cell;
use std::collections::HashMap;
use std::net::Ipv4Addr;

thread_local!(static CLONES: Cell<usize> = const { Cell::new(0) });

struct Line(u32);

impl Clone for Line {
    fn clone(&self) -> Self {
        CLONES.set(CLONES.get() + 1);
        Self(self.0)
    }
}

impl Line {
    fn new(cents: u32) -> Self {
        Self(cents)
    }

    fn cents(&self) -> u32 {
        self.0
    }

    fn raised(self, by: u8) -> Self {
        Self(self.0 + u32::from(by))
    }
}

fn is_free(line: Option<&Line>) -> bool {
    line.is_none_or(|line| line.0 == 0)
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Tag(&'static str);

elab! {
    use std::prelude;

    extern type Line;
    extern type Address: Ord + Hash + Debug = Ipv4Addr;
    extern type Tag: Eq + std::hash::Hash;
    extern fn is_free(Maybe[Line]) Bool;

    impl Line {
        extern fn new(Int) Self;
        extern fn cents(self) Int;
        extern fn raised(self, by: Int) Line;
        fn twice(self) { self.cents() + self.cents() }
    }
    impl Address { pub extern fn is_loopback(&self) Bool; }
    impl String { extern fn shout(self) String = str::to_uppercase; }

    let STANDARD = Line::new(5);
    pub effect Pause { pause() () }
    pub effect Sell { sell(Line) () }
    pub fn stock() { sell(Line::new(3)) }

    pub fn audit(lines: Array[Line]) <Pause> Int {
        let mut total = 0;
        let dear = lines.filter(fn(line) { line.cents() > STANDARD.cents() });
        for line in dear { pause(); total += line.twice(); }
        if is_free(lines.get(0)) { total } else { -1 }
    }
    pub fn raise(lines: List[Line], by) { Array::from(lines).last().map(fn(line) { line.raised(by) }) }
    pub fn raise_one(line: Line, by) { line.raised(by).raised(by) }

    pub type Host { address: Address, name: String }
    pub fn tally(addresses: Array[Address]) {
        let mut counts = HashMap::new();
        for address in addresses { counts.update(address, 0, fn(n) { n + 1 }) }
        counts
    }
    pub fn order(a: Address, b: Address) {
        (a == b, (1, a) < (1, b), { let mut both = Array::from([b, a]); both.sort(); both[0].is_loopback() }, format!("{}", Just(a)))
    }
    pub fn host(address: Address) { Host { address, name: "here".shout() } }
    pub fn distinct(tags: List[Tag]) { Array::from(tags).map(fn(tag) { Just(tag) }).to_set().len() }
}

#[test]
fn reading_clones_nothing() {
    struct Go;
    impl Pause for Go {
        fn pause(&mut self) {}
    }
    let lines = Vec::from_iter((0..100).map(Line));
    assert_eq!(audit(lines).run(Go), 2 * (6..100).sum::<i64>());
    assert_eq!(raise_one(Line(1), 2).0, 5);
    assert_eq!(stock().into_iter().map(|line| line.0).sum::<u32>(), 3);
    assert_eq!(CLONES.get(), 0);
}

#[test]
#[should_panic(expected = "-1 is out of range for `u8`, in the parameter `by` of `raised`")]
fn an_argument_is_checked() {
    raise([Line(1)], -1);
}

#[test]
fn declared_traits_compare_hash_and_show() {
    let (home, away) = (Ipv4Addr::LOCALHOST, Ipv4Addr::new(192, 0, 2, 1));
    assert_eq!(tally([home, away, home]), HashMap::from([(home, 2), (away, 1)]));
    assert_eq!(order(home, away), (false, true, true, "Just(127.0.0.1)".into()));
    assert_eq!(distinct([Tag("a"), Tag("b"), Tag("a")]), 2);
    assert_eq!(host(home).clone(), Host { address: home, name: "HERE".into() });
    assert_eq!(format!("{:?}", host(home)), r#"Host { address: 127.0.0.1, name: "HERE" }"#);
}

mod in_public_data {
    use super::{CLONES, Line};

    fn spend(line: Line) -> u32 {
        line.0
    }

    elab::elab! {
        use std::prelude;

        extern type Line;
        extern fn cents(Line) Int = Line::cents;
        extern fn spend(Line) Int;
        extern fn fresh(Int) Line = Line::new;
        pub type Cart { lines: Array[Line], spare: List[Line] }

        fn sum(lines: List[Line]) Int {
            match lines { [] => 0, [line, ..rest] => cents(line) + sum(rest) }
        }
        impl Cart {
            pub fn total(self) Int {
                self.lines.map(fn(line) { cents(line) * cents(line) }).sum() + sum(self.spare)
            }
        }
        pub fn spent(n: Int) { let line = fresh(n); cents(line) + spend(line) }
    }

    #[test]
    fn reading_clones_nothing() {
        let cart = Cart::cart([Line(2), Line(3)], [Line(4), Line(5)]);
        assert_eq!((cart.total(), cart.total(), spent(1)), (22, 22, 2));
        assert_eq!(CLONES.get(), 0);
    }
}
