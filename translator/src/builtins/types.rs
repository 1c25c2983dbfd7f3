//! The table of builtin types.

/// A row of the table.
struct Description {
    params: &'static [&'static str],
    rust: &'static str,
    words: usize,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// Copied bit by bit.
    Scalar,
    Text,
}

macro_rules! builtin_types {
    ($($kind:ident $name:ident[$($param:ident),*] = $rust:literal, $words:literal;)*) => {
        /// A type that has no declaration in Elab.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum BuiltinType { $($name,)* }

        impl BuiltinType {
            pub const ALL: &[BuiltinType] = &[$(BuiltinType::$name),*];

            pub const fn name(self) -> &'static str {
                match self { $(Self::$name => stringify!($name),)* }
            }

            fn description(self) -> Description {
                match self {
                    $(Self::$name => Description {
                        params: &[$(stringify!($param)),*],
                        rust: $rust,
                        words: $words,
                        kind: Kind::$kind,
                    },)*
                }
            }
        }

        /// Each type as the table of functions writes it.
        pub(super) mod spelling {
            use super::BuiltinType;
            use crate::builtins::shape::{Shape, Spelling};
            $(
                #[allow(non_camel_case_types)]
                pub struct $name<$($param),*>($($param),*);

                #[allow(non_camel_case_types)]
                impl<$($param: Spelling),*> Spelling for $name<$($param),*> {
                    const SHAPE: Shape = Shape::Builtin(BuiltinType::$name, &[$($param::SHAPE),*]);
                }
            )*
        }
    };
}

// The kind, the name with its parameters, the Rust type, and the size of that in words.
builtin_types! {
    Scalar Int[] = "i64", 1;
    Scalar Float[] = "f64", 1;
    Scalar Bool[] = "bool", 1;
    Text String[] = "Str", 2;
}

impl BuiltinType {
    pub fn named(name: &str) -> Option<BuiltinType> {
        Self::ALL.iter().copied().find(|ty| ty.name() == name)
    }

    /// The names of its type parameters.
    pub fn params(self) -> &'static [&'static str] {
        self.description().params
    }

    /// Its path in generated code.
    pub fn rust(self) -> &'static str {
        self.description().rust
    }

    /// How many words a value takes, not counting what it points to.
    pub fn words(self) -> usize {
        self.description().words
    }

    /// Whether it is `Copy` in Rust.
    pub fn is_scalar(self) -> bool {
        self.description().kind == Kind::Scalar
    }

    /// Whether it has literals. Such a type is in scope everywhere, and Rust's own operators compare
    /// it. Any other is declared by a module of `std`, as an `extern type`.
    pub fn is_primitive(self) -> bool {
        matches!(self.description().kind, Kind::Scalar | Kind::Text)
    }
}
