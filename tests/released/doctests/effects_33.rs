use elab::{Computation, HandledBy, io::StdIo};

fn for_real<E: HandledBy<StdIo>, T>(computation: Computation<E, T>) -> T {
    computation.run(StdIo)
}

assert!(!for_real(elab::elab!(<Files> file_exists("no such file"))));
