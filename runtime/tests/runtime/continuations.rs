//! Continuations that are stored, resumed many times, or dropped.

use elab_runtime::{Cx, Eff, Str};

use crate::cells::{Aligned, LONG};
use crate::effects::{CX, Paused, answering, ask, join, read};
use crate::ledger::{held, leakless, unwind, unwinds};

/// Reads at the bottom of a recursion, and again at every `step` levels on the way back.
fn deep(cx: Cx<'_>, levels: i64, step: i64) -> Eff<i64> {
    let below = match levels {
        0 => Eff::pure(0),
        _ => elab_runtime::rt::enter(|| deep(cx.inner(), levels - 1, step)),
    };
    below.bind(cx, move |cx, sum| match levels % step {
        0 => read(cx).bind(cx, move |_, text| Eff::pure(sum + text.len() as i64)),
        _ => Eff::pure(sum),
    })
}

leakless! {
    fn every_resumption_starts_from_the_same_frames() {
        let paused = Paused::start(|cx| join(cx, |cx| join(cx, read, read), read));
        assert_eq!(paused.outcomes(), ["aaa", "aab", "aba", "abb", "baa", "bab", "bba", "bbb"]);
    }

    fn frames_that_have_not_run_are_shared_by_later_continuations() {
        // Each `join` on the left waits under reads that are captured again and again.
        let paused = Paused::start(|cx| {
            join(cx, |cx| join(cx, |cx| join(cx, read, |cx| join(cx, read, read)), read), read)
        });
        let word = |n: usize| format!("{n:05b}").replace('0', "a").replace('1', "b");
        assert_eq!(paused.outcomes(), Vec::from_iter((0..32).map(word)));
    }

    fn a_stored_continuation_meets_the_handlers_of_its_call() {
        let paused = Paused::start(|cx| join(cx, read, ask));
        for place in ["here", "there"] {
            let finish = |cx: Cx<'_>| Eff::pure(paused.clone().give(cx, "> ").result());
            assert_eq!(answering(CX, place, finish).value(CX), format!("> {place}"));
        }
    }

    fn values_of_any_layout_pass_between_frames() {
        fn through<T: Clone + PartialEq + 'static>(value: T) {
            let kept = value.clone();
            let paused = Paused::start(|cx| {
                read(cx).bind(cx, |_, _| Eff::pure(kept)).bind(cx, |_, value| Eff::pure(value))
            });
            assert!(paused.outcomes() == [value.clone(), value]);
        }
        through(());
        through(Str::from("two words"));
        through((Str::from("three words"), 1));
        through(u128::MAX);
        through((Aligned(1), [Str::from("large")], [0_u64; 50]));
    }

    fn a_deep_continuation_is_resumed_or_dropped() {
        let paused = Paused::start(|cx| deep(cx, LONG, LONG));
        assert_eq!(paused.clone().give(CX, "ab").give(CX, "c").result(), 3);
    }

    fn suspending_at_every_level_of_a_deep_continuation_is_linear() {
        let start = Paused::start(|cx| deep(cx, LONG, 1));
        let end = (0..=LONG).fold(start.clone(), |paused, _| paused.give(CX, "a"));
        assert_eq!(end.result(), LONG + 1);
    }

    fn a_loop_that_suspends_takes_no_space() {
        fn echo(cx: Cx<'_>) -> Eff<()> {
            read(cx).bind(cx, |cx, _| echo(cx))
        }
        let turns = |paused: Paused<()>, n| (0..n).fold(paused, |paused, _| paused.give(CX, "a"));
        let warm = turns(Paused::start(echo), 100);
        let before = held();
        let _last = turns(warm, LONG);
        assert_eq!(held(), before);
    }

    fn a_panic_in_a_resumption_leaves_the_continuation_whole() {
        let paused = Paused::start(|cx| {
            let picky = |cx: Cx<'_>| {
                read(cx).bind(cx, |_, text| if text == "no" { unwind() } else { Eff::pure(text) })
            };
            answering(cx, "!", |cx| join(cx, picky, ask))
        });
        assert!(unwinds(|| drop(paused.clone().give(CX, "no"))));
        assert_eq!(paused.give(CX, "yes").result(), "yes!");
    }
}
