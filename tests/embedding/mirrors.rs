//! The host's own structs and enums, as `extern type`s with fields and constructors.

use elab::{Step, elab};
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

// None of these is `Clone`, and their fields are private.
struct Order {
    id: u64,
    lines: Vec<Line>,
    note: Option<String>,
    tier: Tier,
    created: Instant,
}

#[derive(Debug, PartialEq)]
struct Line {
    sku: String,
    quantity: u32,
    cents: u64,
}

#[derive(Debug, PartialEq, Eq, Hash)]
enum Tier {
    Basic,
    Gold { since: u16 },
}

fn line(sku: &str, quantity: u32, cents: u64) -> Line {
    Line { sku: sku.into(), quantity, cents }
}

fn order(tier: Tier) -> Order {
    let lines = vec![line("fig", 2, 30), line("pear", 1, 40)];
    Order { id: 7, lines, note: Some("soon".into()), tier, created: Instant::now() }
}

fn heaviest(lines: &[Line]) -> Option<&Line> {
    lines.iter().max_by_key(|line| line.quantity)
}

fn doubled(line: Line) -> Line {
    Line { quantity: 2 * line.quantity, ..line }
}

fn sku_of(line: Option<&Line>) -> &str {
    line.map_or("none", |line| &line.sku)
}

fn debug<T: std::fmt::Debug>(value: &T) -> String {
    format!("{value:?}")
}

impl Line {
    fn total(&self) -> u64 {
        u64::from(self.quantity) * self.cents
    }
}

elab! {
    use std::prelude;

    extern type Order { lines: Array[Line], note: Maybe[String], tier: Tier, .. }
    extern type Tier { Basic(), Gold { since: Int } }
    extern type Line { sku: String, quantity: Int, cents: Int }

    extern fn heaviest(Array[Line]) Maybe[Line];
    extern fn doubled(Line) Line;
    extern fn sku_of(Maybe[Line]) String;
    extern fn debug(a) String;
    impl Line { extern fn total(self) Int; }

    pub fn price(order: Order) Int {
        let total = order.lines.map(fn(line) { line.quantity * line.cents }).sum();
        match order.tier { Gold { .. } => total * 9 / 10, Basic() => total }
    }
    pub fn lines(order: Order) { order.lines }
    pub fn total(lines: List[Line]) { Array::from(lines).map(fn(line) { line.total() }).sum() }
    pub fn promote(tier: Maybe[Tier], since: Int) Result[Tier, String] {
        match tier { Just(Gold { .. }) => Err("gold already"), _ => Ok(Gold { since }) }
    }
    pub fn swap(pair: (Line, Tier)) { (pair.1, pair.0) }
    pub fn by_tier(orders: Array[Order]) HashMap[Tier, Array[String]] {
        let mut notes = HashMap::new();
        for order in orders { notes.insert(order.tier, Array::from([order.note.unwrap_or("")])); }
        notes
    }
    pub fn count(stock: HashMap[String, Line], tiers: HashSet[Tier]) { (stock.keys(), tiers.len()) }
    pub fn through_rust(order: Order) {
        let most = heaviest(order.lines);
        (sku_of(most), debug(doubled(order.lines[1])), debug(1))
    }
    pub fn keep(lines: Array[Line], test: fn(Line) Bool) { lines.filter(fn(line) { test(line) }) }
    pub fn scaler(by: Int) { fn(line: Line) { Line { cents: by * line.cents, ..line } } }
    pub fn described(order: Order) { format!("{order}") }
    pub fn each(order: Order) { for line in order.lines { yield(line) } }

    pub effect Shop { find(Int) Maybe[Order]  ship(Array[Line], Tier) Result[Line, String] }
    pub fn fulfil(id: Int) <Shop> Result[Line, String] {
        let Just(order) = find(id) else { return Err("no such order") };
        ship(order.lines, order.tier)
    }

    pub effect Printer { print(Line) () }
    pub fn printed(order: Order) <Printer> () { for line in order.lines { print(line) } }

    pub type Receipt { best: Line, tier: Tier, text: String, rest: Maybe[Receipt] }
    pub type Page[a] { items: Array[a], more: Bool }
    impl Receipt { pub fn cents(self) { self.best.cents } }
    pub fn receipt(order: Order) {
        let first = Receipt { best: order.lines[0], tier: order.tier, text: "a", rest: Nothing() };
        Receipt { best: order.lines[1], rest: Just(first), ..first }
    }
    pub fn turn(page: Page[Line]) { Page { items: page.items[1..], more: false } }
}

#[test]
fn a_mirror_comes_in_from_a_value_or_a_reference() {
    let gold = order(Tier::Gold { since: 2020 });
    assert_eq!((price(&gold), gold.id), (90, 7));
    assert!(gold.created <= Instant::now());
    assert_eq!(price(order(Tier::Basic)), 100);
    assert_eq!(price(Arc::new(order(Tier::Basic))), 100);
    assert_eq!((total(&gold.lines), total(&gold.lines[1..]), total(vec![])), (100, 40, 0));
    assert_eq!(total(gold.lines.iter()), 100);
    assert_eq!(total(gold.lines.into_iter().filter(|line| line.cents > 35)), 40);
}

#[test]
fn a_mirror_is_an_ordinary_type_inside() {
    let shown = "Order { lines: [Line { sku: \"fig\", quantity: 2, cents: 30 }, \
                 Line { sku: \"pear\", quantity: 1, cents: 40 }], note: Just(\"soon\"), tier: Basic() }";
    assert_eq!(described(order(Tier::Basic)), shown);
}

#[test]
fn a_mirror_goes_out_in_anything() {
    let all: Vec<Line> = lines(order(Tier::Basic));
    assert_eq!(all, [line("fig", 2, 30), line("pear", 1, 40)]);
    assert_eq!(promote(None, 1999), Ok(Tier::Gold { since: 1999 }));
    let lent = &Some(Tier::Gold { since: 1 });
    assert_eq!(promote(lent, 2), Err("gold already".into()));
    assert_eq!(swap((&all[0], Tier::Basic)), (Tier::Basic, line("fig", 2, 30)));
    let notes: HashMap<Tier, Vec<String>> = by_tier([order(Tier::Basic)]);
    assert_eq!(notes[&Tier::Basic], ["soon"]);
    assert_eq!(keep(&all, |line| line.cents > 35), [line("pear", 1, 40)]);
    assert_eq!(scaler(2)(line("a", 1, 2)), line("a", 1, 4));
    assert_eq!(Vec::from_iter(printed(order(Tier::Basic))), all);
    assert_eq!(Vec::from_iter(each(order(Tier::Basic))), all);
}

#[test]
fn the_keys_of_a_hash_table_come_in_sorted() {
    let stock = HashMap::from(["d", "b", "a", "e", "c"].map(|sku| (sku, line(sku, 1, 1))));
    let (keys, tiers) = count(&stock, HashSet::from([Tier::Basic]));
    assert_eq!((keys.join(""), tiers), ("abcde".into(), 1));
}

#[test]
fn an_extern_fn_takes_and_gives_mirrors() {
    let shown = r#"Line { sku: "pear", quantity: 2, cents: 40 }"#;
    assert_eq!(through_rust(order(Tier::Basic)), ("fig".into(), shown.into(), "1".into()));
}

#[test]
fn an_operation_takes_and_gives_mirrors() {
    struct Counter;
    impl Shop for Counter {
        fn find(&mut self, id: i64) -> Option<Order> {
            (id == 7).then(|| order(Tier::Basic))
        }
        fn ship(&mut self, mut lines: Vec<Line>, tier: Tier) -> Result<Line, elab::Str> {
            assert_eq!(tier, Tier::Basic);
            lines.pop().ok_or("empty".into())
        }
    }
    assert_eq!(fulfil(7).run(Counter), Ok(line("pear", 1, 40)));
    assert_eq!(fulfil(8).run(Counter), Err("no such order".into()));

    let Step::Request(ShopRequest::Find(_, rest)) = fulfil(1).step() else { panic!("it finds") };
    let Step::Request(request) = rest.resume(Some(order(Tier::Basic))) else { panic!("it ships") };
    assert!(format!("{request:?}").starts_with(r#"Ship([Line { sku: "fig""#));
}

#[test]
fn a_type_of_elab_holds_the_hosts_own() {
    let receipt = receipt(order(Tier::Basic));
    assert_eq!((&receipt.best, &receipt.tier), (&line("pear", 1, 40), &Tier::Basic));
    assert_eq!(receipt.cents(), 40);
    let first = Receipt::receipt(line("fig", 2, 30), Tier::Basic, "a", None);
    assert_eq!(receipt.rest, Some(Box::new(first)));

    let items = order(Tier::Basic).lines.into();
    assert_eq!(turn(Page { items, more: true }).items[..], [line("pear", 1, 40)]);
}

#[test]
#[should_panic(expected = "70000 is out of range for `u16`, in the field `since` of `Tier::Gold`")]
fn a_number_that_goes_out_is_checked() {
    let _ = promote(Some(Tier::Basic), 70_000);
}

#[test]
#[should_panic(
    expected = "18446744073709551615 is out of range for `Int`, in the field `cents` of `Line`"
)]
fn a_number_that_comes_in_is_checked() {
    total([line("gold", 1, u64::MAX)]);
}

mod shapes {
    use super::*;

    #[derive(Debug, PartialEq)]
    enum Expr {
        Zero,
        Number(i8),
        Sum(Box<Expr>, Box<Expr>),
        Block { body: Vec<Statement>, last: Option<Box<Expr>> },
    }

    #[derive(Debug, PartialEq)]
    struct Statement(Box<str>, Rc<Expr>);

    #[derive(Debug, PartialEq)]
    struct Nothing;

    mod geometry {
        #[derive(Debug, PartialEq)]
        pub struct Pair<T> {
            pub left: T,
            pub right: T,
        }
    }

    #[derive(Debug, PartialEq)]
    struct All {
        r#type: char,
        r#ref: (i128, std::num::NonZeroU8),
        raw: Vec<u8>,
        digest: [u8; 2],
        grid: [Box<[isize]>; 1],
        queue: VecDeque<Arc<str>>,
        ranks: BTreeMap<String, BTreeSet<i16>>,
        index: HashMap<u8, Result<bool, Nothing>>,
        colour: Colour,
        own: elab::List<elab::Str>,
    }

    struct Label {
        text: &'static str,
    }

    impl Drop for Label {
        fn drop(&mut self) {}
    }

    enum Event {
        Key { code: u8, _at: Instant },
        Other(Instant),
    }

    elab! {
        use std::prelude;

        pub type Colour { Red(), Grey(Int) }

        extern type Expr {
            Zero(),
            Number(Int),
            Sum(Expr, Expr),
            Block { body: List[Statement], last: Maybe[Expr] },
        }
        extern type Statement(String, Expr);
        extern type Empty { Empty() } = Nothing;
        extern type Narrow { left: Float, right: Float } = geometry::Pair<f32>;
        extern type Sizes = geometry::Pair<usize> { left: Int, right: Int }
        extern type Ordering { Less(), Equal(), Greater() } = std::cmp::Ordering;
        extern type All {
            r#type: String,
            ref: (Int, Int),
            raw: Bytes,
            digest: Bytes,
            grid: List[Array[Int]],
            queue: Deque[String],
            ranks: HashMap[String, HashSet[Int]],
            index: HashMap[Int, Result[Bool, Empty]],
            colour: Colour,
            own: List[String],
        }
        extern type Label { text: String }
        extern type Event { Key { code: Int, .. }, Other(..) }
        extern fn compare(Int, Int) Ordering = i64::cmp;

        pub fn eval(expr: Expr) Int {
            match expr {
                Zero() => 0,
                Number(n) => n,
                Sum(left, right) => eval(left) + eval(right),
                Block { body: [first, ..], .. } => eval(first.1),
                Block { last, .. } => last.map(eval).unwrap_or(0),
            }
        }
        pub fn wrap(expr: Expr) { Block { body: [Statement("x", expr)], last: Just(Zero()) } }
        pub fn narrow(sizes: Sizes, right: Float) { Narrow { left: sizes.left.to_float(), right } }
        pub fn same(all: All) { all }
        pub fn grown(mut all: All) { all.digest = "four".bytes(); all }
        pub fn reverse(a: Int, b: Int) { compare(b, a) }
        pub fn code(event: Event, label: Label) {
            match event { Key { code } => code, Other() => label.text.len() }
        }
    }

    fn all() -> All {
        All {
            r#type: 'é',
            r#ref: (-1, 3.try_into().unwrap()),
            raw: vec![1, 2, 3],
            digest: [4, 5],
            grid: [Box::new([-6])],
            queue: ["a".into()].into(),
            ranks: [("b".into(), [7, 8].into())].into(),
            index: [(9, Err(Nothing)), (10, Ok(true))].into(),
            colour: Colour::Grey(11),
            own: ["c".into()].into(),
        }
    }

    #[test]
    fn recursive_types_go_through_pointers() {
        let sum = || Expr::Sum(Box::new(Expr::Number(-2)), Box::new(Expr::Number(5)));
        let body = vec![Statement("x".into(), Rc::new(sum()))];
        assert_eq!(wrap(sum()), Expr::Block { body, last: Some(Box::new(Expr::Zero)) });
        assert_eq!(eval(wrap(sum())), 3);
    }

    #[test]
    fn a_deep_value_needs_no_deep_stack() {
        let one = |rest, _| Expr::Sum(Box::new(Expr::Number(1)), Box::new(rest));
        let mut deep = (0..100_000).fold(Expr::Zero, one);
        assert_eq!(eval(&deep), 100_000);
        while let Expr::Sum(_, rest) = deep {
            deep = *rest;
        }
    }

    #[test]
    fn every_kind_of_field_makes_the_round_trip() {
        assert_eq!(same(all()), all());
        let pair = geometry::Pair { left: 1.0, right: 0.1 };
        assert_eq!(narrow(geometry::Pair { left: 1, right: 2 }, 0.1), pair);
        assert_eq!(reverse(1, 2), std::cmp::Ordering::Greater);
        let (label, now) = (Label { text: "four" }, Instant::now());
        assert_eq!(code(Event::Key { code: 1, _at: now }, &label), 1);
        let other = Event::Other(now);
        assert_eq!(code(&other, label), 4);
        assert!(matches!(other, Event::Other(at) if at == now));
    }

    #[test]
    #[should_panic(expected = "1e300 is out of range for `f32`, in the field `right` of `Narrow`")]
    fn a_float_is_checked() {
        narrow(geometry::Pair { left: 1, right: 2 }, 1e300);
    }

    #[test]
    #[should_panic(
        expected = "the field `digest` of `All` has 2 items in Rust, but this value has 4"
    )]
    fn the_length_of_an_array_is_checked() {
        grown(all());
    }
}

#[test]
fn a_mirror_may_be_local_to_a_function() {
    struct Point {
        x: u8,
    }
    let point = Point { x: 2 };
    let next =
        elab!(<> { extern type Point { x: Int } let p: Point = $(&point); Point { x: p.x + 1 } });
    assert_eq!(next.x, 3);
}

mod sendable {
    use super::{Line, Tier, line};

    elab::elab! {
        #![send]
        use std::prelude;

        extern type Tier { Basic(), Gold { since: Int } }
        extern type Line { sku: String, quantity: Int, cents: Int }
        extern type Id: Ord + Hash = u128;
        extern fn doubled(Line) Line = super::doubled;
        pub type Sale { id: Id, lines: Array[Line] }
        pub effect Till { basket(Tier) (List[Line], List[Id], String) }

        pub fn sell() {
            let (lines, ids, _) = basket(Basic());
            Sale { id: Array::from(ids)[0], lines: Array::from(lines).map(doubled) }
        }
    }

    struct Stall;

    impl Till for Stall {
        fn basket(&mut self, _: Tier) -> (Vec<Line>, elab::List<u128>, elab::Str) {
            (vec![line("fig", 1, 2)], [9].into(), "".into())
        }
    }

    #[test]
    fn mirrors_cross_threads() {
        let selling = sell();
        let sale = std::thread::spawn(|| selling.run(Stall)).join().unwrap();
        assert_eq!(sale, Sale { id: 9, lines: vec![line("fig", 2, 2)] });
    }
}

#[test]
fn a_generic_effect_keeps_its_list_at_a_mirror() {
    #[derive(Clone, Debug, PartialEq)]
    struct Cell(u8);
    elab! {
        use std::prelude;
        extern type Cell(Int);
        pub effect Batch[a] { emit(List[a]) () }
        pub fn batches(first: Cell) <Batch[Cell]> () { for n in 1..3 { emit([first, Cell(n)]) } }
    }
    let all = Vec::from_iter(batches(Cell(0)).into_iter().map(|batch| batch.to_vec()));
    assert_eq!(all, [[Cell(0), Cell(1)], [Cell(0), Cell(2)]]);
}
