# use elab_runtime::*;
# static COUNT: Effect = Effect::new("Count");
# static TICK: Op<(), i64> = Op::new(&COUNT, "tick");
# #[derive(Clone)]
# struct Counter;
# impl Handle for Counter {
#     type State = i64;
#     type Input = i64;
#     type Output = i64;
#     const CLAUSES: &[Clause<Self>] =
#         &[Clause::in_place(&TICK, |_, _, n, ()| Eff::pure((n, n + 1)))];
#     fn on_return(self, _: Cx<'_>, _: i64, value: i64) -> Eff<i64> { Eff::pure(value) }
# }
const COUNT_UP: Clause<Counter> = Clause::in_place(&TICK, |_, _, n, ()| Eff::pure((n, n + 1)));
