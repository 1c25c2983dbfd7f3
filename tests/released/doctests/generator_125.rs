use elab::{Step, YieldRequest};

let one = elab::elab!(<Yield[Int]> { use std::generator; yield(1) });
assert!(matches!(one.step(), Step::Request(YieldRequest::Yield(1, _))));
