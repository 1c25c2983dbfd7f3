// A clause is never stored, so nothing else keeps its closure from outliving what it borrows.
use elab::rt::{HostClause, Same};
use elab::{Clause, Eff, Effect, Handle, Op, Operation};
use std::marker::PhantomData;

/// Proof that something is still alive. It has no size, so a clause could capture it.
#[derive(Clone, Copy)]
struct Live<'a>(PhantomData<&'a ()>);

impl Live<'_> {
    fn read(self) -> u64 {
        42
    }
}

static EFFECT: Effect = Effect::new("E");
static READ: Op<(), u64> = Op::new(&EFFECT, "read");

fn for_a_host(token: Live<'_>) -> HostClause<Operation<(), u64>, u64> {
    HostClause::new::<Same<()>, Same<u64>>(&READ, move |_, ()| token.read(), |a, k| (a, k))
}

fn for_a_handler<H: Handle>(token: Live<'_>) -> Clause<H> {
    Clause::in_place(&READ, move |_, _, state, ()| Eff::pure((token.read(), state)))
}

fn main() {}
