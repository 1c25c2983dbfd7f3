//! Requests, continuations, iterators and futures.

use elab::{Computation, OneOf, Step, elab};
use std::future::Future;
use std::task::{Context, Poll, Waker};

elab! {
    use std::generator;
    use std::list;

    pub effect Flip { flip() Bool }
    pub effect Fail { fail(String) a }
    pub effect Emit { emit(String) () }

    pub fn pair() { if flip() { (1, flip()) } else if flip() { fail("no") } else { (2, false) } }
    pub fn tally() {
        handle[handler(n = 0) { return(_) { n } emit(_) { resume((), n + 1) } }] {
            emit("a"); if flip() { emit("b") }
        }
    }
    pub fn nested() <Flip, Flip> (Bool, Bool) { (flip(), lift[Flip] flip()) }
    pub fn each(items) { for_each(yield, items); "done" }
    pub fn words() { emit("a"); emit("b") }
    pub fn from(n) <Yield[Int]> () { yield(n); from(n + 1) }
    pub fn deep(n) <Yield[Int]> () { if n > 0 { deep(n - 1); yield(n) } }
}

type Choice<T> = Computation<(FailRequest, FlipRequest), T>;

fn outcomes<T>(step: Step<(FailRequest, FlipRequest), T>) -> Vec<Result<T, String>> {
    match step {
        Step::Done(value) => vec![Ok(value)],
        Step::Request(OneOf::First(FailRequest::Fail(reason, _))) => vec![Err(reason.into())],
        Step::Request(OneOf::Second(FlipRequest::Flip(rest))) => {
            [true, false].into_iter().flat_map(|it| outcomes(rest.clone().resume(it))).collect()
        }
    }
}

#[test]
fn continuations_are_resumed_cloned_and_dropped() {
    let choice: Choice<_> = pair();
    let expected = [Ok((1, true)), Ok((1, false)), Err("no".to_owned()), Ok((2, false))];
    assert_eq!(outcomes(choice.step()), expected);
}

#[test]
fn each_resumption_has_its_own_copy_of_inner_state() {
    let step = tally().step();
    assert_eq!(format!("{:?}", step.clone()), "Request(Flip(<continuation>))");
    let Step::Request(FlipRequest::Flip(rest)) = step else { panic!("it flips") };
    assert!(matches!(
        [rest.clone().resume(true), rest.resume(false)],
        [Step::Done(2), Step::Done(1)]
    ));
}

#[test]
fn a_lifted_operation_is_a_request_for_the_second_label() {
    let Step::Request(OneOf::First(FlipRequest::Flip(rest))) = nested().step() else { panic!() };
    let Step::Request(OneOf::Second(FlipRequest::Flip(rest))) = rest.resume(true) else { panic!() };
    assert!(matches!(rest.resume(false), Step::Done((true, false))));
}

#[test]
fn a_row_can_be_longer_than_a_tuple() {
    let many = elab!(<Many> {
        effect Many { a() Int b() Int c() Int d() Int e() Int f() Int g() Int h() Int i() Int }
        i()
    });
    let Step::Request(OneOf::Eighth(OneOf::Second(((), rest)))) = many.step() else { panic!() };
    assert!(matches!(rest.resume(9), Step::Done(9)));
}

#[test]
fn generators_are_iterators() {
    assert_eq!(each(['a', 'b']).into_iter().collect::<String>(), "ab");
    assert_eq!(words().into_iter().collect::<Vec<_>>(), ["a", "b"]);
    assert_eq!(deep(100_000).into_iter().sum::<i64>(), 5_000_050_000);
    let mut numbers = from(0).into_iter();
    assert_eq!(numbers.nth(100_000), Some(100_000));
    assert_eq!([numbers.clone().next(), numbers.next()], [Some(100_001); 2]);
}

#[test]
fn a_future_waits_for_its_answers() {
    let mut is_ready = false;
    let mut future = std::pin::pin!(tally().drive(async |FlipRequest::Flip(rest)| {
        let answer = |_: &mut Context<'_>| match std::mem::replace(&mut is_ready, true) {
            true => Poll::Ready(true),
            false => Poll::Pending,
        };
        rest.resume(std::future::poll_fn(answer).await)
    }));
    let mut poll = || future.as_mut().poll(&mut Context::from_waker(Waker::noop()));
    assert_eq!([poll(), poll()], [Poll::Pending, Poll::Ready(2)]);
}
