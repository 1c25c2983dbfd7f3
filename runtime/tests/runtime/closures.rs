//! Functions as values, their tail calls, and deep recursion.

use std::rc::Rc;

use elab_runtime::{Cx, Eff, Func, Str, rt};

use crate::cells::{Aligned, LONG};
use crate::effects::{CX, call};
use crate::ledger::{held, leakless, unwind, unwinds};

/// A closure that is given itself.
#[derive(Clone)]
struct Knot(Func<(Knot, i64), i64>);

leakless! {
    fn the_last_call_gets_the_captures_themselves() {
        let holders = Func::with(Rc::new(()), |_, token, ()| Eff::pure(Rc::strong_count(&token)));
        assert_eq!(call(holders.clone(), ()), 2);
        assert_eq!(call(holders, ()), 1);
    }

    fn captures_may_be_empty_large_or_over_aligned() {
        fn round_trip<C: Clone + PartialEq + 'static>(captures: C) {
            let function = Func::tagged::<7, C>(captures.clone(), |_, captures, ()| Eff::pure(captures));
            assert_eq!(function.tag(), 7);
            assert!(call(function.clone(), ()) == captures);
            assert!(function.clone().captures::<C>() == captures);
            assert!(function.captures::<C>() == captures);
            drop(Func::with(captures, |_, _, ()| Eff::pure(())));
        }
        round_trip(());
        round_trip([3_u64; 100]);
        round_trip((u128::MAX, Str::from("wide")));
        round_trip((Aligned(5), Str::from("aligned")));
    }

    fn a_long_chain_of_closures_is_called_and_dropped() {
        let chain = (0..LONG).fold(Func::new(|_, ()| Eff::pure(0)), |inner, _| {
            Func::new(|cx, ()| Eff::pure(inner.call(cx, ()).value(cx) + 1))
        });
        assert_eq!(call(chain.clone(), ()), LONG);
    }

    fn tail_calls_take_no_space() {
        let spin = Func::new(|cx, (Knot(again), n)| match n {
            0 => Eff::pure(held() as i64),
            _ => again.clone().tail_call(cx, (Knot(again), n - 1)),
        });
        let [short, long] = [1000, LONG].map(|n| call(spin.clone(), (Knot(spin.clone()), n)));
        assert!(long - short < 100, "{short} bytes, then {long}");
    }

    fn a_pending_tail_call_can_be_dropped() {
        fn spin(cx: Cx<'_>, text: Str) -> Eff<()> {
            Func::with(text, |cx, text, ()| spin(cx, text)).tail_call(cx, ())
        }
        assert!(matches!(spin(CX, Str::from("held")), Eff::Suspended(_)));
    }

    fn recursion_outgrows_the_thread_also_after_a_panic_at_the_bottom() {
        fn descend(levels: usize, bottom: fn() -> usize) -> usize {
            // About 20 MB in all, which is three segments.
            let frame = std::hint::black_box([1_u8; 4000]);
            let below = || if levels == 0 { bottom() } else { descend(levels - 1, bottom) };
            rt::enter(below) + usize::from(frame[levels % frame.len()])
        }
        assert!(unwinds(|| _ = descend(2500, || unwind())));
        assert_eq!(descend(2500, || 0), 2501);
    }
}

#[test]
#[should_panic(expected = "not the function's captures")]
fn captures_cannot_be_taken_at_another_type() {
    Func::with(1_usize, |_, _, ()| Eff::pure(())).captures::<Str>();
}
