//! Each kind of clause, suspended half-way by an operation of its own and resumed twice.

use elab_runtime::rt::{self, Elaborate, Elaboration, HigherClause, PlainOp};
use elab_runtime::{Clause, Cx, Eff, Effect, Func, Handle, Handler, List, Op, Str};

use crate::effects::{ASK, CX, Paused, READER, answering, ask, handler, join, read};
use crate::ledger::leakless;

/// All that two `ask`s can give under the handler.
fn asked_twice<H: Handle<Input = Str, Output = Str>>(clauses: H, state: H::State) -> List<Str> {
    let body = Func::new(|cx, ()| join(cx, ask, ask));
    Paused::start(|cx| Handler::new(clauses, state).handle(cx, body)).outcomes()
}

handler!(
    Remember,
    Str,
    Clause::in_place(&ASK, |cx, _, past: Str, ()| {
        read(cx).bind(cx, |_, text| Eff::pure((past.clone().append(&text), past.append("+"))))
    })
);

leakless! {
    fn in_place() {
        assert_eq!(asked_twice(Remember, "<".into()), ["<a<+a", "<a<+b", "<b<+a", "<b<+b"]);
    }

    fn in_place_goes_on_outside_the_scopes_between() {
        handler!(
            Forward,
            (),
            Clause::in_place(&ASK, |cx, _, (), ()| {
                join(cx, read, ask).bind(cx, |_, text| Eff::pure((text, ())))
            })
        );
        let skipping = |cx: Cx<'_>| answering(cx, "inner", |cx| cx.lift(&READER, ask));
        let paused =
            Paused::start(|cx| answering(cx, " outer", |cx| rt::handle(cx, Forward, (), skipping)));
        assert_eq!(paused.outcomes(), ["a outer", "b outer"]);
    }

    fn exiting() {
        handler!(
            StopAtB,
            Str,
            Clause::exiting(
                &ASK,
                |cx, _, past: Str, ()| read(cx).bind(cx, |_, text| {
                    Eff::pure(if text == "b" { Err(past) } else { Ok((text, past.append("+"))) })
                }),
                |cx, _, past: Str| read(cx).bind(cx, |_, text| Eff::pure(past.append(&text))),
            )
        );
        assert_eq!(asked_twice(StopAtB, "<".into()), ["aa", "<+a", "<+b", "<a", "<b"]);
    }

    fn control() {
        handler!(
            Around,
            Str,
            Clause::control(&ASK, |cx, _, past: Str, (), resume| {
                read(cx).bind(cx, |cx, text| {
                    let rest = resume.call(cx, (text, past.clone().append("+")));
                    rest.bind(cx, move |_, result: Str| Eff::pure(result.append(&past)))
                })
            })
        );
        assert_eq!(asked_twice(Around, "<".into()), ["aa<+<", "ab<+<", "ba<+<", "bb<+<"]);
    }

    fn plain_and_stateless_clauses_are_captured_with_their_state() {
        static LOG: Effect = Effect::new("Log");
        static NOTE: PlainOp<Str, Str> = PlainOp::new(&LOG, "note");
        static QUOTE: PlainOp<Str, Str> = PlainOp::new(&LOG, "quote");
        handler!(
            Log,
            Str,
            Clause::plain(&NOTE, |_, _, log: Str, text| {
                let log = log.append(&text);
                (log.clone(), log)
            }),
            Clause::plain_stateless(&QUOTE, |_, _, text| text.append("'")),
            Clause::stateless(&ASK, |_, _, ()| Eff::pure("?".into()))
        );
        fn noted(cx: Cx<'_>) -> Eff<Str> {
            join(cx, ask, read).bind(cx, |cx, text| {
                Eff::pure(cx.perform_plain(&QUOTE, cx.perform_plain(&NOTE, text, ""), ""))
            })
        }
        let paused = Paused::start(|cx| rt::handle(cx, Log, "".into(), |cx| join(cx, noted, noted)));
        assert_eq!(paused.outcomes(), ["?a'?a?a'", "?a'?a?b'", "?b'?b?a'", "?b'?b?b'"]);
    }

    fn a_port_gives_a_continuation_without_itself() {
        #[derive(Clone)]
        struct Port;

        impl Handle for Port {
            type State = ();
            type Input = Str;
            type Output = Option<Func<(Str,), Str>>;

            const CLAUSES: &[Clause<Self>] = &[Clause::request(&ASK, |(), rest| Some(rest))];

            fn on_return(self, _: Cx<'_>, (): (), _: Str) -> Eff<Self::Output> {
                Eff::pure(None)
            }
        }

        let body = |cx: Cx<'_>| join(cx, read, |cx| join(cx, ask, ask));
        let rests = Paused::start(|cx| rt::handle(cx, Port, (), body)).outcomes();
        let finish = |rest: Option<Func<_, _>>| {
            answering(CX, "2", |cx| rest.unwrap().call(cx, (Str::from("1"),))).value(CX)
        };
        assert_eq!(List::from_iter(rests.into_iter().map(finish)), ["a12", "b12"]);
    }

    fn an_elaboration_is_captured_with_its_argument() {
        static LOCAL: Effect = Effect::new("Local!");
        static TWICE: Op<Func<(), Str>, Str> = Op::new(&LOCAL, "twice!");

        #[derive(Clone)]
        struct Twice(Str);

        impl Elaborate for Twice {
            const EFFECT: &Effect = &LOCAL;
            const CLAUSES: &[HigherClause<Self>] =
                &[HigherClause::new(&TWICE, |cx, Twice(text), this, body| {
                    let body = this.around(body);
                    body.clone().call(cx, ()).bind(cx, move |cx, first| {
                        let second = answering(cx.inner(), &text, |cx| body.call(cx, ()));
                        second.bind(cx, |_, second| Eff::pure(first.append(&second)))
                    })
                })];
        }

        let body = Func::new(|cx, ()| cx.perform(&TWICE, Func::new(|cx, ()| join(cx, read, ask))));
        let elaborated = |cx: Cx<'_>| Elaboration::new(Twice("2".into())).elab(cx, body);
        let paused = Paused::start(|cx| answering(cx, "1", elaborated));
        assert_eq!(paused.outcomes(), ["a1a2", "a1b2", "b1a2", "b1b2"]);
    }

    fn a_clause_that_is_dropped_half_way_frees_its_state() {
        let paused = Paused::start(|cx| rt::handle(cx, Remember, "state".into(), ask));
        assert!(matches!(paused, Paused::Reading(_)));
    }
}
