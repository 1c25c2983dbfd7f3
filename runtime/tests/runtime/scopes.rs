//! Which handler an operation reaches: past lifts, and by the shortcuts that searches leave.

use std::cell::RefCell;

use elab_runtime::{Clause, Cx, Eff, Effect, Handle, Op, Str, rt};

use crate::cells::LONG;
use crate::effects::{CX, Paused, READER, answering, ask, join, read};
use crate::ledger::leakless;
use crate::random::Random;

/// A shortcut has 64 bits for effects, so the first and the last of these share one.
static EFFECTS: [Effect; 65] = [const { Effect::new("Level") }; 65];
const USED: [usize; 4] = [0, 1, 2, 64];
static LEVELS: [Op<(), usize>; 4] = [level(0), level(1), level(2), level(3)];

const fn level(effect: usize) -> Op<(), usize> {
    Op::new(&EFFECTS[USED[effect]], "level")
}

/// Tells how deep it is installed.
#[derive(Clone)]
struct Level<const EFFECT: usize>(usize);

impl<const EFFECT: usize> Handle for Level<EFFECT> {
    type State = ();
    type Input = ();
    type Output = ();

    const CLAUSES: &[Clause<Self>] =
        &[Clause::stateless(&LEVELS[EFFECT], |_, this: &Self, ()| Eff::pure(this.0))];

    fn on_return(self, _: Cx<'_>, (): (), (): ()) -> Eff<()> {
        Eff::pure(())
    }
}

fn install(cx: Cx<'_>, effect: usize, depth: usize, body: &dyn Fn(Cx<'_>) -> Eff<()>) -> Eff<()> {
    match effect {
        0 => rt::handle(cx, Level::<0>(depth), (), body),
        1 => rt::handle(cx, Level::<1>(depth), (), body),
        2 => rt::handle(cx, Level::<2>(depth), (), body),
        _ => rt::handle(cx, Level::<3>(depth), (), body),
    }
}

/// Opens random scopes. `visible` has, for each effect, the handlers that no lift hides.
fn explore(cx: Cx<'_>, depth: usize, visible: &[Vec<usize>; 4], random: &RefCell<Random>) {
    let below = |bound| random.borrow_mut().below(bound);
    let probe = || {
        let effect = below(4);
        if let Some(&nearest) = visible[effect].last() {
            assert_eq!(cx.perform(&LEVELS[effect], ()).value(cx), nearest);
        }
    };
    probe();
    let branches = if depth == 60 { 0 } else { 1 + usize::from(below(16) == 0) };
    for _ in 0..branches {
        // Most scopes are of one effect, which makes the searches for the others long.
        let (effect, mut visible) = (if below(4) == 0 { below(4) } else { 1 }, visible.clone());
        let is_lift = below(3) == 0 && visible[effect].pop().is_some();
        visible[effect].extend((!is_lift).then_some(depth));
        let body = |cx: Cx<'_>| {
            explore(cx, depth + 1, &visible, random);
            Eff::pure(())
        };
        match is_lift {
            true => cx.lift(&EFFECTS[USED[effect]], body).value(cx),
            false => install(cx, effect, depth, &body).value(cx),
        }
        probe();
    }
}

fn nested(cx: Cx<'_>, levels: i64) -> Eff<Str> {
    if levels == 0 {
        return join(cx, read, ask);
    }
    answering(cx, "nearest", |cx| {
        assert_eq!(cx.perform(&LEVELS[0], ()).value(cx), 7);
        nested(cx, levels - 1)
    })
}

leakless! {
    fn searches_agree_with_a_stack_for_each_effect() {
        for seed in 0..20 {
            explore(CX, 0, &Default::default(), &RefCell::new(Random(seed)));
        }
    }

    fn a_lift_is_captured_with_the_continuation() {
        let lifted = |cx: Cx<'_>| cx.lift(&READER, |cx| join(cx, read, ask));
        let paused = Paused::start(|cx| {
            answering(cx, "1", |cx| answering(cx, "2", |cx| join(cx, lifted, ask)))
        });
        assert_eq!(paused.outcomes(), ["a12", "b12"]);
    }

    fn many_handlers_are_searched_captured_and_restored() {
        let body = |cx: Cx<'_>| {
            let paused = Paused::start_in(cx, |cx| nested(cx, LONG));
            assert_eq!(paused.outcomes(), ["anearest", "bnearest"]);
            Eff::pure(())
        };
        install(CX, 0, 7, &body).value(CX);
    }
}

#[test]
#[should_panic(expected = "no handler for the operation `ask`")]
fn a_lift_can_hide_the_only_handler() {
    answering(CX, "hidden", |cx| cx.lift(&READER, ask)).value(CX);
}
