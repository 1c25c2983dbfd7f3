
const COUNT_UP: Clause<Counter> =
    Clause::control(&TICK, |cx, _, n, (), resume| resume.call(cx, (n, n + 1)));
