use elab::{Computation, Effects, Step};

fn needs_help<E: Effects, T>(computation: Computation<E, T>) -> bool {
    matches!(computation.step(), Step::Request(_))
}

assert!(needs_help(elab::elab!(<Console> read_line())));
assert!(!needs_help(elab::elab!(<Console> 1 + 1)));
