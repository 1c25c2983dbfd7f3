use elab::{Computation, Operation, Step};

let scaled: Computation<Operation<(i64,), i64>, i64> =
    elab::elab!(<Scale> { effect Scale { scale(Int) Int }  scale(2) + 1 });
assert_eq!(scaled.clone().run(|n| 10 * n), 21);

let Step::Request(((n,), rest)) = scaled.step() else { panic!("it scales") };
assert!(matches!(rest.resume(-n), Step::Done(-1)));
