//! What generated code uses besides the public types. Not a stable interface.

pub use super::collections::{Array, Bytes, Deque, HashMap, HashSet, Hasher, Heap, Key};
pub use super::effect::{
    Elaborate, Elaboration, HigherClause, HostClause, HostClauses, PlainOp, Scoping, computation,
    handle,
};
pub use super::host::{
    Answered, Bridge, Checked, Coercion, Crossing, Exactly, ExternType, Foreign, Hidden, Listed,
    Meets, Mirror, Never, Place, Pointee, Reads, Same, Sequence, Shape, Showing, Traits, Variable,
    Via, With, Withheld, Without, Writes, any, function, generator, text,
};
pub use super::memory::list;
pub use super::program::print_result;
pub use super::values::{Global, show_debug, show_fields, show_variant};

// The same for both flavours.
pub use crate::arithmetic::{compare, div, div_by, modulo, modulo_by, pow};
pub use crate::builtin::or_fail;
pub use crate::failure::{fail, unlikely, unreachable};
pub use crate::host::{Alone, Answer, Answers, Awaits, One, Tries};
pub use crate::memory::stack::{KeepFrame, deeper, enter, stack_is_low};
pub use crate::program::main;

/// For `Effects::Flavour`.
pub type Flavour = super::Marker;
