//! What the language cannot define in itself: the builtin types, and the builtin functions.
//!
//! Each is one row of a table, in `types.rs` or `table.rs`. `std` gives a row its name and its
//! documentation with `extern type` or `extern fn`. The checker, the optimiser, the interpreter and
//! the emitter all ask the row, so none of them knows a builtin by its name.

mod shape;
mod table;
#[cfg(test)]
mod tests;
mod types;

pub use shape::{KEY, NUMBER, Shape};
pub use types::{BuiltinType, Style, Views};

pub(crate) use table::with_builtins;

/// What a call can do besides giving its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Behaviour {
    /// Nothing, so a call may be dropped or moved.
    Pure,
    /// It can end the program with a run-time error, which gives the position of the call.
    Fails,
    /// It acts on the world, for the real handlers of `std::io`, or on a slot of the optimiser's.
    Acts,
}

/// How a builtin is run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Implementation {
    /// The interpreter and lowering each have a rule for it.
    Intrinsic,
    /// Both back ends call the function of its name in `elab_runtime::builtin`. If it
    /// [fails](Behaviour::Fails), that function returns a `Result`.
    Runtime,
    /// Like `Runtime`, but the interpreter never meets it: the optimiser makes it of other calls.
    Merged,
}

/// How a value is written as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Notation {
    /// That of `show`, which names the type of a positional constructor: `Maybe::Just(1)`.
    Qualified,
    /// That of format strings, which is how a program would write it: `Just(1)`, `[1, 2]`.
    Source,
}

/// A row of the table.
pub struct Description {
    pub name: &'static str,
    pub params: &'static [Shape],
    pub result: Shape,
    pub behaviour: Behaviour,
    pub implementation: Implementation,
}

macro_rules! declare {
    ($($implementation:ident {
        $($behaviour:ident $variant:ident = $name:ident($($param:ty),*) -> $result:ty;)*
    })*) => {
        /// A builtin function, or an operator.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Builtin { $($($variant,)*)* }

        impl Builtin {
            pub const ALL: &[Builtin] = &[$($(Builtin::$variant,)*)*];

            pub fn description(self) -> &'static Description {
                use shape::spelling::*;
                match self {
                    $($(Builtin::$variant => &Description {
                        name: stringify!($name),
                        params: &[$(<$param>::SHAPE),*],
                        result: <$result>::SHAPE,
                        behaviour: Behaviour::$behaviour,
                        implementation: Implementation::$implementation,
                    },)*)*
                }
            }
        }
    };
}

with_builtins!(declare);

impl Builtin {
    pub fn named(name: &str) -> Option<Builtin> {
        Self::ALL.iter().copied().find(|builtin| builtin.name() == name)
    }

    pub fn name(self) -> &'static str {
        self.description().name
    }

    pub fn behaviour(self) -> Behaviour {
        self.description().behaviour
    }

    /// Whether it only reads this argument, which the caller then still owns.
    pub fn borrows(self, index: usize) -> bool {
        matches!(self.description().params[index], Shape::Borrowed(_))
    }

    /// Whether its result is an item of its first argument. The runtime then has a second function,
    /// whose name ends in `_ref`, that gives a reference to the item instead of a clone.
    pub fn can_lend_result(self) -> bool {
        matches!(
            self,
            Self::ArrayIndex
                | Self::UnsharedIndex
                | Self::ViewIndex
                | Self::DequeIndex
                | Self::MapIndex
        )
    }

    /// Whether its result holds an item that stays in its first argument.
    pub fn gives_an_item(self) -> bool {
        self.can_lend_result() || matches!(self, Self::MapGet | Self::HeapPeek)
    }

    /// Whether it orders or hashes the items of a collection.
    pub fn needs_keys(self) -> bool {
        self.description().params.iter().any(Shape::holds_keys)
    }

    /// Whether it takes a value over, to change it in place if nothing else holds it.
    pub fn updates_in_place(self) -> bool {
        let is_taken = |param: &Shape| matches!(param, Shape::Builtin(ty, _) if !ty.is_scalar());
        self.description().params.iter().any(is_taken)
    }
}
