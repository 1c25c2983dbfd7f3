//! The table of builtin types.

use super::Builtin::{self, *};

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
    /// A collection without parameters, which Rust's own traits compare and show.
    Flat,
    /// A collection that is compared and shown through an array of its items.
    Collection(Views),
    /// Only the optimiser makes values of it.
    Internal,
}

/// The builtins by which comparisons and `show` see a collection.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Views {
    pub len: Builtin,
    /// Gives an array in the order in which the items are shown. An array is its own.
    pub shown: Option<Builtin>,
    /// Gives an array that is the same for equal collections.
    pub compared: Option<Builtin>,
    pub style: Style,
}

/// How a collection is shown.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Style {
    /// `[1, 2]`
    List,
    /// `{1, 2}`
    Set,
    /// `{1: 2}`
    Map,
}

impl Style {
    pub fn brackets(self) -> [&'static str; 2] {
        if self == Style::List { ["[", "]"] } else { ["{", "}"] }
    }
}

macro_rules! builtin_types {
    ($($name:ident[$($param:ident),*] = $rust:literal, $words:literal, $kind:expr;)*) => {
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
                        kind: $kind,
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

// The name with its parameters, the Rust type, the size of that in words, and the kind.
builtin_types! {
    Int[] = "i64", 1, Kind::Scalar;
    Float[] = "f64", 1, Kind::Scalar;
    Bool[] = "bool", 1, Kind::Scalar;
    String[] = "Str", 2, Kind::Text;
    Bytes[] = "rt::Bytes", 2, Kind::Flat;
    Array[a] = "rt::Array", 2, collection(Style::List, ArrayLen, None, None);
    Deque[a] = "rt::Deque", 1, collection(Style::List, DequeLen, Some(DequeItems), Some(DequeItems));
    Heap[a] = "rt::Heap", 1, collection(Style::List, HeapLen, Some(HeapSorted), Some(HeapSorted));
    HashSet[a] = "rt::HashSet", 1, collection(Style::Set, SetLen, Some(SetItems), Some(SetSorted));
    HashMap[k, v] = "rt::HashMap", 1, collection(Style::Map, MapLen, Some(MapItems), Some(MapSorted));
    Unshared[a] = "builtin::Unshared", 2, Kind::Internal;
    View[a] = "builtin::View", 5, Kind::Internal;
    Chars[] = "builtin::Chars", 5, Kind::Internal;
    Opened[a] = "builtin::Opened", 3, Kind::Internal;
    Slot[a] = "builtin::Slot", 1, Kind::Internal;
}

fn collection(
    style: Style,
    len: Builtin,
    shown: Option<Builtin>,
    compared: Option<Builtin>,
) -> Kind {
    Kind::Collection(Views { len, shown, compared, style })
}

impl BuiltinType {
    pub fn named(name: &str) -> Option<BuiltinType> {
        Self::ALL
            .iter()
            .copied()
            .find(|ty| ty.name() == name && (ty.is_primitive() || ty.is_declared()))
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

    /// Whether a module of `std` declares it, as an `extern type`.
    pub fn is_declared(self) -> bool {
        matches!(self.description().kind, Kind::Flat | Kind::Collection(_))
    }

    /// Absent if Rust's own traits compare and show it.
    pub fn views(self) -> Option<Views> {
        if let Kind::Collection(views) = self.description().kind { Some(views) } else { None }
    }

    /// Whether it arranges its items by their order or their hash.
    pub fn is_keyed(self) -> bool {
        self.views().and_then(|views| views.compared).is_some_and(Builtin::needs_keys)
    }

    /// Whether it has literals. Such a type is in scope everywhere.
    pub fn is_primitive(self) -> bool {
        matches!(self.description().kind, Kind::Scalar | Kind::Text)
    }
}
