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
fn two_ticks(cx: Cx<'_>) -> Eff<i64> {
    cx.perform(&TICK, ()).bind(cx, |cx, _| cx.perform(&TICK, ()))
}

let (cx, body) = (Cx::empty(), Func::new(|cx, ()| two_ticks(cx)));
assert_eq!(Handler::new(Counter, 0).handle(cx, body).value(cx), 1);
