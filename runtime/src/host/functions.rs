//! Rust closures as Elab functions, and back.

use crate::memory::stack;
use crate::{Cx, Eff, Func};
use std::rc::Rc;

/// The closure as a function without effects.
pub fn function<A: 'static, R: 'static>(code: impl Fn(A) -> R + 'static) -> Func<A, R> {
    Func::with(Rc::new(code), |_, code, arguments| Eff::Pure(code(arguments)))
}

/// The parameter of what stands in for a function that Rust cannot call.
pub enum Withheld {}

impl<A: 'static, R: 'static> Func<A, R> {
    /// Calls the function with no handlers around it. `Func::from` makes one of a closure.
    ///
    /// ```
    /// let add = elab::Func::from(|a: i64, b: i64| a + b);
    /// assert_eq!(add.apply((40, 2)), 42);
    /// ```
    ///
    /// # Panics
    /// If it performs an operation that it does not handle itself.
    pub fn apply(&self, arguments: A) -> R {
        stack::enter(|| self.clone().call(Cx::empty(), arguments).value(Cx::empty()))
    }
}

macro_rules! from_closure {
    ($($Item:ident $item:ident),*) => {
        impl<Code: Fn($($Item),*) -> R + 'static, $($Item: 'static,)* R: 'static> From<Code>
            for Func<($($Item,)*), R>
        {
            fn from(code: Code) -> Self {
                function(move |($($item,)*)| code($($item),*))
            }
        }
    };
}
super::for_each_tuple!(from_closure);
