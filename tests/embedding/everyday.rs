//! Records, methods, loops and format strings, which Rust's lexer cuts into tokens in its own way.

use elab::collections::{Array, HashMap};
use elab::elab;

elab! {
    use std::prelude;

    /// A place on a grid.
    pub type Point {
        /// Grows to the right.
        x: Int,
        y: Int,
    }
    pub type Shape { Dot(), Circle { centre: Point, radius: Int } }
    pub type Bag[a] { items: Array[a], label: String }
    pub type Row = Array[Int];
    pub effect Tick { tick() Int }
    pub effect Clock = <Tick>;

    impl Point {
        pub let ORIGIN = Point { x: 0, y: 0 };
        pub fn norm(&self) { self.x.abs() + self.y.abs() }
        fn shift(&mut self, by: Int) { self.x += by; self.y -= by; }
        fn each(self) { yield(self.x); yield(self.y) }
    }

    pub fn shifted(mut point: Point, by) { point.shift(by); point }
    pub fn describe(shape: Shape) {
        match shape {
            Shape::Dot() | Circle { radius: 0, .. } => format!("{}", Point { y: 1, ..Point::ORIGIN }),
            Circle { centre, radius } => format!("{centre} {radius:>3} {:?} {}", "r", centre.norm()),
        }
    }
    pub fn inner(t: ((Int, Int), (Int, (Int, Int)))) { t.0.1 + t.1.1.0 }
    pub fn opposite(x) { if x { return !x } return!x }
    pub fn bits() { (b'a' | 0x100) ^ 0b1 << 2 ^ 0o17 >> 1 & !b'\'' }
    pub fn count_down(mut n) {
        let mut done = false;
        let mut text = "";
        while !done { text ++= format!("{n}"); n -= 1; done = n < 0 }
        while let [x, ..] = [n, ..[]] && x < 0 { n *= -1; n <<= 1; n >>= 1; }
        text
    }
    pub fn first_pair(sum) {
        'rows: for i in 1..10 {
            for j in 0..=i {
                if i + j == sum { return Just((i, j)) }
                if j > 3 { continue 'rows }
                if i > 7 { break 'rows }
            }
        }
        'block: { break 'block Nothing() }
    }
    pub fn coordinates(point: Point) Row {
        let mut row = Array::new();
        for it in point { row.push(it); }
        (row[0], row[1]) = (row[1], row[0]);
        row[0..]
    }
    pub fn tally(bag: Bag[String]) HashMap[String, Int] {
        let mut counts = HashMap::new();
        for item in bag.items { counts.update(item, 0, fn(n) { n + 1 }); }
        counts
    }
    pub fn put(mut bag: Bag[a], item: a) { bag.items.push(item); bag }
    pub type World { seen: HashSet[Point], queue: Deque[Shape], next: Heap[(Int, String)], raw: Bytes, span: Range }
    pub type Tree[a] { Leaf(), Node { left: Tree[a], value: a, children: Array[Tree[a]] } }
    pub fn world() {
        let mut seen = HashSet::new();
        seen.insert(Point::ORIGIN);
        World { seen, queue: Deque::new(), next: Heap::new(), raw: "hi".bytes(), span: 1..4 }
    }
    pub fn size(world: World) { world.seen.len() + world.raw.len() + world.span.end }
    pub fn single(value) { Node { left: Leaf(), value, children: Array::filled(1, Leaf()) } }
    pub fn ticks() <Clock> Int {
        let mut total = 0;
        loop { let Just(n) = Array::from([tick()]).last() else { break 0 }; total += n; if total > 5 { break total } }
    }
}

#[test]
fn a_record_is_a_struct() {
    assert_eq!(shifted(Point::point(1, 2), 3), Point { x: 4, y: -1 });
    assert_eq!(describe(Shape::Dot), "Point { x: 0, y: 1 }");
    assert_eq!(
        describe(Shape::circle(Point::point(1, -2), 7)),
        "Point { x: 1, y: -2 }   7 \"r\" 3"
    );
}

#[test]
fn tokens_that_rust_joins_or_splits() {
    assert_eq!(inner(((1, 2), (4, (8, 16)))), 10);
    assert_eq!((opposite(true), opposite(false)), (false, true));
    assert_eq!(bits(), 357);
    assert_eq!(count_down(2), "210");
    assert_eq!((first_pair(5), first_pair(99)), (Some((3, 2)), None));
}

#[test]
fn tokens_may_pass_through_macro_rules() {
    macro_rules! forward {
        ($($token:tt)*) => { elab!(<> { $($token)* }) };
    }
    let text = forward! {
        let mut pair = ("a", (0, 1));
        'outer: for i in 0..=2 { pair.0 ++= "b"; pair.1.0 += i << 1; if i > 0 { break 'outer } }
        format!("{pair}")
    };
    assert_eq!(text, r#"("abb", (2, 1))"#);
}

#[test]
fn collections_cross_in_both_directions() {
    assert_eq!(coordinates(Point::point(1, 2)), Array::from_iter([2, 1]));
    let bag = put(Bag::bag(["a".into(), "b".into()], "words"), "a".into());
    assert_eq!(size(world()), 7);
    assert_eq!(format!("{:?}", single(1)), "Node { left: Leaf, value: 1, children: [Leaf] }");
    let counts: HashMap<_, _> = tally(bag);
    assert_eq!(format!("{counts:?}"), r#"{"a": 2, "b": 1}"#);
}

#[test]
fn an_alias_in_a_row_stands_for_its_effects() {
    struct Two;
    impl Tick for Two {
        fn tick(&mut self) -> i64 {
            2
        }
    }
    assert_eq!(ticks().run(&mut Two), 6);
}

#[test]
fn an_expression_may_have_mutable_variables_and_methods() {
    let limit = 4;
    let text = elab!(<> {
        type Sum { total: Int }
        impl Sum { fn add(&mut self, n) { self.total += n } }
        let mut sum = Sum { total: 0 };
        for i in 0..$limit { sum.add(i) }
        format!("{sum} {}", $limit)
    });
    assert_eq!(text, "Sum { total: 6 } 4");
}

#[test]
fn an_expression_may_print() {
    #[derive(Default)]
    struct Screen(String);
    impl elab::io::Console for Screen {
        fn print(&mut self, text: &str) {
            self.0 += text;
        }
        fn read_line(&mut self) -> Option<elab::Str> {
            None
        }
    }
    let mut screen = Screen::default();
    elab!(<Console> { let mut n = 1; while n < 3 { println!("{n}"); n += 1; } }).run(&mut screen);
    assert_eq!(screen.0, "1\n2\n");
}
