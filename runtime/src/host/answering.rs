//! Which of a handler's traits answers each effect under `try_run` and `run_async`.
//!
//! For an effect `Db`, a handler may implement `Db`, `TryDb` or `AsyncDb`. One blanket impl cannot
//! turn the first into the others, since it would collide with the host's own. So there is a trait
//! here for each of the three, and the parameter `K`, which rustc infers, records the choice:
//!
//! ```text
//! (DbRequest, LogRequest): Awaits<One<Store>, (Waits<Alone>, Plain)>     Store: AsyncDb + Log
//! ```
//!
//! A row `Awaits` only if some effect in it does. So a type with all three traits of `Db` is not
//! ambiguous beside a plain `Log`.

use super::{Effects, OneOf, Reply, Waiting};
use std::marker::PhantomData;

/// Holds if `H` can be given to [`try_run`](crate::Computation::try_run): it implements the `Try`
/// trait of some of these effects, and the plain trait of the others. Leave `K` to be inferred.
#[diagnostic::on_unimplemented(
    message = "`{H}` lacks a trait that `try_run` needs for `{Self}`",
    label = "this handler",
    note = "for `DbRequest`, implement `TryDb`. Other effects beside it may have their plain traits",
    note = "all `Try` traits of a handler must have the same `Error`"
)]
pub trait TryHandledBy<H, K>: Tries<One<H>, K> {}

#[diagnostic::do_not_recommend]
impl<E: Tries<One<H>, K>, H, K> TryHandledBy<H, K> for E {}

/// Holds if `H` can be given to [`run_async`](crate::Computation::run_async): it implements the
/// `Async` trait of some of these effects, and the `Try` or the plain trait of the others. Leave `K`
/// to be inferred.
#[diagnostic::on_unimplemented(
    message = "`{H}` lacks a trait that `run_async` needs for `{Self}`",
    label = "this handler",
    note = "for `DbRequest`, implement `AsyncDb`. Other effects beside it may have their `Try` or plain traits",
    note = "all `Async` and `Try` traits of a handler must have the same `Error`"
)]
pub trait AsyncHandledBy<H, K>: Awaits<One<H>, K> {}

#[diagnostic::do_not_recommend]
impl<E: Awaits<One<H>, K>, H, K> AsyncHandledBy<H, K> for E {}

/// `H` has the plain trait of every effect.
pub trait Answers<H>: Effects {
    /// Calls the method for `request`.
    fn answer(request: Self::Request<Waiting>, handler: &mut H) -> Reply;
}

/// `H` has the `Try` trait of some effect.
#[diagnostic::on_unimplemented(
    message = "these handlers lack a trait that `try_run_each` needs for `{Self}`",
    note = "for `DbRequest`, implement `TryDb`. Other effects beside it may have their plain traits"
)]
pub trait Tries<H, K>: Effects {
    /// What the handler fails with.
    type Error;

    /// Calls the method for `request`.
    fn answer(request: Self::Request<Waiting>, handler: &mut H) -> Result<Reply, Self::Error>;
}

/// `H` has the `Async` trait of some effect.
#[diagnostic::on_unimplemented(
    message = "these handlers lack a trait that `run_async_each` needs for `{Self}`",
    note = "for `DbRequest`, implement `AsyncDb`. Other effects beside it may have their `Try` or plain traits"
)]
pub trait Awaits<H, K>: Effects {
    /// What the handler fails with.
    type Error;

    /// Calls the method for `request`.
    fn answer(
        request: Self::Request<Waiting>,
        handler: &mut H,
    ) -> impl Future<Output = Result<Reply, Self::Error>>;
}

/// The `K` of a single effect.
pub enum Alone {}

/// In the `K` of a row, a part of it that [`Answers`].
pub enum Plain {}

/// In the `K` of a row, a part of it that [`Tries`].
pub struct Fails<K>(PhantomData<K>);

/// In the `K` of a row, a part of it that [`Awaits`].
pub struct Waits<K>(PhantomData<K>);

/// One handler for all effects.
pub struct One<H>(pub H);

/// The handler for the first effect of a row, and those for the others.
pub trait Handlers {
    type First;
    type Others;

    fn first(&mut self) -> &mut Self::First;
    fn others(&mut self) -> &mut Self::Others;
}

impl<H> Handlers for One<H> {
    type First = Self;
    type Others = Self;

    fn first(&mut self) -> &mut Self {
        self
    }

    fn others(&mut self) -> &mut Self {
        self
    }
}

impl<A, B> Handlers for (A, B) {
    type First = A;
    type Others = B;

    fn first(&mut self) -> &mut A {
        &mut self.0
    }

    fn others(&mut self) -> &mut B {
        &mut self.1
    }
}

/// A tuple with one handler for each effect of the row `E`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a tuple with one handler for each effect of `{E}`"
)]
pub trait Each<E> {
    /// As [`Handlers`]: `(a, b, c)` becomes `(One(a), (One(b), One(c)))`.
    type Nested;

    fn nested(self) -> Self::Nested;
}

/// A row of several effects, as its first and the others.
pub trait Split: Effects {
    type First: Effects;
    type Others: Effects;

    fn split(request: Self::Request<Waiting>) -> OneOf<Asked<Self::First>, Asked<Self::Others>>;
}

type Asked<E> = <E as Effects>::Request<Waiting>;

impl<A: Effects, B: Effects> Split for (A, B) {
    type First = A;
    type Others = B;

    fn split(request: Asked<Self>) -> OneOf<Asked<A>, Asked<B>> {
        request
    }
}

impl<A, B, Ha, Hb> Each<(A, B)> for (Ha, Hb) {
    type Nested = (One<Ha>, One<Hb>);

    fn nested(self) -> Self::Nested {
        (One(self.0), One(self.1))
    }
}

/// For each effect after the first: its place in the row, and its place among the others.
macro_rules! split {
    ($($Effect:ident $Handler:ident $index:tt $Place:ident $Earlier:ident),*) => {
        impl<A: Effects, $($Effect: Effects),*> Split for (A, $($Effect),*) {
            type First = A;
            type Others = ($($Effect),*);

            fn split(request: Asked<Self>) -> OneOf<Asked<A>, Asked<Self::Others>> {
                match request {
                    OneOf::First(request) => OneOf::First(request),
                    $(OneOf::$Place(request) => OneOf::Second(OneOf::$Earlier(request)),)*
                }
            }
        }

        impl<A, Ha, $($Effect, $Handler),*> Each<(A, $($Effect),*)> for (Ha, $($Handler),*) {
            type Nested = (One<Ha>, <($($Handler),*) as Each<($($Effect),*)>>::Nested);

            fn nested(self) -> Self::Nested {
                (One(self.0), Each::<($($Effect),*)>::nested(($(self.$index),*)))
            }
        }
    };
}

/// Calls `split!` for each longer prefix.
macro_rules! split_prefixes {
    ([$($done:tt)*]) => {};
    ([$($done:tt)*] [$($next:tt)*] $($later:tt)*) => {
        split!($($done)*, $($next)*);
        split_prefixes!([$($done)*, $($next)*] $($later)*);
    };
}
split_prefixes!(
    [B Hb 1 Second First] [C Hc 2 Third Second] [D Hd 3 Fourth Third] [E He 4 Fifth Fourth]
    [F Hf 5 Sixth Fifth] [G Hg 6 Seventh Sixth] [H Hh 7 Eighth Seventh]
);

impl<E: Split<First: Answers<H::First>, Others: Answers<H::Others>>, H: Handlers> Answers<H> for E {
    fn answer(request: Asked<E>, handler: &mut H) -> Reply {
        match E::split(request) {
            OneOf::First(request) => E::First::answer(request, handler.first()),
            OneOf::Second(request) => E::Others::answer(request, handler.others()),
        }
    }
}

/// The result of `answer`, from the trait of that name, as a `Result`.
macro_rules! outcome {
    (Answers $call:expr) => {
        Ok($call)
    };
    (Tries $call:expr) => {
        $call
    };
    (Awaits $call:expr) => {
        $call.await
    };
}

/// Implements a trait for a row, given the traits of its first effect and of the others.
macro_rules! combine {
    ($(
        [$($K:ident),*] $Trait:ident<$Kind:ty> $($async:ident)?:
        $First:ident[$($first:tt)*] + $Others:ident[$($others:tt)*];
    )*) => {$(
        impl<E: Split, H: Handlers, X, $($K),*> $Trait<H, $Kind> for E
        where
            E::First: $First<H::First, $($first)*>,
            E::Others: $Others<H::Others, $($others)*>,
        {
            type Error = X;

            $($async)? fn answer(request: Asked<E>, handler: &mut H) -> Result<Reply, X> {
                match E::split(request) {
                    OneOf::First(it) => outcome!($First E::First::answer(it, handler.first())),
                    OneOf::Second(it) => outcome!($Others E::Others::answer(it, handler.others())),
                }
            }
        }
    )*};
}
combine! {
    [K] Tries<(Fails<K>, Plain)>: Tries[K, Error = X] + Answers[];
    [L] Tries<(Plain, Fails<L>)>: Answers[] + Tries[L, Error = X];
    [K, L] Tries<(Fails<K>, Fails<L>)>: Tries[K, Error = X] + Tries[L, Error = X];
    [K] Awaits<(Waits<K>, Plain)> async: Awaits[K, Error = X] + Answers[];
    [L] Awaits<(Plain, Waits<L>)> async: Answers[] + Awaits[L, Error = X];
    [K, L] Awaits<(Waits<K>, Fails<L>)> async: Awaits[K, Error = X] + Tries[L, Error = X];
    [K, L] Awaits<(Fails<K>, Waits<L>)> async: Tries[K, Error = X] + Awaits[L, Error = X];
    [K, L] Awaits<(Waits<K>, Waits<L>)> async: Awaits[K, Error = X] + Awaits[L, Error = X];
}
