//! What the effects of `std` that have traits in the runtime share.

/// Declares the `Try` and `Async` traits of an effect, and implements `Effects` for its requests, as
/// the compiler does for a `pub effect`. The macro `lend` makes a method's argument of a request's
/// field.
/// `name` is the effect in a row of the flavour `F`, and `request` its request with the rest `C`.
macro_rules! fallible_traits {
    (
        $Effect:ident<$($A:ident)?>, $Try:ident, $Async:ident, $Request:ident, lend: $lend:ident;
        name: $Name:ty, request: $Asked:ty;
        $($Variant:ident: fn $method:ident($($param:ident: $Param:ty),*) -> $Result:ty;)*
    ) => {
        #[doc = concat!("[`", stringify!($Effect), "`] for a handler that can fail.")]
        pub trait $Try<$($A)?> {
            /// What it fails with.
            type Error;

            $(
                #[doc = concat!("The operation of this name, as in [`", stringify!($Effect), "`].")]
                fn $method(&mut self, $($param: $Param),*) -> Result<$Result, Self::Error>;
            )*
        }

        #[doc = concat!("[`", stringify!($Effect), "`] for a handler that awaits, and can fail.")]
        pub trait $Async<$($A)?> {
            /// What it fails with.
            type Error;

            $(
                #[doc = concat!("The operation of this name, as in [`", stringify!($Effect), "`].")]
                fn $method(
                    &mut self,
                    $($param: $Param),*
                ) -> impl Future<Output = Result<$Result, Self::Error>>;
            )*
        }

        impl<H: $Try<$($A)?> + ?Sized, $($A)?> $Try<$($A)?> for &mut H {
            type Error = H::Error;

            $(fn $method(&mut self, $($param: $Param),*) -> Result<$Result, H::Error> {
                H::$method(self, $($param),*)
            })*
        }

        impl<H: $Async<$($A)?>, $($A)?> $Async<$($A)?> for &mut H {
            type Error = H::Error;

            $(fn $method(
                &mut self,
                $($param: $Param),*
            ) -> impl Future<Output = Result<$Result, H::Error>> {
                H::$method(self, $($param),*)
            })*
        }

        impl<F: Flavour, $($A: 'static)?> Effects for $Name {
            type Flavour = F;
            type Request<C: 'static> = $Asked;
            type Handlers<'a> = &'a RefCell<dyn $Effect<$($A)?> + 'a>;

            fn detach<C: 'static>(request: Self::Request<C>) -> (Self::Request<Waiting>, C) {
                match request {
                    $($Request::$Variant($($param,)* rest) => {
                        rest.detach(|rest| $Request::$Variant($($param,)* rest))
                    })*
                }
            }
        }

        impl<H: $Effect<$($A)?>, F: Flavour, $($A: 'static)?> Answers<One<H>> for $Name {
            #[allow(unreachable_code, unused_variables, reason = "`exit` does not return")]
            #[allow(clippy::diverging_sub_expression, reason = "the same")]
            fn answer(request: Self::Request<Waiting>, One(handler): &mut One<H>) -> Reply {
                match request {
                    $($Request::$Variant($($param,)* rest) => {
                        let result: $Result = handler.$method($($lend!($param: $Param)),*);
                        rest.reply(Adopt::<F>::adopt(result))
                    })*
                }
            }
        }

        impl<H: $Try<$($A)?>, F: Flavour, $($A: 'static)?> Tries<One<H>, Alone> for $Name {
            type Error = H::Error;

            fn answer(
                request: Self::Request<Waiting>,
                One(handler): &mut One<H>,
            ) -> Result<Reply, H::Error> {
                match request {
                    $($Request::$Variant($($param,)* rest) => {
                        handler.$method($($lend!($param: $Param)),*).map(|it| rest.reply(Adopt::<F>::adopt(it)))
                    })*
                }
            }
        }

        impl<H: $Async<$($A)?>, F: Flavour, $($A: 'static)?> Awaits<One<H>, Alone> for $Name {
            type Error = H::Error;

            async fn answer(
                request: Self::Request<Waiting>,
                One(handler): &mut One<H>,
            ) -> Result<Reply, H::Error> {
                match request {
                    $($Request::$Variant($($param,)* rest) => {
                        handler.$method($($lend!($param: $Param)),*).await.map(|it| rest.reply(Adopt::<F>::adopt(it)))
                    })*
                }
            }
        }
    };
}
pub(super) use fallible_traits;
