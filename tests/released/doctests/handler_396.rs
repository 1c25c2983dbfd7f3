
let (cx, tick) = (Cx::empty(), Func::new(|cx, ()| cx.perform(&TICK, ())));
let counter: Handler<i64, i64> = Handler::new(Counter, 1);
let once = counter.clone().handle(cx, tick.clone()).value(cx);
assert_eq!((once, counter.handle(cx, tick).value(cx)), (1, 1));
