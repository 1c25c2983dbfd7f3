//! The types in the signature of a builtin.

use super::BuiltinType;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Builtin(BuiltinType, &'static [Shape]),
    Tuple(&'static [Shape]),
    Maybe(&'static [Shape; 1]),
    Result(&'static [Shape; 2]),
    List(&'static [Shape; 1]),
    /// A type variable, by its letter.
    Variable(char),
    /// A parameter that is only read.
    Borrowed(&'static Shape),
}

impl Shape {
    pub(super) fn holds_keys(&self) -> bool {
        match *self {
            Shape::Builtin(_, parts) => parts.contains(&Shape::Variable(KEY)),
            Shape::Borrowed(shape) => shape.holds_keys(),
            _ => false,
        }
    }
}

/// The letter of the variable that stands only for comparable types.
pub const KEY: char = 'K';

/// In `std`, a type variable of this name stands only for `Int` and `Float`. The table writes `N`.
pub const NUMBER: &str = "number";

/// A Rust type that stands for a [`Shape`] in the table.
pub trait Spelling {
    const SHAPE: Shape;
}

/// The names that the table may use.
pub(super) mod spelling {
    use super::Shape;
    pub use super::Spelling;
    pub use crate::builtins::types::spelling::*;

    pub struct Maybe<T>(T);
    pub struct List<T>(T);
    pub struct Variable<const LETTER: char>;
    pub type A = Variable<'A'>;
    pub type K = Variable<{ super::KEY }>;
    pub type N = Variable<'N'>;
    pub type V = Variable<'V'>;

    impl<const LETTER: char> Spelling for Variable<LETTER> {
        const SHAPE: Shape = Shape::Variable(LETTER);
    }

    impl<T: Spelling> Spelling for &T {
        const SHAPE: Shape = Shape::Borrowed(&T::SHAPE);
    }

    impl Spelling for () {
        const SHAPE: Shape = Shape::Tuple(&[]);
    }

    impl<T: Spelling, U: Spelling> Spelling for (T, U) {
        const SHAPE: Shape = Shape::Tuple(&[T::SHAPE, U::SHAPE]);
    }

    impl<T: Spelling> Spelling for Maybe<T> {
        const SHAPE: Shape = Shape::Maybe(&[T::SHAPE]);
    }

    impl<T: Spelling, E: Spelling> Spelling for Result<T, E> {
        const SHAPE: Shape = Shape::Result(&[T::SHAPE, E::SHAPE]);
    }

    impl<T: Spelling> Spelling for List<T> {
        const SHAPE: Shape = Shape::List(&[T::SHAPE]);
    }
}
