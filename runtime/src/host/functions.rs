//! Rust closures as Elab functions, and back.

use super::flavour::memory::{Portable, Rc, stack};
use super::flavour::{Cx, Eff, Func};

/// The closure as a function without effects.
pub fn function<A: 'static, R: 'static>(code: impl Fn(A) -> R + Portable + 'static) -> Func<A, R> {
    Func::with(Rc::new(code), |_, code, arguments| Eff::Pure(code(arguments)))
}

/// The parameter of what stands in for a function that Rust cannot call.
pub enum Withheld {}

impl<A: 'static, R: 'static> Func<A, R> {
    /// Calls the function with no handlers around it. `Func::from` makes a function of a Rust
    /// closure, and `into_fn` makes a closure of a function.
    ///
    /// ```
    /// let add = elab::Func::from(|a: i64, b: i64| a + b);
    /// assert_eq!(add.apply((40, 2)), 42);
    /// assert_eq!([1, 2, 3].into_iter().reduce(add.into_fn()), Some(6));
    /// ```
    ///
    /// # Panics
    /// If it performs an operation that it does not handle itself.
    pub fn apply(&self, arguments: A) -> R {
        stack::enter(|| self.clone().call(Cx::empty(), arguments).value(Cx::empty()))
    }
}

// A `Deref` to `dyn Fn` would allow `function(a, b)`. But Rust could then call no method on a
// `Func<_, _>` until it had inferred the number of arguments, which would break existing hosts.
macro_rules! closure_conversions {
    ($($Item:ident $item:ident),*) => {
        impl<Code: Fn($($Item),*) -> R + Portable + 'static, $($Item: 'static,)* R: 'static> From<Code>
            for Func<($($Item,)*), R>
        {
            fn from(code: Code) -> Self {
                function(move |($($item,)*)| code($($item),*))
            }
        }

        impl<$($Item: 'static,)* R: 'static> Func<($($Item,)*), R> {
            /// The function as a Rust closure, which calls [`apply`](Self::apply).
            pub fn into_fn(self) -> impl Fn($($Item),*) -> R + Clone {
                move |$($item),*| self.apply(($($item,)*))
            }
        }
    };
}
super::for_each_tuple!(closure_conversions);
