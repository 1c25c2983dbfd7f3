//! Collatz walks with nested spans, whose depth is an argument, and trace points that are lazy.

mod input;

struct Trace {
    total: i64,
}

impl Trace {
    fn point(&mut self, depth: i64, verbosity: i64, value: impl FnOnce() -> i64) {
        if depth <= verbosity {
            self.total += value() * depth;
        }
    }
}

fn step(n: i64, depth: i64, trace: &mut Trace) -> i64 {
    if n % 2 == 0 {
        trace.point(depth, 1, || n);
        n / 2
    } else {
        trace.point(depth + 1, 3, || n % 1000);
        3 * n + 1
    }
}

fn walk(mut n: i64, depth: i64, trace: &mut Trace) -> i64 {
    let mut steps = 0;
    while n != 1 {
        n = step(n, depth + 1, trace);
        steps += 1;
    }
    steps
}

fn main() {
    let mut trace = Trace { total: 0 };
    for n in 1..input::size() + 1 {
        let steps = walk(n, 1, &mut trace);
        if steps > 100 {
            trace.point(1, 1, || steps);
        }
    }
    println!("{}", trace.total);
}
