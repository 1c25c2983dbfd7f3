//! What each unsafe part of the runtime gains over the safe code that could replace it.
//! `bench/runtime.sh` builds and runs this.

use elab::rt::{self, PlainOp};
use elab::{Clause, Cx, Eff, Effect, Func, Handle, List, Shared, Str, builtin};
use std::any::Any;
use std::cell::Cell;
use std::hint::black_box;
use std::ops::Range;
use std::rc::Rc;
use std::time::Instant;

const TURNS: i64 = 10_000_000;

fn compare(what: &str, ours: fn() -> i64, safe: fn() -> i64) {
    let mut best = [f64::MAX; 2];
    for _ in 0..7 {
        let results = [0, 1].map(|side| {
            let start = Instant::now();
            let result = [ours, safe][side]();
            best[side] = best[side].min(start.elapsed().as_secs_f64());
            result
        });
        assert_eq!(results[0], results[1], "{what}");
    }
    println!("{what:40} the safe version takes {:.1} times as long", best[1] / best[0]);
}

fn main() {
    rt::main(|| {
        FLOOR.set(black_box(1));
        compare("cells from the pool, against Rc", cells, safe_cells);
        compare("closures, against Rc<dyn Fn>", closures, safe_closures);
        compare("strings, against Rc<String> and a range", strings, safe_strings);
        compare("arrays, against Rc<Vec>", arrays, safe_arrays);
        compare("a gap in an array, against moving the last", gaps, safe_gaps);
        compare("evidence, against checked downcasts", evidence, safe_evidence);
        compare(
            "the stack pointer, against a local",
            || fibonacci(black_box(36)),
            || safe_fibonacci(black_box(36)),
        );
    });
}

const ROW: i64 = 1000;

/// Rows of Pascal's triangle, each made from the one above.
fn arrays() -> i64 {
    let new = || rt::or_fail(builtin::array_filled(black_box(ROW), 1_i64), "");
    let at = |row: &rt::Array<i64>, index| rt::or_fail(builtin::array_index(row, index), "");
    let (mut above, mut row) = (new(), new());
    for _ in 0..10 * TURNS / ROW {
        for index in 1..black_box(ROW) {
            let sum = at(&above, index - 1).wrapping_add(at(&above, index));
            row = rt::or_fail(builtin::array_store(row, index, sum), "");
        }
        (above, row) = (row, above);
    }
    at(&above, ROW - 1)
}

fn safe_arrays() -> i64 {
    let new = || Rc::new(vec![1_i64; black_box(ROW) as usize]);
    let (mut above, mut row) = (new(), new());
    for _ in 0..10 * TURNS / ROW {
        for index in 1..black_box(ROW) as usize {
            Rc::make_mut(&mut row)[index] = above[index - 1].wrapping_add(above[index]);
        }
        (above, row) = (row, above);
    }
    above[ROW as usize - 1]
}

fn named_counters() -> rt::Array<(Str, i64, i64)> {
    rt::or_fail(builtin::array_filled(black_box(ROW), (Str::from("name"), 0, 1)), "")
}

fn gaps() -> i64 {
    let mut counters = named_counters();
    for index in (0..10 * TURNS / ROW).flat_map(|_| 0..black_box(ROW)) {
        let (rest, (name, count, step)) = rt::or_fail(builtin::array_open(counters, index), "");
        counters = builtin::opened_close(rest, (name, count + step, step));
    }
    counters[0].1
}

fn safe_gaps() -> i64 {
    let mut counters = named_counters();
    for index in (0..10 * TURNS / ROW).flat_map(|_| 0..black_box(ROW)) {
        let (rest, (name, count, step)) = rt::or_fail(builtin::array_lend(counters, index), "");
        counters = builtin::array_restore(rest, index, (name, count + step, step));
    }
    counters[0].1
}

fn cells() -> i64 {
    let list = |_| (0..100).fold(List::Nil, |rest, n| List::Cons(Shared::new((n, rest))));
    (0..TURNS / 100).map(|turn| black_box(list(turn)).into_iter().sum::<i64>()).sum()
}

fn safe_cells() -> i64 {
    #[derive(Clone)]
    struct Cells(Option<Rc<(i64, Cells)>>);
    let sum = |mut list: Cells| {
        let mut sum = 0;
        while let Some((n, rest)) = list.0.map(Rc::unwrap_or_clone) {
            (sum, list) = (sum + n, rest);
        }
        sum
    };
    let list = |_| (0..100).fold(Cells(None), |rest, n| Cells(Some(Rc::new((n, rest)))));
    (0..TURNS / 100).map(|turn| sum(black_box(list(turn)))).sum()
}

fn closures() -> i64 {
    let adder = |n| Func::with(n, |_, n: i64, (x,): (i64,)| Eff::Pure(n + x));
    (0..TURNS).fold(0, |sum, n| black_box(adder(n)).call(Cx::empty(), (sum,)).value(Cx::empty()))
}

fn safe_closures() -> i64 {
    let adder =
        |n| -> Rc<dyn Fn(Cx<'_>, i64) -> Eff<i64>> { Rc::new(move |_, x| Eff::Pure(n + x)) };
    (0..TURNS).fold(0, |sum, n| black_box(adder(n))(Cx::empty(), sum).value(Cx::empty()))
}

fn strings() -> i64 {
    let (mut text, mut count) = (Str::from("ab".repeat(TURNS as usize / 2)), 0);
    while !text.is_empty() {
        count += i64::from(black_box(text.slice(0..1)) == "a");
        text = black_box(text.slice(1..text.len()));
    }
    count
}

fn safe_strings() -> i64 {
    struct Text(Rc<String>, Range<usize>);
    let slice = |text: &Text, range: Range<usize>| {
        let length = text.0[text.1.clone()][range.clone()].len();
        Text(text.0.clone(), text.1.start + range.start..text.1.start + range.start + length)
    };
    let (mut text, mut count) =
        (Text(Rc::new("ab".repeat(TURNS as usize / 2)), 0..TURNS as usize), 0);
    while !text.1.is_empty() {
        let first = black_box(slice(&text, 0..1));
        count += i64::from(&first.0[first.1] == "a");
        text = black_box(slice(&text, 1..text.1.len()));
    }
    count
}

static ADDING: Effect = Effect::new("Adding");
static ADD: PlainOp<(i64,), i64> = PlainOp::new(&ADDING, "add");

#[derive(Clone)]
struct Adds(i64);

impl Handle for Adds {
    type State = ();
    type Input = i64;
    type Output = i64;
    const CLAUSES: &[Clause<Self>] = &[Clause::plain_stateless(&ADD, |_, Adds(n), (x,)| n + x)];

    fn on_return(self, _: Cx<'_>, (): (), value: i64) -> Eff<i64> {
        Eff::Pure(value)
    }
}

fn evidence() -> i64 {
    let body = |cx: Cx<'_>| {
        Eff::Pure((0..TURNS).fold(0, |sum, _| black_box(cx).perform_plain(&ADD, (sum,), "")))
    };
    rt::handle(Cx::empty(), Adds(1), (), body).value(Cx::empty())
}

fn safe_evidence() -> i64 {
    type Code = fn(&dyn Any, i64) -> i64;
    let add: Code = |data, x| data.downcast_ref::<Adds>().expect("its own data").0 + x;
    let evidence: (&[(&Effect, &dyn Any)], &dyn Any) = (&[(&ADDING, &add)], &Adds(1));
    (0..TURNS).fold(0, |sum, _| {
        let (entries, data) = black_box(&evidence);
        let (_, code) =
            entries.iter().find(|entry| std::ptr::eq(entry.0, &ADDING)).expect("a clause");
        code.downcast_ref::<Code>().expect("its own type")(*data, sum)
    })
}

fn fibonacci(n: i64) -> i64 {
    assert!(!rt::stack_is_low());
    if n < 2 { n } else { fibonacci(n - 1) + fibonacci(n - 2) }
}

thread_local!(static FLOOR: Cell<usize> = const { Cell::new(0) });

fn safe_fibonacci(n: i64) -> i64 {
    let local = 0_u8;
    assert!(black_box(&raw const local).addr() >= FLOOR.get());
    if n < 2 { n } else { safe_fibonacci(n - 1) + safe_fibonacci(n - 2) }
}
