//! The collections of Elab's standard library, as a Rust host sees them.
//!
//! Each is a value that is cheap to clone: the clones share their contents. Elab updates a
//! collection in place when nothing else holds it, and copies it first otherwise.
//!
//! ```
//! use elab::collections::Array;
//!
//! let squares: Array<i64> = (1..4).map(|n| n * n).collect();
//! assert_eq!(squares[..], [1, 4, 9]);
//! assert_eq!(Vec::from(squares), [1, 4, 9]);
//! ```

mod bytes;
mod contents;
mod heap;
mod key;
mod map;
mod sequence;
#[cfg(feature = "serde")]
mod serde;
mod table;
mod traits;

use super::flavour;

pub use bytes::Bytes;
pub use heap::Heap;
pub use map::{HashMap, HashSet};
pub use sequence::{Array, Deque};

pub(crate) use heap::Smallest;
pub(crate) use key::sorted;
#[doc(hidden)]
pub use key::{Hasher, Key};
