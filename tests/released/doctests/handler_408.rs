
let (cx, tick) = (Cx::empty(), Func::new(|cx, ()| cx.perform(&TICK, ())));
assert_eq!(Handler::new(Counter, 10).handle(cx, tick).value(cx), 10);
