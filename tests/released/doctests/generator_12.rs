use elab::{Computation, Generates};

elab::elab! {
    pub effect Emit { emit(Int) () }
    pub fn two() { emit(1); emit(2) }
}

fn count<E: Generates>(generator: Computation<E, ()>) -> usize {
    generator.into_iter().count()
}

assert_eq!(count(two()), 2);
