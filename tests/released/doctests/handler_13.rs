# use elab_runtime::{Clause, Cx, Eff, Effect, Func, Handle, Handler, Op};
static COIN: Effect = Effect::new("Coin");
static TOSS: Op<(), bool> = Op::new(&COIN, "toss");

/// Adds up the results of both sides of every toss.
#[derive(Clone)]
struct Both;

impl Handle for Both {
    type State = ();
    type Input = i64;
    type Output = i64;

    const CLAUSES: &[Clause<Self>] = &[Clause::control(&TOSS, |cx, _, (), (), resume| {
        resume.clone().call(cx, (true, ())).bind(cx, move |cx, heads| {
            resume.call(cx, (false, ())).bind(cx, move |_, tails| Eff::pure(heads + tails))
        })
    })];

    fn on_return(self, _: Cx<'_>, (): (), value: i64) -> Eff<i64> {
        Eff::pure(value)
    }
}

let body = Func::new(|cx, ()| {
    cx.perform(&TOSS, ()).bind(cx, |_, heads| Eff::pure(if heads { 40 } else { 2 }))
});
let cx = Cx::empty();
assert_eq!(Handler::new(Both, ()).handle(cx, body).value(cx), 42);
