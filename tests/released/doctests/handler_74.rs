
const COUNT_UP: Clause<Counter> = Clause::in_place(&TICK, |_, _, n, ()| Eff::pure((n, n + 1)));
