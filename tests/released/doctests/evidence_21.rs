
fn two_ticks(cx: Cx<'_>) -> Eff<i64> {
    cx.perform(&TICK, ()).bind(cx, |cx, _| cx.perform(&TICK, ()))
}

let (cx, body) = (Cx::empty(), Func::new(|cx, ()| two_ticks(cx)));
assert_eq!(Handler::new(Counter, 0).handle(cx, body).value(cx), 1);
