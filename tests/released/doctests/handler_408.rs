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
let (cx, tick) = (Cx::empty(), Func::new(|cx, ()| cx.perform(&TICK, ())));
assert_eq!(Handler::new(Counter, 10).handle(cx, tick).value(cx), 10);
