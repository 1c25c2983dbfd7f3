use elab::{Computation, HandledByEach};

fn with_two<E: HandledByEach<(A, B)>, A, B>(sum: Computation<E, i64>, a: A, b: B) -> i64 {
    sum.run_each((a, b))
}

let sum = elab::elab!(<Point> { effect Point { x() Int  y() Int }  x() + y() });
assert_eq!(with_two(sum, || 1, || 2), 3);
