
let (cx, body) = (Cx::empty(), Func::new(|cx, ()| cx.perform(&TICK, ())));
assert_eq!(Handler::new(Counter, 7).handle(cx, body).value(cx), 7);
