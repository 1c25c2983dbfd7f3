//! Rows of effects as Rust types, and what handles them.

use super::{Answers, Continuation, Flavour, One, Reply, Waiting};
use std::cell::RefCell;
use std::convert::Infallible;
use std::marker::PhantomData;

/// The effects that a [`Computation`](crate::Computation) leaves to Rust. One effect is named by
/// its enum of requests, and several by a tuple of those, in alphabetical order.
///
/// Only generated code implements it.
///
/// ```
/// use elab::{Computation, Effects, Step};
///
/// fn needs_help<E: Effects, T>(computation: Computation<E, T>) -> bool {
///     matches!(computation.step(), Step::Request(_))
/// }
///
/// assert!(needs_help(elab::elab!(<Console> read_line())));
/// assert!(!needs_help(elab::elab!(<Console> 1 + 1)));
/// ```
pub trait Effects: 'static {
    /// An operation with its arguments, and the rest of the computation `C`.
    type Request<C: 'static>: 'static;

    #[doc(hidden)]
    type Handlers<'a>;

    #[doc(hidden)]
    type Flavour: Flavour;

    /// Takes the rest of the computation out of a request.
    #[doc(hidden)]
    fn detach<C: 'static>(request: Self::Request<C>) -> (Self::Request<Waiting>, C);
}

/// Holds if `H` implements the trait of each of these effects.
///
/// ```
/// use elab::{Computation, HandledBy, io::StdIo};
///
/// fn for_real<E: HandledBy<StdIo>, T>(computation: Computation<E, T>) -> T {
///     computation.run(StdIo)
/// }
///
/// assert!(!for_real(elab::elab!(<Files> file_exists("no such file"))));
/// ```
pub trait HandledBy<H>: Effects {
    #[doc(hidden)]
    fn lend(handler: &RefCell<H>) -> Self::Handlers<'_>;
}

/// Holds if each handler in the tuple `Handlers` handles the effect in the same place.
///
/// ```
/// use elab::{Computation, HandledByEach};
///
/// fn with_two<E: HandledByEach<(A, B)>, A, B>(sum: Computation<E, i64>, a: A, b: B) -> i64 {
///     sum.run_each((a, b))
/// }
///
/// let sum = elab::elab!(<Point> { effect Point { x() Int  y() Int }  x() + y() });
/// assert_eq!(with_two(sum, || 1, || 2), 3);
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Handlers}` is not a tuple with one handler for each effect of `{Self}`"
)]
pub trait HandledByEach<Handlers>: Effects {
    #[doc(hidden)]
    type Kept;

    #[doc(hidden)]
    fn keep(handlers: Handlers) -> Self::Kept;

    #[doc(hidden)]
    fn lend_each(kept: &Self::Kept) -> Self::Handlers<'_>;
}

/// A request for one of several effects, by its place in their tuple. A `match` needs only as
/// many variants as there are effects. If there are more than eight, the eighth holds the rest.
///
/// ```
/// use elab::io::{ConsoleRequest, EnvRequest};
/// use elab::{List, OneOf, Step};
///
/// let mut printed = String::new();
/// let mut step = elab::elab!(<Console, Env> print(std::list::join(args()))).step();
/// while let Step::Request(request) = step {
///     step = match request {
///         OneOf::First(ConsoleRequest::Print(text, rest)) => {
///             printed += &text;
///             rest.resume(())
///         }
///         OneOf::First(ConsoleRequest::ReadLine(rest)) => rest.resume(None),
///         OneOf::Second(EnvRequest::Args(rest)) => rest.resume(List::from(["-v".into()])),
///     };
/// }
/// assert_eq!(printed, "-v");
/// ```
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "the names say it all")]
pub enum OneOf<
    A,
    B,
    C = Infallible,
    D = Infallible,
    E = Infallible,
    F = Infallible,
    G = Infallible,
    H = Infallible,
> {
    First(A),
    Second(B),
    Third(C),
    Fourth(D),
    Fifth(E),
    Sixth(F),
    Seventh(G),
    Eighth(H),
}

macro_rules! row {
    ($($place:tt $Place:ident $Effect:ident $Handler:ident),*) => {
        impl<$($Effect: Effects),*> Effects for ($($Effect,)*) {
            type Request<Rest: 'static> = OneOf<$($Effect::Request<Rest>),*>;
            type Handlers<'a> = ($($Effect::Handlers<'a>,)*);
            type Flavour = A::Flavour;

            fn detach<Rest: 'static>(request: Self::Request<Rest>) -> (Self::Request<Waiting>, Rest) {
                match request {
                    $(OneOf::$Place(request) => {
                        let (request, rest) = $Effect::detach(request);
                        (OneOf::$Place(request), rest)
                    })*
                }
            }
        }

        impl<Handler, $($Effect: HandledBy<Handler>),*> HandledBy<Handler> for ($($Effect,)*) {
            fn lend(handler: &RefCell<Handler>) -> Self::Handlers<'_> {
                ($($Effect::lend(handler),)*)
            }
        }

        impl<$($Handler, $Effect: HandledBy<$Handler>),*> HandledByEach<($($Handler,)*)>
            for ($($Effect,)*)
        {
            type Kept = ($(RefCell<$Handler>,)*);

            fn keep(handlers: ($($Handler,)*)) -> Self::Kept {
                ($(RefCell::new(handlers.$place),)*)
            }

            fn lend_each(kept: &Self::Kept) -> Self::Handlers<'_> {
                ($($Effect::lend(&kept.$place),)*)
            }
        }
    };
}
row!(0 First A Ha, 1 Second B Hb);
row!(0 First A Ha, 1 Second B Hb, 2 Third C Hc);
row!(0 First A Ha, 1 Second B Hb, 2 Third C Hc, 3 Fourth D Hd);
row!(0 First A Ha, 1 Second B Hb, 2 Third C Hc, 3 Fourth D Hd, 4 Fifth E He);
row!(0 First A Ha, 1 Second B Hb, 2 Third C Hc, 3 Fourth D Hd, 4 Fifth E He, 5 Sixth F Hf);
row!(
    0 First A Ha, 1 Second B Hb, 2 Third C Hc, 3 Fourth D Hd, 4 Fifth E He,
    5 Sixth F Hf, 6 Seventh G Hg
);
row!(
    0 First A Ha, 1 Second B Hb, 2 Third C Hc, 3 Fourth D Hd, 4 Fifth E He,
    5 Sixth F Hf, 6 Seventh G Hg, 7 Eighth H Hh
);

/// An operation from the tuple of arguments `A` to `R`, of an effect that has no trait because it
/// is not `pub`. A closure handles it, and its request is the pair of arguments and continuation.
///
/// ```
/// use elab::{Computation, Operation, Step};
///
/// let scaled: Computation<Operation<(i64,), i64>, i64> =
///     elab::elab!(<Scale> { effect Scale { scale(Int) Int }  scale(2) + 1 });
/// assert_eq!(scaled.clone().run(|n| 10 * n), 21);
///
/// let Step::Request(((n,), rest)) = scaled.step() else { panic!("it scales") };
/// assert!(matches!(rest.resume(-n), Step::Done(-1)));
/// ```
pub struct Operation<A, R, F = ()>(PhantomData<fn(A, F) -> R>);

/// A closure that takes the items of the tuple `A`.
pub trait Answer<A, R> {
    /// Calls it.
    fn answer(&mut self, arguments: A) -> R;
}

impl<A: 'static, R: 'static, F: Flavour> Effects for Operation<A, R, F> {
    type Flavour = F;
    type Request<C: 'static> = (A, Continuation<R, C>);
    type Handlers<'a> = &'a RefCell<dyn Answer<A, R> + 'a>;

    fn detach<C: 'static>((arguments, rest): Self::Request<C>) -> (Self::Request<Waiting>, C) {
        rest.detach(|rest| (arguments, rest))
    }
}

macro_rules! closure_handler {
    ($($Item:ident $item:ident),*) => {
        impl<Code: FnMut($($Item),*) -> R, $($Item,)* R> Answer<($($Item,)*), R> for Code {
            fn answer(&mut self, ($($item,)*): ($($Item,)*)) -> R {
                self($($item),*)
            }
        }

        impl<Code: FnMut($($Item),*) -> R, $($Item: 'static,)* R: 'static, Kind: Flavour>
            HandledBy<Code> for Operation<($($Item,)*), R, Kind>
        {
            fn lend(handler: &RefCell<Code>) -> Self::Handlers<'_> {
                handler
            }
        }

        impl<Code: FnMut($($Item),*) -> R, $($Item: 'static,)* R: 'static, Kind: Flavour>
            Answers<One<Code>> for Operation<($($Item,)*), R, Kind>
        {
            fn answer((arguments, rest): Self::Request<Waiting>, code: &mut One<Code>) -> Reply {
                rest.reply(code.0.answer(arguments))
            }
        }
    };
}
super::for_each_tuple!(closure_handler);
