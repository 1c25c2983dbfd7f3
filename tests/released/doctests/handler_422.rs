
let (cx, tick) = (Cx::empty(), Func::new(|cx, ()| cx.perform(&TICK, ())));
assert_eq!(Handler::new(Counter, 0).handle(cx, tick).value(cx), 0);
